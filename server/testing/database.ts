import { inject } from "vitest";
import type { Caller } from "../auth/caller";
import { type Database, openDatabase } from "../db/database";
import { afterFile } from "./clean-up";
import { createScratchDatabase, type ScratchDatabase } from "./scratch-database";

export interface TestDatabase extends Omit<ScratchDatabase, "drop"> {
  database: Database;
  /** An admin on the command line. */
  caller: Caller;
}

/**
 * A fresh, migrated database in which the superuser has run `setup`. Setwise connects to it as a role that may use
 * those tables but owns none. It is dropped when the test file ends.
 */
export async function createTestDatabase(setup = "", encoding?: string): Promise<TestDatabase> {
  const { drop, ...scratch } = await createScratchDatabase(inject("server"), setup, encoding);
  const port = inject("poolerPort");
  const url = port ? Object.assign(new URL(scratch.url), { port }).href : scratch.url;
  const database = openDatabase("test", url);
  afterFile(async () => {
    // Dropping comes first, since closing would wait for any connection that a failed test still holds.
    await drop();
    void database.close();
  });
  const actor = { id: null, name: "tester", via: "command", role: "admin", formulas: true, recipes: null } as const;
  return { ...scratch, url, database, caller: { database, actor } };
}
