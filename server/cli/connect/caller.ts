import { userInfo } from "node:os";
import type { Caller } from "../../auth/caller";
import { type Database, openDatabase } from "../../db/database";
import { migrate } from "../../db/migrate";

function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return "command line";
  }
}

/** Whoever holds the connection string could do anything in psql, so they are an admin. Policy and rules still bind them. */
export function commandCaller(database: Database): Caller {
  const name = process.env.SETWISE_ACTOR || loginName();
  return { database, actor: { id: null, name, via: "command", role: "admin", formulas: true, recipes: null } };
}

export async function withDatabase<T>(name: string, url: string, body: (caller: Caller) => Promise<T>): Promise<T> {
  const database = openDatabase(name, url);
  try {
    await migrate(database);
    return await body(commandCaller(database));
  } finally {
    await database.close();
  }
}
