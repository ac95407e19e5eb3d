import { serialText, storedNumber, unescapeCellText } from "./sheet-values";
import type { CellKind, Row } from "./source";
import { richText, type Workbook } from "./workbook";

const LAST_COLUMN = 16_383;

function columnIndex(reference: string): number {
  let index = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) index = index * 26 + (reference.charCodeAt(at) & 31);
  return index - 1;
}

function cellValue(book: Workbook, type: string, style: number, stored: string): [string, CellKind?] {
  if (type === "s") {
    const text = book.texts[Number(stored)];
    if (text === undefined) throw new Error("A cell points at a text that the workbook lacks.");
    return [text];
  }
  if (type === "str") return [unescapeCellText(stored)];
  if (type === "b") return [stored === "1" || stored === "true" ? "TRUE" : "FALSE"];
  if (type === "e") return [stored, "error"];
  if (type === "d") return [stored, "date"];
  const format = book.formats[style] ?? "number";
  if (format === "number") return [storedNumber(stored), "number"];
  if (typeof format === "object") {
    const number = storedNumber(stored);
    return [/^\d+$/.test(number) ? number.padStart(format.digits, "0") : number, "number"];
  }
  const text = serialText(Number(stored), format, book.from1904);
  return text === null ? [stored, "number"] : [text, "date"];
}

export async function* sheetRows(book: Workbook, part: string): AsyncGenerator<Row[]> {
  const rich = richText();
  let rows: Row[] = [];
  let line = 0;
  let cells: Row["cells"] = [];
  let kinds: (CellKind | undefined)[] = [];
  let cell = { index: -1, type: "n", style: 0, formula: false, stored: null as string | null };
  let inValue = false;

  const endCell = (): void => {
    const { index, type, style, formula, stored } = cell;
    let value: [string, CellKind?];
    if (type === "inlineStr") value = [rich.take()];
    else if (stored || (stored === "" && type === "str")) value = cellValue(book, type, style, stored);
    else if (formula) value = ["a formula that was never calculated", "error"];
    else return;
    while (cells.length < index) cells.push(null);
    [cells[index], kinds[index]] = value;
  };

  const pieces = book.scan(part, {
    open(name, attributes) {
      if (name === "c") {
        const { r, t = "n", s = "0" } = attributes();
        const index = r ? columnIndex(r) : cell.index + 1;
        if (index < 0 || index > LAST_COLUMN) throw new Error(`There is no cell ${r}.`);
        cell = { index, type: t, style: Number(s), formula: false, stored: null };
      } else if (name === "v") {
        inValue = true;
        cell.stored = "";
      } else if (name === "f") cell.formula = true;
      else if (name === "row") {
        const next = Number(attributes().r ?? line + 1);
        if (!(next > line && next < 2 ** 31)) throw new Error("Its rows are out of order.");
        [line, cells, kinds, cell.index] = [next, [], [], -1];
      } else rich.open(name, attributes);
    },
    text(text) {
      if (inValue) cell.stored += text;
      else rich.text(text);
    },
    close(name) {
      inValue = false;
      if (name === "c") endCell();
      else if (name === "row") rows.push({ line, cells, kinds });
      else rich.close(name);
    },
  });
  for await (const _ of pieces) {
    yield rows;
    rows = [];
  }
  yield rows;
}
