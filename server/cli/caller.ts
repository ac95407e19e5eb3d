import { userInfo } from "node:os";
import type { Caller } from "../auth/caller";
import { findDatabase } from "../db/configuration";
import { type Database, openDatabase } from "../db/database";
import { migrate } from "../db/migrate";
import { Refusal } from "../plan/refusal";

/** The options that every verb takes. */
export interface GlobalOptions {
  json?: boolean;
  database?: string;
  demo?: boolean;
}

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

/** Never falls back on the demo: a script that lost its DATABASE_URL would seem to succeed. */
export async function withCaller<T>(options: GlobalOptions, body: (caller: Caller) => Promise<T>): Promise<T> {
  if (options.demo) {
    const demo = await (await import("./demo")).openDemo();
    return withDatabase("shop", demo.url, body).finally(demo.stop);
  }
  if (!process.env.DATABASE_URL && !process.env.SETWISE_DATABASES) {
    throw new Refusal("no-database", "Set DATABASE_URL to the database to work on, or add --demo to use the demo.");
  }
  const { name, url } = findDatabase(options.database);
  return withDatabase(name, url, body);
}
