import { keyColumns } from "../../catalog/lookup";
import type { Column, Table } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { cast, name, type Sql, sql } from "../../kernel/fragment";
import { and, or, pairwise, TRUE } from "../../kernel/logic";
import type { Action } from "../../plan/types";
import { differs, storedType } from "../../sql/comparable";
import { label, withoutInheritors } from "../../sql/planned";
import { columnOf } from "../../sql/scope";

/** What an undo means to leave in a table. In its SQL, the table's row is `now` and the wanted one is `was`. */
export interface Wanted {
  table: Table;
  action: Action;
  /** A temporary table with each row's `key_…`, `part`, `place` and wanted `new_…` values. */
  rows: Sql;
  /** Which of them. */
  only: Sql;
  /** Ties `now` to `was`. */
  same: Sql;
  /** `same` goes by `place`, which has to follow each new version of a row. */
  byPlace: boolean;
  columns: Column[];
  /** Those of them that only a trigger had changed. They count only in rows where the undo wrote them. */
  incidental: ReadonlySet<Column>;
}

export const samePlace = (row: Sql, copy: Sql): Sql =>
  sql`${row}.tableoid = ${copy}.part AND ${row}.ctid = ${copy}.place`;

export function sameKey(table: Table, row: string, copy: Sql): Sql {
  const key = keyColumns(table);
  return pairwise(
    key.map((column) => columnOf(row, column.name)),
    key.map((column) => sql`${copy}.${label("key", column)}`),
  );
}

export async function followVersions(tx: Transaction, copy: Sql): Promise<void> {
  await tx.execute(sql`UPDATE ${copy} SET place = currtid2(part::regclass::text, place) WHERE place IS NOT NULL`);
}

export function wantedValue(column: Column): Sql {
  return cast(sql`was.${label("new", column)}`, storedType(column));
}

export function isOff({ table, incidental }: Wanted, column: Column): Sql {
  const [now, wanted] = [columnOf("now", column.name), wantedValue(column)];
  const unlinked =
    column.type.name === "oid" && table.triggers.some((trigger) => trigger.unlinksLargeObjects)
      ? [
          sql`(${now} IS NOT NULL AND NOT EXISTS (SELECT FROM pg_catalog.pg_largeobject_metadata AS stored WHERE stored.oid = ${now}))`,
        ]
      : [];
  const written = incidental.has(column) ? differs(sql`was.${label("old", column)}`, wanted, column.type) : TRUE;
  return sql`(${and([written, or([differs(now, wanted, column.type), ...unlinked])])})`;
}

export function joined({ table, rows, same, only }: Wanted): Sql {
  return sql`${rows} AS was LEFT JOIN ${withoutInheritors(table)} AS now ON ${same} WHERE ${only}`;
}

/** A column that is not as wanted: in how many rows, and a digest of what it holds there. */
export interface OffColumn {
  wanted: Wanted;
  column: Column;
  rows: number;
  digest: string;
}

/** The columns that pass `test` in some row of `pairs`, which ends in a `WHERE`. There may be too many for an aggregate each. */
export async function columnsWhere(
  tx: Transaction,
  columns: Column[],
  test: (column: Column) => Sql,
  pairs: Sql,
): Promise<Omit<OffColumn, "wanted">[]> {
  const hashes = columns.map(
    (column) =>
      sql`CASE WHEN ${test(column)} THEN coalesce(hashtext(${cast(columnOf("now", column.name), "text")} COLLATE "C"), 0) END`,
  );
  const found = await tx.rows(sql`
    SELECT at, count(*), sum(hash)
    FROM (SELECT ARRAY[${hashes}]::integer[] AS hashes FROM ${pairs} AND ${or(columns.map(test))} OFFSET 0) AS passing,
      unnest(hashes) WITH ORDINALITY AS each (hash, at)
    WHERE hash IS NOT NULL GROUP BY at ORDER BY at`);
  return found.map(([at, rows, digest]) => ({
    column: columns[Number(at) - 1] as Column,
    rows: Number(rows),
    digest: String(digest),
  }));
}

export async function findOffColumns(tx: Transaction, wanted: Wanted): Promise<OffColumn[]> {
  if (wanted.byPlace) await followVersions(tx, wanted.rows);
  const pairs = sql`${joined(wanted)} AND now.ctid IS NOT NULL`;
  const off = await columnsWhere(tx, wanted.columns, (column) => isOff(wanted, column), pairs);
  return off.map((each) => ({ ...each, wanted }));
}

/** Gives these columns their wanted values where one of them is off. Returns how many rows it wrote. */
export async function writeBack(tx: Transaction, wanted: Wanted, columns: Column[]): Promise<number> {
  const { table, rows, same, only, incidental } = wanted;
  if (wanted.byPlace) await followVersions(tx, rows);
  const value = (column: Column): Sql =>
    incidental.has(column)
      ? sql`CASE WHEN ${isOff(wanted, column)} THEN ${wantedValue(column)} ELSE ${cast(columnOf("now", column.name), storedType(column))} END`
      : wantedValue(column);
  const update = sql`UPDATE ${withoutInheritors(table)} AS now SET ${columns.map((column) => sql`${name(column.name)} = ${value(column)}`)}
    FROM ${rows} AS was WHERE ${and([same, only, or(columns.map((column) => isOff(wanted, column)))])}`;
  const key = keyColumns(table);
  if (wanted.action !== "insert" || !key.some((column) => columns.includes(column))) return tx.execute(update);
  return tx.execute(sql`
    WITH moved AS (${update} RETURNING was.line, ${key.map((column) => sql`${columnOf("now", column.name)} AS ${label("key", column)}`)})
    UPDATE ${rows} AS was SET ${key.map((column) => sql`${label("key", column)} = moved.${label("key", column)}`)}
    FROM moved WHERE moved.line = was.line`);
}
