import { strToU8, Zip, ZipDeflate } from "fflate";
import { columnLetters } from "../read/sheet-values";
import { CSV_START, csvLine } from "./csv";

export type Write = (bytes: string | Uint8Array) => Promise<void>;

/** What a workbook may store a cell as, if it can do so exactly. Anything else is stored as text. */
export type CellType = "number" | "date" | "boolean" | undefined;

export interface OutputRow {
  cells: (string | null)[];
  types?: CellType[];
}

export interface TableWriter {
  add(rows: OutputRow[]): Promise<void>;
  end(): Promise<void>;
}

export const WORKBOOK_LIMITS = { rows: 1_048_575, characters: 32_767 };

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const STYLE = { text: 1, date: 2, header: 3 };

const relations = (...targets: [type: string, target: string][]): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${targets
    .map(
      ([type, target], at) =>
        `<Relationship Id="rId${at + 1}" Type="${SCHEMAS}/officeDocument/2006/relationships/${type}" Target="${target}"/>`,
    )
    .join("")}</Relationships>`;

const override = (part: string, type: string): string =>
  `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

const FIXED_PARTS = {
  "[Content_Types].xml":
    `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/>` +
    `<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
    `${override("workbook", "sheet.main")}${override("worksheets/sheet1", "worksheet")}${override("styles", "styles")}</Types>`,
  "_rels/.rels": relations(["officeDocument", "xl/workbook.xml"]),
  "xl/_rels/workbook.xml.rels": relations(["worksheet", "worksheets/sheet1.xml"], ["styles", "styles.xml"]),
  "xl/workbook.xml":
    `<workbook ${MAIN} xmlns:r="${SCHEMAS}/officeDocument/2006/relationships">` +
    `<sheets><sheet name="Rows" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  // Format 49 is "text", with which Excel leaves an edited cell's zeros and digits alone.
  "xl/styles.xml":
    `<styleSheet ${MAIN}><numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/></numFmts>` +
    `<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
    `<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
    `<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="4"><xf/>` +
    `<xf numFmtId="49" applyNumberFormat="1"/><xf numFmtId="164" applyNumberFormat="1"/>` +
    `<xf numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/></cellXfs></styleSheet>`,
};

function xmlText(text: string): string {
  const code = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return text
    .replace(/_(?=x[\da-f]{4})|(?![\t\n\x7f-\x9f])[\p{Cc}\ufffe\uffff]/giu, (character) => `_x${code(character)}_`)
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function cellXml(place: string, value: string, type: CellType, textStyle: number): string {
  if (type === "number" && /^(?!-0$)-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(value) && value.replace(/\D/g, "").length <= 15) {
    return `<c r="${place}"><v>${value}</v></c>`;
  }
  if (type === "boolean") return `<c r="${place}" t="b"><v>${value === "true" ? 1 : 0}</v></c>`;
  if (type === "date" && /^\d{4}-\d\d-\d\d$/.test(value) && value >= "1900-03-01") {
    return `<c r="${place}" s="${STYLE.date}"><v>${Date.parse(value) / 86_400_000 + 25_569}</v></c>`;
  }
  return `<c r="${place}" s="${textStyle}" t="inlineStr"><is><t xml:space="preserve">${xmlText(value)}</t></is></c>`;
}

async function workbookWriter(headers: string[], types: CellType[] | undefined, write: Write): Promise<TableWriter> {
  const packed: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    packed.push(bytes);
  });
  const part = (name: string): ZipDeflate => {
    const file = new ZipDeflate(name, { level: 3 });
    zip.add(file);
    return file;
  };
  for (const [name, xml] of Object.entries(FIXED_PARTS)) part(name).push(strToU8(XML + xml), true);
  const sheet = part("xl/worksheets/sheet1.xml");
  const put = async (xml: string, last = false): Promise<void> => {
    sheet.push(Buffer.from(xml), last);
    if (last) zip.end();
    if (packed.length > 0) await write(Buffer.concat(packed.splice(0)));
  };

  let line = 0;
  const rowXml = ({ cells, types: own = types }: OutputRow): string => {
    const style = ++line === 1 ? STYLE.header : STYLE.text;
    const xml = cells.map((cell, at) =>
      cell === null ? "" : cellXml(columnLetters(at) + line, cell, own?.[at], style),
    );
    return `<row r="${line}">${xml.join("")}</row>`;
  };
  const columns = headers.map((header, at) => {
    const style = types && !types[at] ? ` style="${STYLE.text}"` : "";
    return `<col min="${at + 1}" max="${at + 1}" width="${Math.min(60, Math.max(16, header.length + 3))}" customWidth="1"${style}/>`;
  });
  await put(
    `${XML}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">` +
      `<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
      `<cols>${columns.join("")}</cols><sheetData>${rowXml({ cells: headers, types: [] })}`,
  );
  return { add: (rows) => put(rows.map(rowXml).join("")), end: () => put("</sheetData></worksheet>", true) };
}

/** Writes a table a few rows at a time. `types` holds for the rows that bring none of their own. */
export async function tableWriter(
  format: "csv" | "xlsx",
  { headers, types }: { headers: string[]; types?: CellType[] },
  write: Write,
): Promise<TableWriter> {
  if (format === "xlsx") return workbookWriter(headers, types, write);
  await write(CSV_START + csvLine(headers));
  return { add: (rows) => write(rows.map(({ cells }) => csvLine(cells)).join("")), end: async () => {} };
}
