import { tableLabel } from "../catalog/lookup";
import type { Transaction } from "../db/transaction";
import { from, name, qualified, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import type { Change } from "../sql/change";
import { ambiguousRow, fromClause, readable, withClause } from "../sql/planned";

/** Refusals that the statement itself would not raise. Only a join's rows are read. */
export async function checkChange(tx: Transaction, change: Change, readRows: boolean): Promise<void> {
  const { table, path } = change;
  if (change.action === "delete" && readable(table).length < table.columns.length) {
    const message = `The database role may not read every column of ${tableLabel(table)}, so deleted rows could not be journalled.`;
    throw new Refusal("missing-privilege", message, { path });
  }
  for (const { column, branches = [], path: at = [] } of change.assignments) {
    for (const branch of branches) {
      const value = from(
        { path: at, column: column.name },
        sql`(${withClause(change)}SELECT ${branch} FROM ${fromClause(change)})`,
      );
      await tx.rows(sql`EXPLAIN UPDATE ${qualified(table)} AS setwise_target SET ${name(column.name)} = ${value}`);
    }
  }
  const [key] = change.repeats && readRows ? await tx.rows(ambiguousRow(change)) : [];
  if (!key) return;
  const row = `${table.key.join(", ")} = ${key.join(", ")}`;
  const message = `The join gives the row of ${tableLabel(table)} with ${row} more than one new value. Narrow it until each row has one.`;
  throw new Refusal("several-values", message, { path: path && [...path, "join"] });
}
