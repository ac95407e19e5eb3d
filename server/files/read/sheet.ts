import { Refusal } from "../../kernel/refusal";
import { FILE_LIMITS } from "../../plan/import-options";
import type { SheetFacts } from "./sheet-facts";
import { merger } from "./sheet-merges";
import { totalsFinder } from "./sheet-totals";
import { COLUMNS, cellRange, columnIndex, serialText, storedNumber, unescapeCellText } from "./sheet-values";
import type { CellKind, CellNote, Row } from "./source";
import { richText, type Workbook } from "./workbook";
import { damaged } from "./workbook-archive";
import { type Attributes, isFalse, isTrue, xmlParser } from "./xml";

type Value = [text: string, kind?: CellKind, note?: CellNote];

/**
 * A few bytes can stand for a long shared text, or for a cell 16,000 empty ones away. What comes out, counted in
 * characters, is therefore held to `free`, and `perByte` more for each byte that goes in.
 */
const OUTPUT = { free: 4 * FILE_LIMITS.lineCharacters, perByte: 100, perCell: 8, batch: 1024 * 1024 };

/** What libraries save as the result of a formula that they cannot calculate. */
const PLACEHOLDER = /^(0(\.0+)?|FALSE|)$/;
const NEVER: CellNote = { calculated: "never" };

function cellValue(book: Workbook, type: string, style: number, stored: string): Value {
  if (type === "s") {
    const text = book.texts[Number(stored)];
    if (text === undefined) throw new Error("A cell points at a text that the workbook lacks.");
    return [text];
  }
  if (type === "str") return [unescapeCellText(stored)];
  if (type === "b") return [isTrue(stored) ? "TRUE" : "FALSE"];
  if (type === "e") return [stored, "error"];
  if (type === "d") return [stored, "date"];
  const format = book.formats[style] ?? "number";
  if (format === "number") return [storedNumber(stored), "number"];
  if (typeof format === "function") {
    const number = storedNumber(stored);
    return [number, "number", format(number)];
  }
  const text = serialText(Number(stored), format, book.from1904);
  return text === null ? [stored, "number"] : [text, "date"];
}

/** A filter and a collapsed outline hide their rows by the same attribute. Without it, a spreadsheet shows the row. */
function isHidden({ hidden, ht, customHeight }: Attributes): boolean {
  return isTrue(hidden) || (ht !== undefined && /^0(\.\d*)?$/.test(ht) && !isFalse(customHeight));
}

interface Reading {
  /** Without them the cells come as they are stored. */
  facts?: SheetFacts;
  /** What several readings have given together, where they share a limit. */
  tally?: { output: number };
  onProgress?(share: number): void;
}

export async function* sheetRows(book: Workbook, part: string, reading: Reading): AsyncGenerator<Row[]> {
  const { facts, tally = { output: 0 }, onProgress } = reading;
  const [rich, merge, totals] = [richText(), merger(facts?.merges ?? []), totalsFinder(facts?.tables ?? [])];
  /** By column, the last line that an array formula fills. Only its first cell has the formula. */
  const filledTo = new Int32Array(facts?.calculation ? COLUMNS : 0);
  let rows: Row[] = [];
  const batches: Row[][] = [];
  let row: Row & Required<Pick<Row, "kinds">> = { line: 0, cells: [], kinds: [] };
  let [index, type, style, stored] = [-1, "n", 0, null as string | null];
  let formula: { text: string; attributes: Attributes } | undefined;
  let [within, inRow, characters, read, batchStart] = ["", false, 0, 0, tally.output];

  const checkLength = (length: number): void => {
    if (length <= FILE_LIMITS.lineCharacters) return;
    const message = `Line ${row.line} of ${book.name} is longer than 16 million characters, the limit for a line.`;
    throw new Refusal("unreadable-file", message);
  };

  const endCell = (): void => {
    const computed = formula !== undefined || (filledTo[index] ?? 0) >= row.line;
    const saved = type === "str" ? stored : stored?.trim() || null;
    let value: Value;
    if (type === "inlineStr") value = [rich.take()];
    else if (saved !== null) value = cellValue(book, type, style, saved);
    else if (formula) value = ["a formula that was never calculated", "error", NEVER];
    else return;
    if (computed && facts?.calculation && value[2] !== NEVER) {
      const placeholder =
        facts.calculation === "pending" && PLACEHOLDER.test(value[1] === "date" ? (saved ?? "") : value[0]);
      value[2] = { ...value[2], calculated: placeholder ? "never" : "stale" };
    }
    if (formula) {
      totals.formula(row, index, formula.text, formula.attributes);
      const array = formula.attributes.t === "array" && cellRange(formula.attributes.ref);
      if (array) filledTo.fill(array.bottom, array.left, array.right + 1);
    }
    while (row.cells.length < index) row.cells.push(null);
    row.cells[index] = value[0];
    row.kinds[index] = value[1];
    if (value[2]) {
      row.notes ??= [];
      row.notes[index] = value[2];
    }
    characters += value[0].length;
    checkLength(characters);
  };

  const endRow = (): void => {
    totals.end(row);
    if (row.cells.length === 0) return;
    const touched = merge(row);
    if (touched > 0) characters = row.cells.reduce((sum, cell) => sum + (cell?.length ?? 0), 0);
    checkLength(characters);
    tally.output += OUTPUT.perCell * row.cells.length + characters + touched;
    if (tally.output > OUTPUT.free + Math.min(OUTPUT.perByte * read, 2 * FILE_LIMITS.unpackedBytes)) {
      const cause = "It repeats long texts, or has cells far to the right of its table";
      const message = `${book.name} gives too much for its size by line ${row.line}. ${cause}. Remove them, or save it as CSV.`;
      throw new Refusal("file-too-large", message);
    }
    if (tally.output - batchStart > OUTPUT.batch) {
      batches.push(rows);
      [rows, batchStart] = [[], tally.output];
    }
    rows.push(row);
  };

  const parser = xmlParser({
    open(name, attributes) {
      within = name;
      if (name === "c") {
        const { r, t = "n", s = "0" } = attributes();
        index = r ? columnIndex(r) : index + 1;
        if (index < 0 || index >= COLUMNS) throw new Error(`There is no cell ${r}.`);
        [type, style, stored, formula] = [t, Number(s), null, undefined];
      } else if (name === "v") stored = "";
      else if (name === "f") formula = { text: "", attributes: attributes() };
      else if (name === "row") {
        const given = attributes();
        const line = Number(given.r ?? row.line + 1);
        if (!(line > row.line && line < 2 ** 31 && line % 1 === 0)) throw new Error("Its rows are out of order.");
        [row, index, characters, inRow] = [{ line, cells: [], kinds: [] }, -1, 0, true];
        if (isHidden(given)) row.hidden = true;
      } else rich.open(name, attributes);
    },
    text(text) {
      if (within === "v") stored += text;
      else if (within === "f" && formula) formula.text += text;
      else rich.text(text);
    },
    close(name) {
      within = "";
      if (name === "c" && inRow) endCell();
      else if (name === "row" && inRow) {
        inRow = false;
        endRow();
      } else rich.close(name);
    },
  });
  try {
    for await (const [text, bytes] of book.pieces(part)) {
      read = bytes;
      checkLength(parser.write(text) + rich.length());
      yield* batches.splice(0);
      // The last row waits for the next, which may show that it is no total.
      yield rows.splice(0, rows.length - 1);
      batchStart = tally.output;
      onProgress?.(bytes / (book.sizes.get(part) ?? bytes));
    }
    if (read > 0) parser.end();
  } catch (error) {
    throw damaged(book.name, error);
  }
  yield* [...batches, rows];
}
