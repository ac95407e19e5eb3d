import type { Encoding } from "../../db/encoding";
import type { CellContext, Fault } from "../cells/reader";
import type { ColumnReader } from "../cells/readers";
import type { OpenFile } from "../read/layout";
import { columnLetters } from "../read/sheet-values";
import { isBlank, type Row } from "../read/source";
import { PORTION_LINES } from "./portion-index";

/** One of the file's columns on its way into the staging table, with what has been seen of it. */
export interface ColumnLoad extends ColumnReader, CellContext {
  header: string;
  index: number;
  nulls: number;
  empties: number;
  /** In a column of integers, the last value for as long as each is above the one before; else NaN. */
  highest: number;
  /** While they rise: the first value, and the last of each portion so far. */
  marks: string[];
}

/** What the staging table keeps of a cell, or with no header of a whole line, that could not be read. */
interface StagedFault {
  header: string | null;
  value: string | null;
  message: string;
}

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };
const SPECIAL = /[\\\t\n\r]/;

function escaped(text: string): string {
  return SPECIAL.test(text) ? text.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? "") : text;
}

function shown(cell: string): string {
  return (cell.length > 100 ? `${cell.slice(0, 100)}…` : cell).replaceAll("\0", "\ufffd").toWellFormed();
}

/** Says why a row's cells do not line up with the headers. With `listed`, a column with no header is merely not used. */
function shapeChecker(file: OpenFile, listed: boolean): (row: Row) => string | undefined {
  const { headers } = file;
  const width = headers.findLastIndex((header) => header !== "") + 1;
  const gaps = headers.includes("");
  return ({ cells, kinds, fault }) => {
    if (fault || (cells.length === width && !gaps)) return fault;
    const stray = cells.findIndex((cell, index) => !headers[index] && !isBlank(cell));
    if (!kinds) {
      const counts = `has ${cells.length} ${cells.length === 1 ? "cell" : "cells"}, and the header has ${width}`;
      if (cells.length < width) return `The line ${counts}.`;
      if (cells.length > headers.length && cells.slice(width).some((cell) => !isBlank(cell))) {
        return `The line ${counts}. Put quotes around a cell that holds the separator.`;
      }
    }
    if (stray < 0 || listed) return undefined;
    return `Column ${columnLetters(stray)} holds a value but has no header. Give it one, or list the headers to use.`;
  };
}

function follow(loading: ColumnLoad, value: string, position: number): void {
  const number = Number(value);
  loading.highest = number > loading.highest ? number : Number.NaN;
  if (position === 0) loading.marks[0] = value;
  loading.marks[1 + Math.floor(position / PORTION_LINES)] = value;
}

/** Gives a function that turns rows into `COPY`'s text: the line's number, its cells, and what was wrong with them. */
export function copyWriter(
  { file, listed, encoding }: { file: OpenFile; listed: boolean; encoding: Encoding },
  loadings: ColumnLoad[],
  tally: { lines: number; faulty: number },
): (rows: Row[]) => string {
  const misshapen = shapeChecker(file, listed);
  const readCell = (loading: ColumnLoad, row: Row): string | Fault | null => {
    const cell = row.cells[loading.index];
    if (cell === null || cell === undefined || (!loading.textual && isBlank(cell))) return null;
    if (cell === "") loading.empties++;
    loading.line = row.line;
    return loading.read(cell, row.kinds?.[loading.index], loading);
  };
  return (rows) => {
    let text = "";
    for (const row of rows) {
      const message = misshapen(row);
      let faults: StagedFault[] | undefined = message ? [{ header: null, value: null, message }] : undefined;
      text += row.line;
      for (const loading of loadings) {
        const value = message ? null : readCell(loading, row);
        if (typeof value === "string") {
          text += `\t${escaped(value)}`;
          if (!Number.isNaN(loading.highest)) follow(loading, value, tally.lines);
          continue;
        }
        text += "\t\\N";
        loading.nulls++;
        if (!value) continue;
        faults ??= [];
        faults.push({
          header: loading.header,
          value: shown(row.cells[loading.index] ?? ""),
          message: `It ${value.fault}.`,
        });
      }
      text += faults ? `\t${escaped(encoding.spell(JSON.stringify(faults)))}\n` : "\t\\N\n";
      if (faults) tally.faulty++;
      tally.lines++;
    }
    return text;
  };
}
