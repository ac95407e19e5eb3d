import type { Encoding } from "../../db/encoding";
import { CONCERNS, type Concern } from "../cells/concerns";
import { cellContext, NO_VALUE } from "../cells/reader";
import type { OpenFile } from "../read/layout";
import { columnLetters } from "../read/sheet-values";
import { isBlank, type Row } from "../read/source";
import { type ColumnLoad, excerpt, see } from "./column-load";
import type { LineSorter } from "./other-lines";
import { PORTION_LINES } from "./portion-index";
import { markOf } from "./staging";

/** A file on its way into the staging table. */
export interface Loaded {
  loadings: ColumnLoad[];
  sorter: LineSorter;
  lines: number;
  aside: number;
  faulty: number;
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

/** Near enough for a sum, and several times as quick as `Number`. */
function amountOf(text: string): number {
  let digits = 0;
  let scale = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      scale *= 10;
    } else if (text[at] === ".") scale = 1;
    else return Number(text) || 0;
  }
  return digits / (scale || 1) || 0;
}

function follow(loading: ColumnLoad, value: string, position: number): void {
  const number = Number(value);
  loading.highest = number > loading.highest ? number : Number.NaN;
  if (position === 0) loading.marks[0] = value;
  loading.marks[1 + Math.floor(position / PORTION_LINES)] = value;
}

/** Takes note of the signs that a cell gave, and returns the marks by which SQL can find its line again. */
function takeSigns({ context, seen, index }: ColumnLoad, row: Row): string {
  let marks = "";
  for (const sign of context.signs.length > 1 ? new Set(context.signs) : context.signs) {
    see(seen, sign, row);
    const terms = CONCERNS[sign as Concern];
    if (terms?.unlessHeld) marks += `,${markOf(index, terms.option)}`;
  }
  context.signs.length = 0;
  return marks;
}

/** A line that is set aside keeps only the cells that may stand for a row. */
function asideText(loadings: ColumnLoad[], row: Row): string {
  const cells = loadings.map((loading) => {
    const { identifies, reader, column, index, context } = loading;
    // No reader checks a uuid, and "Total" in its place would fail the COPY.
    if (!identifies || !(row.hidden || reader.textual || column.type.family === "number")) return "\\N";
    const own = cellContext(context.style, context.answers);
    const value = reader.read(row, index, own);
    const inDoubt = own.signs.some((sign) =>
      sign === "style" ? !own.style : sign === "uncalculated" && !own.answers.formulas,
    );
    if (row.hidden && (typeof value !== "string" || inDoubt)) loading.unreadAside ??= row.line;
    return typeof value === "string" ? escaped(value) : "\\N";
  });
  return `${-row.line}\t${cells.join("\t")}\t\\N\t\\N\n`;
}

/** Gives a function that turns rows into `COPY`'s text: the line's number, its cells, its marks and its faults. */
export function copyWriter(
  { file, listed, encoding }: { file: OpenFile; listed: boolean; encoding: Encoding },
  loaded: Loaded,
): (rows: Row[], ends: boolean) => string {
  const { loadings, sorter } = loaded;
  const misshapen = shapeChecker(file, listed);

  const lineText = (row: Row): string => {
    const message = misshapen(row);
    let faults: StagedFault[] | undefined = message ? [{ header: null, value: null, message }] : undefined;
    let text = String(row.line);
    let marks = "";
    for (const loading of loadings) {
      const value = message ? null : loading.reader.read(row, loading.index, loading.context);
      if (loading.context.signs.length > 0) marks += takeSigns(loading, row);
      if (typeof value === "string") {
        if (!loading.numeric && SPECIAL.test(value)) {
          text += `\t${escaped(value)}`;
          loading.breaks ||= /[\r\n]/.test(value);
        } else text += `\t${value}`;
        if (value === "") loading.empties++;
        if (!Number.isNaN(loading.sum)) loading.sum += amountOf(value);
        if (!Number.isNaN(loading.highest)) follow(loading, value, loaded.lines);
        continue;
      }
      text += "\t\\N";
      loading.nulls++;
      if (value === NO_VALUE) {
        loading.nulled++;
        marks += `,${markOf(loading.index, "null")}`;
      } else if (value) {
        faults ??= [];
        faults.push({
          header: loading.header,
          value: excerpt(row.cells[loading.index] ?? ""),
          message: `It ${value.fault}.`,
        });
      }
    }
    loaded.lines++;
    if (!marks && !faults) return `${text}\t\\N\t\\N\n`;
    text += marks ? `\t{${marks.slice(1)}}` : "\t\\N";
    if (faults) loaded.faulty++;
    return faults ? `${text}\t${escaped(encoding.spell(JSON.stringify(faults)))}\n` : `${text}\t\\N\n`;
  };

  const textOf = (row: Row, last: boolean): string => {
    if (!sorter.setsAside(row, last)) return lineText(row);
    loaded.aside++;
    return asideText(loadings, row);
  };

  // Each row waits for the next, so that the last is known as that.
  let waiting: Row | undefined;
  return (rows, ends) => {
    let text = "";
    for (const row of rows) {
      if (waiting) text += textOf(waiting, false);
      waiting = row;
    }
    return ends && waiting ? text + textOf(waiting, true) : text;
  };
}
