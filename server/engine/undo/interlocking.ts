import type { Transaction } from "../../db/transaction";
import { sql } from "../../kernel/fragment";
import { columnsBehind, exclusiveIndexes } from "./clashes";
import { journalOf, recorded, type Source } from "./source";

/**
 * Whether updated rows can only go back all at once: one takes a unique value that another gives up, or they may point
 * at each other's keys. It reads nothing but the journal, so a resumed undo gets the same answer.
 */
export async function interlock(tx: Transaction, source: Source): Promise<boolean> {
  const { table } = source;
  const set = source.fields.filter((field) => field.set);
  const ownKeys = table.referencedBy.filter((key) => table.foreignKeys.some(({ name }) => name === key.name));
  if (ownKeys.some(({ parentColumns }) => set.some(({ column }) => parentColumns.includes(column.name)))) return true;
  for (const index of exclusiveIndexes(table)) {
    const fields = set.filter(({ column }) => columnsBehind(table, index).includes(column));
    if (fields.length === 0) continue;
    const olds = fields.map(({ at }) => recorded(source, "old", at));
    const news = fields.map(({ at }) => recorded(source, "new", at));
    const moved = sql`FROM ${journalOf(source)} WHERE ROW(${olds}) IS DISTINCT FROM ROW(${news})`;
    const given = index.nullsClash || index.predicate ? sql`true` : sql`num_nulls(${olds}) = 0`;
    const found = await tx.rows(sql`SELECT ${olds} ${moved} AND ${given} INTERSECT SELECT ${news} ${moved} LIMIT 1`);
    if (found.length > 0) return true;
  }
  return false;
}
