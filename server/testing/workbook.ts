import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { columnLetters } from "../files/read/sheet-values";

type Value = string | number | boolean;

/** `format` is a code or a built-in format's number. `xml` is a whole `<c>` element, taken as written. */
export type TestCell =
  Value | null | { value?: Value; format?: string | number; formula?: string; error?: boolean } | { xml: string };

export interface TestSheet {
  name?: string;
  /** From line 1. A null row is absent from the XML, and a string is taken as its XML. */
  rows: (TestCell[] | string | null)[];
  /** Lines, from 1. */
  hiddenRows?: number[];
  /** Places, from 0. */
  hiddenColumns?: number[];
  /** Such as `B2:B3`. */
  merges?: string[];
  /** The attributes of a table part, such as `ref="A1:B4" totalsRowCount="1"`, and the XML within it. */
  table?: string | { attributes: string; xml: string };
  hidden?: boolean;
  chart?: boolean;
  /** XML before and after the cells. */
  before?: string;
  after?: string;
}

export interface TestBook {
  activeTab?: number;
  /** The attributes of `calcPr`, such as `fullCalcOnLoad="1"`. */
  calcPr?: string;
  from1904?: boolean;
  /** The XML within each `<si>` of the shared texts. */
  texts?: string[];
  /** XML after the cells' styles. */
  styles?: string;
  encoding?: string;
  byteOrderMark?: boolean;
}

const escaped = (text: string): string => text.replace(/[&<>"\r]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const element = (name: string, inner: string): string => (inner ? `<${name}>${inner}</${name}>` : "");

function relations(targets: [type: string, target: string][]): string {
  const each = targets.map(([type, to], at) => `<Relationship Id="r${at}" Type="x/${type}" Target="${to}"/>`);
  return element("Relationships", each.join(""));
}

function cellXml(given: TestCell, place: string, formats: (string | number)[]): string {
  if (given === null) return "";
  if (typeof given === "object" && "xml" in given) return given.xml;
  const { value, format, formula, error } = typeof given === "object" ? given : { value: given };
  if (format !== undefined && !formats.includes(format)) formats.push(format);
  const start = `<c r="${place}"${format === undefined ? "" : ` s="${formats.indexOf(format)}"`}`;
  if (typeof value === "string" && !formula && !error) {
    return `${start} t="inlineStr"><is><t xml:space="preserve">${escaped(value)}</t></is></c>`;
  }
  const type = error ? "e" : typeof value === "string" ? "str" : typeof value === "boolean" ? "b" : "n";
  const saved = value === undefined ? "" : `<v>${typeof value === "string" ? escaped(value) : Number(value)}</v>`;
  return `${start} t="${type}">${element("f", escaped(formula ?? ""))}${saved}</c>`;
}

function sheetXml(sheet: TestSheet, formats: (string | number)[]): string {
  const rows = sheet.rows.map((row, at) => {
    if (!Array.isArray(row)) return row ?? "";
    const cells = row.map((cell, index) => cellXml(cell, columnLetters(index) + (at + 1), formats));
    return `<row r="${at + 1}"${sheet.hiddenRows?.includes(at + 1) ? ' hidden="1"' : ""}>${cells.join("")}</row>`;
  });
  const columns = (sheet.hiddenColumns ?? []).map((at) => `<col min="${at + 1}" max="${at + 1}" hidden="1"/>`);
  const merges = (sheet.merges ?? []).map((range) => `<mergeCell ref="${range}"/>`);
  return [
    `<worksheet>${sheet.before ?? ""}${element("cols", columns.join(""))}`,
    `<sheetData>${rows.join("")}</sheetData>${sheet.after ?? ""}${element("mergeCells", merges.join(""))}`,
    `${sheet.table ? '<tableParts><tablePart r:id="r0"/></tableParts>' : ""}</worksheet>`,
  ].join("");
}

/** The XML of a workbook's parts, by their names. */
export function workbookParts(sheets: TestSheet[], book: TestBook = {}): Record<string, string> {
  const parts: Record<string, string> = {};
  const formats: (string | number)[] = [0];
  for (const [at, sheet] of sheets.entries()) {
    parts[`xl/sheets/${at}.xml`] = sheetXml(sheet, formats);
    if (!sheet.table) continue;
    const { attributes, xml } = typeof sheet.table === "string" ? { attributes: sheet.table, xml: "" } : sheet.table;
    parts[`xl/tables/${at}.xml`] = `<table ${attributes}>${xml}</table>`;
    parts[`xl/sheets/_rels/${at}.xml.rels`] = relations([["table", `../tables/${at}.xml`]]);
  }
  const tabs = sheets.map(
    ({ name, hidden }, at) =>
      `<sheet name="${escaped(name ?? `Sheet${at + 1}`)}"${hidden ? ' state="hidden"' : ""} r:id="r${at}"/>`,
  );
  const codes = formats.map((format, at) =>
    typeof format === "string" ? `<numFmt numFmtId="${164 + at}" formatCode="${escaped(format)}"/>` : "",
  );
  const styles = formats.map((format, at) => `<xf numFmtId="${typeof format === "string" ? 164 + at : format}"/>`);
  return {
    "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": [
      `<workbook><workbookPr date1904="${book.from1904 ? 1 : 0}"/>`,
      `<bookViews><workbookView activeTab="${book.activeTab ?? 0}"/></bookViews>`,
      `<sheets>${tabs.join("")}</sheets><calcPr ${book.calcPr ?? ""}/></workbook>`,
    ].join(""),
    "xl/_rels/workbook.xml.rels": relations([
      ...sheets.map(({ chart }, at): [string, string] => [chart ? "chartsheet" : "worksheet", `sheets/${at}.xml`]),
      ["styles", "/xl/styles.xml"],
      ["sharedStrings", "texts.xml"],
    ]),
    "xl/styles.xml": `<styleSheet>${element("numFmts", codes.join(""))}${element("cellXfs", styles.join(""))}${book.styles ?? ""}</styleSheet>`,
    "xl/texts.xml": `<sst>${(book.texts ?? []).map((text) => `<si>${text}</si>`).join("")}</sst>`,
    ...parts,
  };
}

export function packParts(parts: Record<string, string>, { encoding = "utf-8", byteOrderMark }: TestBook = {}): Buffer {
  const encoded = Object.entries(parts).map(([name, xml]) => [
    name,
    iconv.encode(`<?xml version="1.0" encoding="${encoding}"?>${xml}`, encoding, { addBOM: byteOrderMark }),
  ]);
  return Buffer.from(zipSync(Object.fromEntries(encoded), { mtime: "2026-01-01T12:00" }));
}

/** The bytes of an .xlsx file: `workbook({ rows: [["sku", "rate"], ["B-7", { value: 0.15, format: "0%" }]] })`. */
export function workbook(sheets: TestSheet | TestSheet[], book: TestBook = {}): Buffer {
  return packParts(workbookParts([sheets].flat(), book), book);
}
