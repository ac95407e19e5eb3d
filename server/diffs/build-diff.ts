import type { Catalog, Column, Table } from "../catalog/types";
import type { TextRow, Transaction } from "../db/transaction";
import { type Sql, sql } from "../kernel/fragment";
import type { Cell } from "../plan/types";
import { describeColumns, rowLabels } from "./labels";
import type { Diff, DiffColumn, DiffRow } from "./types";

/** A column of a diff. */
export interface RawColumn extends Pick<DiffColumn, "name" | "type" | "family" | "provisional" | "incidental"> {
  /** Missing where it has been dropped since. */
  column: Column | undefined;
  unaudited?: boolean;
}

export function toRawColumn(column: Column): RawColumn {
  return {
    name: column.name,
    type: column.type.declared,
    family: column.type.family,
    column,
    unaudited: !column.audited,
  };
}

export interface RawDiff extends Omit<Diff, "key" | "columns" | "rows"> {
  /** The table as it is now, if it still is. */
  current: Table | undefined;
  key: RawColumn[];
  columns: RawColumn[];
  /** The key's texts, then those before, then those after, as far as the action has them. */
  rows: TextRow[];
}

const LONGEST_CELL = 4000;
const CONTEXT = 200;

/** Several versions of one long value, each cut to the stretch where they first differ. */
function clipped(cells: Cell[]): Cell[] {
  const texts = cells.filter((cell) => cell !== null);
  if (texts.every((text) => text.length <= LONGEST_CELL)) return cells;
  const [first = ""] = texts;
  let same = 0;
  while (same < first.length && texts.every((text) => text[same] === first[same])) same++;
  const start = texts.every((text) => text === first) ? 0 : Math.max(0, same - CONTEXT);
  const cut = (text: string): string =>
    `${start > 0 ? "…" : ""}${text.slice(start, start + LONGEST_CELL)}${text.length > start + LONGEST_CELL ? "…" : ""}`.toWellFormed();
  return cells.map((cell) => cell && cut(cell));
}

const withheld = (rawColumn: RawColumn): DiffColumn["withheld"] =>
  rawColumn.column?.masked ? "masked" : rawColumn.unaudited ? "not-audited" : undefined;

/** The versions of one value as they may be shown. Of a secret, only which of them agree. */
export function showable(rawColumn: RawColumn, versions: Cell[]): Cell[] {
  return withheld(rawColumn) ? versions.map((cell) => "•".repeat(versions.indexOf(cell))) : clipped(versions);
}

export async function describeRawColumns(
  tx: Transaction,
  catalog: Catalog,
  table: Table | undefined,
  rawColumns: RawColumn[],
  valuesOf: (index: number) => Cell[],
): Promise<DiffColumn[]> {
  const described: DiffColumn[] = [];
  for (const [index, rawColumn] of rawColumns.entries()) {
    const { column, unaudited: _, ...own } = rawColumn;
    const known = table && column && !withheld(rawColumn) ? [{ column, values: valuesOf(index) }] : [];
    const [now] = table ? await describeColumns(tx, catalog, table, known) : [];
    described.push({ ...now, ...own, withheld: withheld(rawColumn) });
  }
  return described;
}

/** Rows of texts as a page of a diff: labelled, clipped, and with secrets withheld. */
export async function buildDiff(tx: Transaction, catalog: Catalog, { current, ...raw }: RawDiff): Promise<Diff> {
  const sides = (["before", "after"] as const).filter(
    (side) => raw.action !== (side === "before" ? "insert" : "delete"),
  );
  const rows = raw.rows.map((texts): DiffRow => {
    const cells = raw.columns.map((rawColumn, index) =>
      showable(
        rawColumn,
        sides.map((_, side) => texts[raw.key.length + side * raw.columns.length + index] ?? null),
      ),
    );
    const versions = sides.map((side, at) => [side, cells.map((cell) => cell[at] ?? null)]);
    const key = raw.key.map((rawColumn, index) => (withheld(rawColumn) ? "" : (texts[index] ?? null)));
    return { key, ...Object.fromEntries(versions) };
  });
  const sameKey =
    current?.key.length === raw.key.length &&
    raw.key.every((rawColumn, at) => rawColumn.column?.name === current.key[at]);
  // An insert or a delete shows the display column among all the others.
  if (current && sameKey && raw.action === "update") {
    const labels = await rowLabels(
      tx,
      current,
      rows.map((row) => row.key),
    );
    for (const [index, label] of labels.entries()) Object.assign(rows[index] ?? {}, { label });
  }
  const key = await describeRawColumns(tx, catalog, current, raw.key, (at) => rows.map((row) => row.key[at] ?? null));
  const columns = await describeRawColumns(tx, catalog, current, raw.columns, (at) =>
    rows.flatMap((row) => [row.before?.[at] ?? null, row.after?.[at] ?? null]),
  );
  return { ...raw, key, columns, rows };
}

export interface Page {
  offset: number;
  limit: number;
}

export function pageClause({ offset, limit }: Page): Sql {
  return sql`LIMIT ${limit} OFFSET ${offset}`;
}
