import type { Column, ColumnType } from "../../catalog/types";
import { codeOf, type Encoding } from "../../db/encoding";
import type { Survey } from "../../db/types/upload";
import { isGuarded } from "../read/formula-guard";
import type { Row } from "../read/source";
import type { Concern } from "./concerns";
import { mended } from "./garbled";
import { percentText } from "./number";
import { holdsNonFinite } from "./number-type";
import { ask, type CellContext, type CellReader, isRounded, NO_VALUE, type Reading, remark } from "./reader";
import { lengthLimit, type TypeReader, textReader, typed } from "./typed";
import { inDigits, MAY_BE_WORD, wordForNothing, wordInText } from "./words";

/** Reads one column of any file: CSV, a workbook, JSON or pasted cells. */
export interface ColumnReader extends Omit<TypeReader, "read"> {
  /** Leaves the signs that the cell gave in the context. */
  read(row: Row, index: number, context: CellContext): Reading;
}

interface Use {
  /** Its values identify rows. */
  identifies: boolean;
  /** Its cells are names of parents, not values of its type. */
  byName: boolean;
  format: Survey["format"];
  /** Takes `'=1+1` as written, though a CSV export puts that apostrophe before what a spreadsheet would run. */
  keepApostrophes?: boolean;
  /** The database's. */
  encoding: Encoding;
}

/** Its column's values may not be shown, or kept in a record. */
export function isSecret({ column }: { column: Column }): boolean {
  return column.masked || !column.audited;
}

/** What an answer makes of a word that may be no value. Undefined where the word stands. */
function nothing(answer: string | undefined, type: ColumnType): Reading | undefined {
  if (answer === "zero" && type.family === "number") return "0";
  return answer === "null" ? NO_VALUE : answer === "empty" ? null : undefined;
}

function withWordsInText(read: CellReader, type: ColumnType, byName: boolean): CellReader<Reading> {
  return (cell, kind, context) => {
    const word = cell.length <= 40 && MAY_BE_WORD[cell.charCodeAt(0)] !== false ? wordInText(cell.trim()) : null;
    const concern = byName && word === "nullInText" && wordForNothing(cell) === "nullWord" ? "nullWord" : word;
    const meant = concern ? nothing(ask(context, concern), type) : undefined;
    return meant === undefined ? read(cell, kind, context) : meant;
  };
}

/** A word goes first where the type has it as a value: an enum's label `none`, or JSON's `null`. */
function withWords(read: CellReader, type: ColumnType): CellReader<Reading> {
  const isNumber = type.family === "number";
  const isValue = (cell: string): boolean =>
    type.family === "json"
      ? cell === "null"
      : !!type.labels?.some((label) => label.toLowerCase() === cell.toLowerCase());
  const concernOf = (cell: string): Concern | null => {
    if (isNumber && holdsNonFinite(type, cell)) return "nonFinite";
    const word = wordForNothing(cell);
    if (!word || isValue(cell)) return null;
    // In these, "NA" or "-" may well be a value.
    if (word === "missing" && (type.family === "other" || type.element?.family === "text")) return null;
    return word === "missing" && isNumber ? "missingNumber" : word;
  };
  return (cell, kind, context) => {
    const concern = inDigits(cell) || cell.length > 40 ? null : concernOf(cell.trim());
    if (!concern) return read(cell, kind, context);
    const meant = nothing(ask(context, concern), type);
    if (meant !== undefined) return meant;
    return concern === "error" ? AN_ERROR : read(cell, kind, context);
  };
}

const AN_ERROR = { fault: "is an error in the spreadsheet, not a value" };
/** How exporters keep a spreadsheet from dropping zeros: `="00123"`. */
const KEPT_AS_TEXT = /^="(?:[^"]|"")*"$/;
const BEYOND_PLAIN = /[^ -~]/;

/** For a column that takes text: a number as the sheet shows it, or null where the bare number is taken. */
function asShown(cell: string, context: CellContext, type: ColumnType, identifies: boolean): string | null {
  const { note = {} } = context;
  const shown = note.shown ?? (identifies ? note.padded : undefined);
  if (shown === undefined) {
    if (!note.percent || !Number.isFinite(Number(cell))) return null;
    return ask(context, "percentInText") === "shown" ? percentText(cell) : null;
  }
  // Rows may hold a phone number with its brackets or without, and the wrong guess would match none of them.
  const signs = /\D/.test(shown);
  const concern = signs && identifies ? "codeInKey" : signs && shown.length > lengthLimit(type) ? "longCode" : "code";
  const meant = ask(context, concern);
  return meant === "stored" ? null : meant === "digits" ? shown.replace(/\D/g, "") : shown;
}

export function columnReader(column: Column, use: Use): ColumnReader {
  const { identifies, byName, format, encoding } = use;
  const { type } = column;
  const guarded = format === "csv" && !use.keepApostrophes;
  const inner: TypeReader = byName
    ? { type: "text", textual: false, read: textReader(null, false) }
    : typed(type, identifies);
  const takesText = inner.textual || byName;
  const readValue = takesText ? withWordsInText(inner.read, type, byName) : withWords(inner.read, type);
  // `json` and `xml` keep their spelling, and an enum's label may end in a space.
  const trims = !inner.textual && (byName || !(["json", "xml"].includes(type.name) || type.family === "enum"));

  const readText: CellReader<Reading> = (cell, kind, context) => {
    let text = cell;
    if (guarded && isGuarded(cell)) {
      if (inner.textual) remark(context, "guarded");
      text = cell.slice(1);
    } else if (format === "json" && type.family === "json" && !kind && !/^(?:\s*[[{]|true$|false$)/.test(cell)) {
      // A string stays one, unless it is a document that an export has put in quotes.
      return JSON.stringify(cell);
    } else if (
      (format === "csv" || format === "html") &&
      cell.charCodeAt(0) === 61 &&
      cell.length < 1000 &&
      KEPT_AS_TEXT.test(cell)
    ) {
      text = cell.slice(2, -1).replaceAll('""', '"');
      if (text.trim() === "" && !inner.textual) return null;
    }
    // The Accounting format without a currency pads its dash for zero, where a person's dash stands alone.
    if (inner.option === "decimal" && text.charCodeAt(0) <= 45 && /^ +- {2,4}$|^- {3}$/.test(text)) return "0";
    return readValue(trims ? text.trim() : text, kind, context);
  };

  const readUnusual: CellReader<Reading> = (cell, kind, context) => {
    if (cell.includes("\0")) return { fault: "holds a NUL character, which PostgreSQL cannot store" };
    if (!cell.isWellFormed()) return { fault: "holds half of a Unicode surrogate pair" };
    const whole = mended(cell);
    const text = whole !== cell && ask(context, "garbled") === "mend" ? whole : cell;
    if (text.includes("\ufffd")) remark(context, "letters-lost");
    return storable(readText(text, kind, context));
  };

  const storable = (value: Reading): Reading => {
    const lacking = typeof value === "string" ? encoding.findLacking(value) : -1;
    if (typeof value !== "string" || lacking < 0) return value;
    const which = isSecret({ column }) ? "" : ` (U+${codeOf(value.slice(lacking))})`;
    return { fault: `holds a character${which} that the database's encoding, ${encoding.name}, cannot store` };
  };

  const read: ColumnReader["read"] = (row, index, context) => {
    let cell = row.cells[index];
    let kind = row.kinds?.[index];
    const note = row.notes?.[index];
    context.line = row.line;
    context.note = note;
    if (note?.merged === "across") remark(context, "merged-across");
    if (cell === null || cell === undefined) return null;
    if (note?.merged === "down" && ask(context, "merged") === "once") return null;
    if (note?.calculated) {
      const concern = note.calculated === "stale" ? "stale" : kind === "error" ? "unsaved" : "uncalculated";
      if (ask(context, concern) === "empty") return null;
      if (concern === "unsaved") return { fault: "is a formula with no saved result" };
    }
    if (note?.pieces && inner.option === "decimal")
      return { fault: "is several numbers that the page shows side by side" };
    if (kind === "null") return NO_VALUE;
    if (kind === "error") {
      const meant = nothing(ask(context, "error"), type);
      return meant === undefined ? AN_ERROR : meant;
    }
    if (!inner.textual && !inDigits(cell) && cell.trim() === "") return null;
    const shown =
      note && takesText && !isRounded(cell, kind) ? asShown(cell, context, type, identifies && !byName) : null;
    if (shown !== null) [cell, kind] = [shown, "exact"];
    return BEYOND_PLAIN.test(cell) ? readUnusual(cell, kind, context) : readText(cell, kind, context);
  };

  // Most cells are bare numbers, of which none of the above can be true.
  const readNumber: ColumnReader["read"] = (row, index, context) => {
    const cell = row.cells[index];
    if (row.kinds || row.notes || !cell || !inDigits(cell)) return read(row, index, context);
    context.line = row.line;
    return inner.read(cell, undefined, context);
  };
  const isNumber = !byName && type.family === "number";
  return { type: inner.type, textual: inner.textual, option: inner.option, read: isNumber ? readNumber : read };
}
