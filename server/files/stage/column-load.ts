import type { ColumnAnswers } from "../../plan/import-options";
import { type CellContext, cellContext, type Sign } from "../cells/reader";
import type { ColumnReader } from "../cells/readers";
import type { Row } from "../read/source";
import type { MappedColumn } from "./mapping";

export interface ColumnSource extends MappedColumn {
  reader: ColumnReader;
  lookup: string | null;
  /** Its values stand for rows. */
  identifies: boolean;
  answers: ColumnAnswers;
}

/** How many lines gave cause for something, and the first few. */
export interface Seen {
  count: number;
  rows: Row[];
}

const SHOWN_CELLS = 3;

export function see<T>(seen: Map<T, Seen>, what: T, row: Row): void {
  const found = seen.get(what);
  if (!found) seen.set(what, { count: 1, rows: [row] });
  else if (found.count++ < SHOWN_CELLS) found.rows.push(row);
}

/** The first cells of each kind in turn, so that every kind is shown. */
export function together(all: Seen[]): Seen {
  const rows = Array.from({ length: SHOWN_CELLS }, (_, at) => all.flatMap((each) => each.rows[at] ?? [])).flat();
  return { count: all.reduce((sum, { count }) => sum + count, 0), rows: [...new Set(rows)].slice(0, SHOWN_CELLS) };
}

/** One of the file's columns on its way into the staging table, with what has been seen of it. */
export interface ColumnLoad extends ColumnSource {
  context: CellContext;
  seen: Map<Sign, Seen>;
  nulls: number;
  nulled: number;
  empties: number;
  breaks: boolean;
  /** Its values need no escapes. */
  numeric: boolean;
  unreadAside?: number;
  /** In a column of amounts, of all its values so far; else NaN. */
  sum: number;
  /** In a column of integers, the last value for as long as each is above the one before; else NaN. */
  highest: number;
  /** While they rise: the first value, and the last of each portion so far. */
  marks: string[];
}

export function columnLoad(source: ColumnSource, style: string | undefined): ColumnLoad {
  const numeric = source.column.type.family === "number" && !source.lookup;
  const { header, index, column, reader, lookup, identifies, answers } = source;
  // Spelt out, since V8 gives each spread object a shape of its own, and every cell reads these.
  return {
    header,
    index,
    column,
    reader,
    lookup,
    identifies,
    answers,
    context: cellContext(style, source.answers),
    seen: new Map(),
    nulls: 0,
    nulled: 0,
    empties: 0,
    breaks: false,
    numeric,
    unreadAside: undefined,
    sum: numeric && !source.identifies ? 0 : Number.NaN,
    highest: /^(smallint|integer|bigint)$/.test(source.reader.type) ? Number.NEGATIVE_INFINITY : Number.NaN,
    marks: [],
  };
}

/** Reads a cell without counting it, and as if the step gave these answers too. */
export function tryCell(
  { reader, index, context }: ColumnLoad,
  row: Row,
  answers: ColumnAnswers = {},
): ReturnType<ColumnReader["read"]> {
  const style = answers.decimal ?? answers.dates ?? context.style;
  return reader.read(row, index, cellContext(style, { ...context.answers, ...answers }));
}

/** The start of a cell, in a form that any record can hold. */
export function excerpt(cell: string, most = 100): string {
  return (cell.length > most ? `${cell.slice(0, most)}…` : cell).replaceAll("\0", "\ufffd").toWellFormed();
}
