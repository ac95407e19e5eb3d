import { tableLabel } from "../../catalog/lookup";
import type { Transaction } from "../../db/transaction";
import { keyText } from "../../journal/chunks";
import { cast, type Sql, sql, textArray } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import type { UndoWork } from "../../plan/work";
import { tuple } from "../../sql/comparable";
import { keyWithIsoDates } from "../../sql/dates/targets";
import { journalOf, recorded, type Source, type UndoContext } from "./source";

type NamedRow = NonNullable<UndoWork["rows"]>[number];

function namedIn({ first, table, key }: Source, rows: NamedRow[]): NamedRow[] {
  const named = rows.filter(
    (row) =>
      (row.schema === first.schema && row.table === first.table) ||
      (row.schema === table.schema && row.table === table.name),
  );
  if (named.every((row) => row.key.length === key.length)) return named;
  const message = `A row of ${tableLabel(table)} is named by ${key.map(({ name }) => name).join(" and ")}.`;
  throw new Refusal("invalid-request", message);
}

/** The named rows as a `FROM` item numbered by `n`, with their keys and the journal's in the types of the columns. */
function compared(source: Source, rows: NamedRow[]): { given: Sql; givenKey: Sql[]; journalKey: Sql[] } {
  const { key } = source;
  const arrays = key.map((column, at) => textArray(rows.map((row) => keyWithIsoDates(row.key[at] ?? "", column))));
  return {
    given: sql`unnest(${arrays}) WITH ORDINALITY AS given (${key.map((_, at) => keyText(at))}, n)`,
    givenKey: key.map((column, at) => cast(sql`given.${keyText(at)}`, column.type.base)),
    journalKey: key.map((column, at) => cast(recorded(source, "key", at), column.type.base)),
  };
}

/** Selects the journal's rows that the operator chose; null where they chose all. */
export function chosenRows({ work }: UndoContext, source: Source): Sql | null {
  if (!work.rows) return null;
  const rows = namedIn(source, work.rows);
  if (rows.length === 0) return sql`false`;
  const { given, givenKey, journalKey } = compared(source, rows);
  return sql`${tuple(journalKey)} IN (SELECT ${givenKey} FROM ${given})`;
}

/** A mistyped key would otherwise pass for a row that has been put back. */
export async function refuseUnknownRows(tx: Transaction, { work, sources }: UndoContext): Promise<void> {
  const missing = new Set(work.rows);
  for (const source of sources) {
    const rows = namedIn(source, [...missing]);
    if (rows.length === 0) continue;
    const { given, givenKey, journalKey } = compared(source, rows);
    const found = await tx.rows(
      sql`SELECT n FROM ${given} WHERE ${tuple(givenKey)} IN (SELECT ${journalKey} FROM ${journalOf(source)})`,
    );
    for (const [n] of found) missing.delete(rows[Number(n) - 1] as NamedRow);
  }
  const [row] = missing;
  if (!row) return;
  const which = `${tableLabel({ schema: row.schema, name: row.table })} with the key ${row.key.join(", ")}`;
  throw new Refusal("unknown-row", `The journal of run ${work.run} holds no row of ${which}.`);
}
