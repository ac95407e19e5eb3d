import { createHash } from "node:crypto";
import type { QueryConfig } from "pg";
import { savepoint, type Transaction } from "../db/transaction";
import { name, type Sql, sql } from "../kernel/fragment";
import type { StatementGroup } from "./program";

// Every table that a transaction makes or drops holds its locks until the end. So temporary tables of one shape have
// one name, and are emptied and used again.

export function scratchName(prefix: string, shape: unknown): Sql {
  return name(`${prefix}_${createHash("sha256").update(JSON.stringify(shape)).digest("hex").slice(0, 10)}`);
}

/** Makes sure that the temporary table `table` is there, with the columns of `rows` and no row. */
async function emptyScratch(tx: Transaction, table: Sql, rows: Sql): Promise<void> {
  await tx.execute(sql`CREATE TEMPORARY TABLE IF NOT EXISTS ${table} ON COMMIT DROP AS ${rows} WITH NO DATA`);
  if ((await tx.rows(sql`SELECT FROM ${table} LIMIT 1`)).length > 0) await tx.execute(sql`TRUNCATE ${table}`);
}

/** An empty temporary table for these rows. It is good until the next call with the same `purpose`. */
export async function scratchTable(tx: Transaction, purpose: string, rows: Sql): Promise<Sql> {
  const shape = sql`SELECT * FROM (${rows}) AS shape LIMIT 0`;
  const { fields } = await tx.client.query({ text: shape.text, queryMode: "extended" } as QueryConfig);
  const columns = fields.map((field) => [field.name, field.dataTypeID, field.dataTypeModifier]);
  const table = scratchName("setwise_copy", [purpose, columns]);
  await emptyScratch(tx, table, rows);
  return table;
}

/** Makes a group's temporary tables ready for its statements. */
export async function runSetup(tx: Transaction, { scratch = [], setup }: StatementGroup, lock: boolean): Promise<void> {
  for (const { name: table, rows } of scratch) {
    await emptyScratch(tx, table, rows);
    await tx.execute(sql`INSERT INTO ${table} ${rows}`);
  }
  for (const statement of setup?.(lock) ?? []) await tx.execute(statement);
}

/** Below this, the planner's guesses about a temporary table do no harm. */
const WORTH_ANALYZING = 2000;

export async function analyzeScratch(tx: Transaction, table: Sql, added: number, columns: Sql[]): Promise<void> {
  if (added > WORTH_ANALYZING) await tx.execute(sql`ANALYZE ${table} (${columns})`);
}

/** `body` may fill temporary tables and write nothing else. The transaction may write again afterwards. */
export function readOnly<T>(tx: Transaction, body: () => Promise<T>): Promise<T> {
  return savepoint(tx, async () => {
    await tx.execute(sql`SET LOCAL transaction_read_only = on`);
    return body();
  });
}
