import { Refusal } from "../../kernel/refusal";
import { type CellFormat, cellFormat } from "./sheet-formats";
import { unescapeCellText } from "./sheet-values";
import type { Source } from "./source";
import { type Archive, keep, openArchive, readPart, relations } from "./workbook-archive";
import { type Attributes, isFalse, isTrue, unescapeXml, type XmlListener } from "./xml";

export interface Sheet {
  name: string;
  part: string;
  hidden: boolean;
  /** It was open when the workbook was saved. */
  active: boolean;
}

export interface Workbook extends Archive {
  sheets: Sheet[];
  texts: string[];
  /** By a cell's style. */
  formats: CellFormat[];
  from1904: boolean;
  /** Its formulas are still to be calculated, or are so only when someone asks. */
  calculation?: "pending" | "manual";
}

const OTHER_ARCHIVES: [part: RegExp, what: string][] = [
  [/^content\.xml$/, "an OpenDocument file (.ods). In LibreOffice, choose File > Save As and save it as .xlsx or CSV"],
  [/^xl\/workbook\.bin$/, "a binary workbook (.xlsb). In Excel, choose File > Save As and save it as .xlsx or CSV"],
  [/(^|\/)index(\/document\.iwa|\.zip)$/, "a Numbers file. In Numbers, choose File > Export To, and then Excel or CSV"],
  [/^word\/document\.xml$/, "a Word document. Copy its table into a spreadsheet, and save it as .xlsx or CSV"],
  [/\.(csv|tsv|xlsx|jsonl?)$/, "a ZIP archive. Unpack it first"],
];

function noWorkbook({ name, sizes }: Archive): Refusal {
  const parts = [...sizes.keys()];
  const other = OTHER_ARCHIVES.find(([pattern]) => parts.some((part) => pattern.test(part)));
  const what = other?.[1] ?? "an archive, but no .xlsx workbook. Save it as .xlsx or CSV";
  return new Refusal("unreadable-file", `${name} is ${what}.`);
}

/** Gathers the text of `<t>` elements, but not of the reading aids that Japanese Excel keeps beside it. */
export function richText(): Required<XmlListener> & { take(): string; length(): number } {
  let [text, inText, inAid] = ["", false, false];
  return {
    open(name) {
      if (name === "rPh") inAid = true;
      inText = name === "t" && !inAid;
    },
    close(name) {
      if (name === "rPh") inAid = false;
      inText = false;
    },
    text(piece) {
      if (inText) text += piece;
    },
    take() {
      const taken = unescapeCellText(text);
      text = "";
      return taken;
    },
    length: () => text.length,
  };
}

/** Excel keeps a chain of the formulas that it has calculated. A library that sets the mode to manual has none. */
function calculationOf(given: Attributes, chained: boolean): Workbook["calculation"] {
  if (isTrue(given.fullCalcOnLoad) || isTrue(given.forceFullCalc) || isFalse(given.calcCompleted)) return "pending";
  if (given.calcMode === "manual" && isFalse(given.calcOnSave)) return chained ? "manual" : "pending";
  return undefined;
}

async function readFormats(archive: Archive, part: string | undefined): Promise<CellFormat[]> {
  const formats: CellFormat[] = [];
  const codes = new Map<number, string>();
  const known = new Map<number, CellFormat>();
  let within = "";
  await readPart(archive, part, {
    open(name, attributes) {
      if (name === "numFmts" || name === "cellXfs") within = name;
      if (!(name === "numFmt" && within === "numFmts") && !(name === "xf" && within === "cellXfs")) return;
      const { numFmtId = "0", formatCode = "" } = attributes();
      const id = Number(numFmtId);
      if (name === "numFmt") {
        if (codes.set(id, unescapeXml(formatCode)).size > 65_536) throw new Error("It has too many number formats.");
        return;
      }
      const format = known.get(id) ?? cellFormat(id, codes.get(id));
      known.set(id, format);
      keep(archive, formats, format, "styles");
    },
    close(name) {
      if (name === within) within = "";
    },
  });
  return formats;
}

export async function openWorkbook(source: Source): Promise<Workbook> {
  const archive = await openArchive(source);
  const main = (await relations(archive, "")).find(({ type }) => type === "officeDocument")?.part ?? "xl/workbook.xml";
  const related = await relations(archive, main);
  const partOf = (kind: string): string | undefined => related.find(({ type }) => type === kind)?.part;
  const sheetParts = new Map(related.filter(({ type }) => type === "worksheet").map(({ id, part }) => [id, part]));
  const book: Workbook = { ...archive, sheets: [], texts: [], formats: [], from1904: false };
  const chained = partOf("calcChain") !== undefined;

  const taken = new Set<string>();
  let activeTab: number | undefined;
  let tab = 0;
  await readPart(archive, main.endsWith(".xml") ? main : undefined, {
    open(name, attributes) {
      if (name === "workbookPr") book.from1904 ||= isTrue(attributes().date1904);
      if (name === "workbookView") activeTab ??= Number(attributes().activeTab ?? 0);
      if (name === "calcPr") book.calculation = calculationOf(attributes(), chained);
      if (name !== "sheet") return;
      const sheet = attributes();
      const active = tab++ === (activeTab ?? 0);
      const part = sheetParts.get(Object.entries(sheet).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
      if (!part || taken.has(part)) return;
      taken.add(part);
      const hidden = /hidden/i.test(sheet.state ?? "");
      keep(archive, book.sheets, { name: unescapeXml(sheet.name ?? ""), part, hidden, active }, "sheets");
    },
  });
  if (book.sheets.length === 0) throw noWorkbook(archive);

  book.formats = await readFormats(archive, partOf("styles"));
  const rich = richText();
  await readPart(archive, partOf("sharedStrings") ?? "xl/sharedstrings.xml", {
    ...rich,
    close: (name) => (name === "si" ? book.texts.push(rich.take()) : rich.close(name)),
  });
  return book;
}
