import type { Transaction } from "../../db/transaction";
import { literal, sql } from "../../kernel/fragment";
import type { ImportScope } from "./terms";

// A long file in the order of its table's key is written a portion at a time, within the one transaction. Each portion
// meets only its own stretch of the table, and its journal is sorted in memory.

/** Whether nothing could tell several statements from one. */
async function divisible(tx: Transaction, { table, fields }: ImportScope): Promise<boolean> {
  if (table.kind !== "table" || table.triggers.length > 0 || table.rowSecurity) return false;
  if (fields.some(({ parents }) => parents)) return false;
  const checkedAtTheEnd = await tx.rows(sql`
    SELECT FROM pg_catalog.pg_constraint
    WHERE conrelid = ${table.oid} AND (
      confrelid = conrelid OR confrelid IN (SELECT relid FROM pg_catalog.pg_partition_ancestors(conrelid))
      OR (condeferrable AND contype <> 'f'))`);
  return checkedAtTheEnd.length === 0;
}

/** The scope narrowed to each portion in turn; none where the file has to be written as a whole. */
export async function portionsOf(tx: Transaction, scope: ImportScope): Promise<ImportScope[]> {
  const key = scope.fields.find(({ staged }) => staged.marks);
  if (!key?.staged.marks || scope.match.some((field) => field !== key) || !(await divisible(tx, scope))) return [];
  const { marks } = key.staged;
  return marks.slice(1).map((last, at) => {
    // The first mark is the first key itself, and each of the others is the last key of a portion.
    const first = BigInt(marks[at] as string) + (at === 0 ? 0n : 1n);
    return { ...scope, portion: { key, between: sql`BETWEEN ${literal(String(first))} AND ${literal(last)}` } };
  });
}
