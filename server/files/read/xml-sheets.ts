import { FILE_LIMITS } from "../../plan/import-options";
import { type GridCell, grid } from "./grid";
import { styledText } from "./html-cell";
import type { Attributes, MarkupListener, MarkupOutput } from "./markup";
import { type CellFormat, cellFormat } from "./sheet-formats";
import { serialText, storedNumber } from "./sheet-values";
import type { Row } from "./source";

const LAST_ROW = 2 ** 24;

const UNCALCULATED: GridCell = {
  text: "a formula that was never calculated",
  kind: "error",
  note: { calculated: "never" },
};

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** The formats that go by a name, as far as they bear on what a number means. */
const NAMED_FORMATS: [name: RegExp, code: string][] = [
  [/^Percent$/, "0%"],
  [/^Euro Currency$/, "[$€]0.00"],
  [/^\w+ Date$/, "yyyy-mm-dd"],
  [/^\w+ Time$/, "hh:mm"],
  [/^(General( Number)?|Currency|Fixed|Standard|Scientific|Yes\/No|True\/False|On\/Off)$/, "0.00"],
];

function formatOf(code = "General"): CellFormat {
  return cellFormat(0, NAMED_FORMATS.find(([name]) => name.test(code))?.[1] ?? code);
}

function typedCell(type: string | undefined, text: string, format: CellFormat, from1904: boolean): GridCell {
  if (text === "") return { text: null };
  if (type === "Boolean") return { text: /^(1|true)$/i.test(text.trim()) ? "TRUE" : "FALSE" };
  if (type === "Error") return { text, kind: "error" };
  const [, day, time = "00:00:00"] =
    (type === "DateTime" && /^(\d{4}-\d\d-\d\d)(?:T([\d:.]{8,18}))?$/.exec(text.trim())) || [];
  if (day) {
    // A time of day, or a duration, is written as a moment that long after the start of Excel's calendar.
    const start = from1904 ? "1904-01-01" : day < "1900-03" ? "1899-12-31" : "1899-12-30";
    const serial =
      (Date.parse(`${day}T${time}Z`) - Date.parse(day < "1900" && day > "1899-12-29" ? day : start)) / 86_400_000;
    const spelt = serialText(serial, format === "time" || format === "duration" ? format : "date", from1904);
    return { text: spelt ?? `${day} ${time}`, kind: "date" };
  }
  if (type !== "Number" || !/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text.trim())) return { text };
  const number = storedNumber(text.trim());
  if (typeof format === "function") return { text: number, kind: "number", note: format(number) };
  const date = format === "number" ? null : serialText(Number(text), format, from1904);
  return date === null ? { text: number, kind: "number" } : { text: date, kind: "date" };
}

/** Reports the rows of each sheet in the XML workbook of Excel 2003, by the sheet's own numbers. */
export function xmlSheets({ row: report, refuse }: MarkupOutput): MarkupListener {
  const formats = new Map<string | undefined, CellFormat | undefined>();
  const names = new Set<string>();
  const path: string[] = [];
  let sheet = { name: "", hidden: false };
  let cells = grid();
  let [style, rowStyle, columnStyles]: [string?, string?, (string | undefined)[]?] = [];
  let [row, cell, data]: [Row?, Attributes?, { type?: string; text: string }?] = [];
  let [line, inData, from1904] = [0, false, false];

  const count = (given: string | undefined, otherwise: number, most: number): number => {
    if (given === undefined) return otherwise;
    return /^\d+$/.test(given) && Number(given) <= most ? Number(given) : refuse("a damaged XML workbook");
  };

  const open = (name: string, attributes: Attributes): void => {
    const { Index, Span, StyleID } = attributes;
    if (name === "Styles/Style") {
      style = attributes.ID;
      if (formats.set(style, formats.get(attributes.Parent)).size > 65_536) refuse("a workbook with too many styles");
    } else if (name === "Style/NumberFormat") formats.set(style, formatOf(attributes.Format));
    else if (name === "ExcelWorkbook/Date1904") from1904 = true;
    else if (name === "Workbook/Worksheet") {
      sheet = { name: (attributes.Name ?? "").slice(0, 100).toWellFormed().replaceAll("\0", ""), hidden: false };
      if (names.has(sheet.name)) refuse("a workbook with two sheets of one name");
      names.add(sheet.name);
      [cells, line, columnStyles] = [grid(), 0, []];
    } else if (name === "Table/Column" && columnStyles) {
      const from = count(Index, columnStyles.length + 1, FILE_LIMITS.lineCells) - 1;
      const to = Math.min(from + count(Span, 0, FILE_LIMITS.lineCells), FILE_LIMITS.lineCells);
      for (let at = Math.max(from, columnStyles.length); at <= to; at++) columnStyles[at] = StyleID;
    } else if (name === "Table/Row") {
      const number = count(Index, line + 1, LAST_ROW);
      if (number <= line || number > LAST_ROW) refuse("an XML workbook whose rows are out of order");
      [row, rowStyle, line] = [cells.startRow(number), StyleID, number + count(Span, 0, LAST_ROW)];
      if (attributes.Hidden === "1") row.hidden = true;
    } else if (name === "Row/Cell") [cell, data] = [attributes, undefined];
    else if (name === "Cell/Data") [data, inData] = [{ type: attributes.Type, text: "" }, true];
  };

  const endCell = ({ Index, StyleID, MergeAcross, MergeDown, Formula }: Attributes): void => {
    const given = Index === undefined ? undefined : count(Index, 0, FILE_LIMITS.lineCells) - 1;
    const format = formats.get(StyleID ?? rowStyle ?? columnStyles?.[given ?? cells.nextColumn()] ?? "Default");
    const uncalculated = Formula && !data?.text && data?.type !== "String";
    const value = uncalculated ? UNCALCULATED : typedCell(data?.type, data?.text ?? "", format ?? "number", from1904);
    if (row && /^=(SUM\(|SUBTOTAL\(\d+,)R(\[-\d+\]|\d+)C:R\[-\d\]C\)$/i.test(Formula ?? "")) row.total = "formula";
    cells.add(value, count(MergeAcross, 0, FILE_LIMITS.lineCells) + 1, count(MergeDown, 0, LAST_ROW) + 1, given);
  };

  const place = (): string => path.slice(-2).join("/");
  return {
    open(name, attributes) {
      path.push(local(name));
      open(place(), Object.fromEntries(Object.entries(attributes).map(([key, value]) => [local(key), value])));
    },
    text(text) {
      if (inData && data) data.text += path.includes("Sup") ? styledText(text, "raised") : text;
      else if (place() === "WorksheetOptions/Visible" && text.includes("Hidden")) sheet.hidden = true;
    },
    close(_, unclosed) {
      const name = place();
      if (unclosed) refuse("a damaged XML workbook, which may be cut short");
      if (name === "Cell/Data") inData = false;
      else if (name === "Row/Cell" && cell) endCell(cell);
      else if (name === "Table/Row" && row) report(sheet, row);
      path.pop();
    },
  };
}
