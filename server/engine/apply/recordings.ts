import { isWide, keyColumns, tableLabel } from "../../catalog/lookup";
import type { Column, Table } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { type Entry, entryList } from "../../journal/chunks";
import type { Recording } from "../../journal/write";
import { cast, type Sql, sql } from "../../kernel/fragment";
import { pairwise, TRUE } from "../../kernel/logic";
import { Refusal } from "../../kernel/refusal";
import type { AffectedTable } from "../../sql/cascade";
import { differs, storedType } from "../../sql/comparable";
import { label, readable, setColumns, withoutInheritors } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import { causesOf } from "../cascade/consequences";
import { type CascadeCopies, CHOSEN, copyOf } from "../cascade/copy-rows";
import { columnsWhere, followVersions, samePlace } from "../verify/wanted";

/** How to find a copied row, `was`, again after the statement, as `now`. By place, it has to follow the row's versions. */
export function sameRow(copies: CascadeCopies, affected: AffectedTable): { same: Sql; byPlace: boolean } {
  const { table, root } = affected;
  const key = keyColumns(table);
  const byKey = (value: (column: Column) => Sql): ReturnType<typeof sameRow> => ({
    same: pairwise(
      key.map((column) => columnOf("now", column.name)),
      key.map(value),
    ),
    byPlace: false,
  });
  const byPlace = { same: samePlace(sql`now`, sql`was`), byPlace: true };
  const old = (column: Column): Sql => sql`was.${label("key", column)}`;
  if (key.length === 0) return byPlace;
  if (affected.operation === "delete") return byKey(old);
  if (copies.edges.some((edge) => edge.to === affected && edge.written.some((column) => table.key.includes(column))))
    return byPlace;
  const moved = key.filter((column) => affected.columns.has(column.name));
  if (table.kind !== "partitioned") return moved.length > 0 || table.triggers.length > 0 ? byPlace : byKey(old);
  // A chain of versions ends where a row moves to another partition.
  const planned = (column: Column): boolean =>
    root?.assignments.some((each) => each.column === column && !each.inPreview) ?? false;
  return byKey((column) =>
    planned(column)
      ? sql`CASE WHEN was.${CHOSEN} THEN ${cast(sql`was.${label("new", column)}`, storedType(column))} ELSE ${old(column)} END`
      : old(column),
  );
}

async function differingColumns(tx: Transaction, table: Table, pairs: Sql): Promise<Column[]> {
  const altered = (column: Column): Sql =>
    differs(sql`was.${label("old", column)}`, columnOf("now", column.name), column.type);
  return (await columnsWhere(tx, readable(table), altered, pairs)).map(({ column }) => column);
}

/**
 * The differences between a table's copied rows and the table as it is now. With `certain`, the counters have shown that
 * all of them were written as foreseen, and by nothing else.
 */
export async function recordingsOf(
  tx: Transaction,
  copies: CascadeCopies,
  affected: AffectedTable,
  certain: boolean,
): Promise<Recording[]> {
  const { table, operation, root } = affected;
  const copy = copyOf(copies, affected);
  const { same, byPlace } = sameRow(copies, affected);
  if (byPlace && !(certain && operation === "delete")) await followVersions(tx, copy);
  const now = sql`${withoutInheritors(table)} AS now`;
  const gone = sql`NOT EXISTS (SELECT FROM ${now} WHERE ${same})`;
  if (
    operation === "update" &&
    table.kind === "partitioned" &&
    (await tx.rows(sql`SELECT FROM ${copy} AS was WHERE ${gone} LIMIT 1`)).length > 0
  ) {
    const message = `Rows of ${tableLabel(table)} would move between partitions by a cascade or a trigger, where the journal cannot follow them.`;
    throw new Refusal("cannot-journal", message);
  }
  const nulled = copies.edges.flatMap((edge) => (edge.to === affected && edge.effect !== "follow" ? edge.written : []));
  const touched = certain
    ? readable(table).filter((column) => affected.columns.has(column.name))
    : isWide(table)
      ? await differingColumns(tx, table, sql`${copy} AS was, ${now} WHERE ${same}`)
      : readable(table);
  return causesOf(copies, affected).flatMap(({ cause, where }) => {
    const record = (entry: Omit<Entry, "table" | "cause">, rows: Sql): Recording => {
      const described = { ...entry, table, cause };
      const list = entryList(
        described,
        tx.timeZone,
        (c) => sql`was.${label("old", c)}`,
        (c) => columnOf("now", c.name),
      );
      return { entry: described, rows: sql`(SELECT ${list} FROM ${copy} AS was ${rows}) AS compared` };
    };
    const set =
      cause === "step" && root ? setColumns(root) : new Set(touched.filter((column) => nulled.includes(column.name)));
    const deleted = record(
      { action: "delete", columns: readable(table), set: new Set() },
      sql`WHERE was.${where} AND ${certain ? TRUE : gone}`,
    );
    // Where a trigger turned a delete into an update, whatever it altered is what the run did.
    const updated = record(
      { action: "update", columns: touched, set: operation === "delete" ? new Set(touched) : set, onlyDiffering: true },
      sql`JOIN ${now} ON ${same} WHERE was.${where}`,
    );
    if (certain && operation === "update") return [updated];
    return table.key.length === 0 || touched.length === 0 || certain ? [deleted] : [deleted, updated];
  });
}
