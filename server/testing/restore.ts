import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { binariesOf } from "./binaries";
import { createTestDatabase, type TestDatabase } from "./database";
import { textRows } from "./scratch-database";

const PG_DUMP = join(binariesOf(18), "pg_dump");

/** The builds from npm hold only the server. */
export const CAN_DUMP = existsSync(PG_DUMP);

/** A database that holds only what these statements make. They run as the superuser, and Setwise has not started. */
export async function databaseFrom(statements: string): Promise<TestDatabase> {
  const db = await createTestDatabase("DROP SCHEMA setwise CASCADE");
  await textRows(db.adminUrl, statements);
  return db;
}

/** Dumps a database, and restores it as another. */
export async function restoredCopy({ adminUrl }: TestDatabase): Promise<TestDatabase> {
  const { stdout } = await promisify(execFile)(PG_DUMP, ["--inserts", adminUrl], { maxBuffer: 2 ** 26 });
  // Left out: psql's own commands, and a setting that older servers lack.
  return databaseFrom(stdout.replace(/^(\\(un)?restrict |SET transaction_timeout ).*$/gm, ""));
}
