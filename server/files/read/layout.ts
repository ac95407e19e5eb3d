import type { Layout, Question, Survey } from "../../db/types/upload";
import { isRefusal, Refusal } from "../../kernel/refusal";
import { ENCODINGS, type ReadOptions, SEPARATORS } from "../../plan/import-options";
import { csvRows, decoded } from "./csv";
import { csvParser, type Dialect } from "./csv-parser";
import { unguarded } from "./formula-guard";
import { sheetRows } from "./sheet";
import { isBlank, type Row, type Source } from "./source";
import { openWorkbook } from "./workbook";

export interface OpenFile extends Layout {
  /** The first rows of data. */
  sample: Row[];
  /** The rows below the header, without the empty ones. */
  rows(): AsyncGenerator<Row[]>;
}

/** Whether a cell is a header that the import expects. */
export type HeaderMatcher = (header: string) => boolean;

const SAMPLE_ROWS = 500;
const SAMPLE_CHARACTERS = 256 * 1024;
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(?:\r|\n|$)/i;

const hasContent = (row: Row): boolean => !row.cells.every(isBlank);
const filled = (row: Row): number => row.cells.filter((cell) => !isBlank(cell)).length;

/** The first row with the most expected headers; failing that, the first that is about as wide as the data. */
function findHeader(rows: Row[], recognise: HeaderMatcher, given?: number): { header?: Row; known: number } {
  const known = (row: Row): number => new Set(row.cells.filter((cell) => cell && recognise(cell))).size;
  const top = given ? rows.filter((row) => row.line === given) : rows.slice(0, 50);
  const most = Math.max(0, ...top.map(known));
  const widest = Math.max(...top.map(filled));
  const wide = (row: Row): boolean => filled(row) * 2 > widest;
  const best = top.filter((row) => known(row) === most);
  return { header: best.find(wide) ?? best[0], known: most };
}

async function firstRows(batches: AsyncIterable<Row[]>, from = 0): Promise<Row[]> {
  const rows: Row[] = [];
  let characters = 0;
  for await (const batch of batches) {
    for (const row of batch.filter(hasContent)) {
      if (row.line < from && rows.length >= 50) continue;
      rows.push(row);
      if (row.line > from) characters += row.cells.join("").length;
    }
    if ((rows.length >= SAMPLE_ROWS || characters > SAMPLE_CHARACTERS * 4) && (rows.at(-1)?.line ?? 0) > from) break;
  }
  return rows;
}

function judgeDialect(head: string, whole: boolean, read: ReadOptions, recognise: HeaderMatcher): Dialect {
  const declared = SEPARATORS.find((separator) => separator === SEPARATOR_LINE.exec(head)?.[1]);
  const given = read.separator ?? declared;
  const trials = (given ? [given] : SEPARATORS).map((separator) => {
    const parse = csvParser({ separator, padded: false });
    const rows = parse(head, false);
    try {
      if (whole) rows.push(...parse("", true));
    } catch (error) {
      // With the wrong separator a quote may seem unclosed. With the right one, the real reading reports it.
      if (!isRefusal(error)) throw error;
    }
    const top = rows.filter(hasContent).slice(0, SAMPLE_ROWS);
    const { header, known } = findHeader(top, recognise, read.headerRow);
    const body = top.filter((row) => header && row.line >= header.line);
    const width = header?.cells.length ?? 0;
    const even = body.filter((row) => row.cells.length === width && !row.fault).length / Math.max(1, top.length);
    const spaced = (row: Row): boolean => row.cells.slice(1).every((cell) => cell === null || cell.startsWith(" "));
    const padded =
      separator !== "\t" &&
      !!header &&
      filled(header) > 1 &&
      spaced(header) &&
      body.slice(1, 2).every((row) => row.cells[1]?.startsWith(" ") || row.cells[0]?.startsWith('"'));
    const split = width > 1 && known === 0 ? even + width / 1000 : 0;
    return { separator, padded, score: known * 10 + split + (known > 0 ? even / 2 : 0) * Math.min(1, width - 1) };
  });
  const best = trials.reduce((a, b) => (b.score > a.score ? b : a));
  return { separator: best.separator, padded: read.padded ?? best.padded };
}

type Opened = Pick<Layout, "sheets" | "question"> & { read: ReadOptions; top: Row[]; all(): AsyncGenerator<Row[]> };

async function openText(source: Source, survey: Survey, read: ReadOptions, recognise: HeaderMatcher): Promise<Opened> {
  const encoding = read.encoding ?? survey.encodings[0]?.encoding ?? "utf-8";
  let head = "";
  for await (const piece of decoded(source, encoding)) {
    head += piece;
    if (head.length > SAMPLE_CHARACTERS) break;
  }
  const dialect = judgeDialect(head, head.length <= SAMPLE_CHARACTERS, read, recognise);
  const strict = encoding === "utf-8" ? !survey.validUtf8 : !encoding.startsWith("utf-16");
  const all = (): AsyncGenerator<Row[]> => csvRows(source, encoding, dialect, strict);
  const top = (await firstRows(all(), read.headerRow)).filter((row) => row.line > 1 || !SEPARATOR_LINE.test(head));
  const choices = survey.encodings.map((each) => ({
    value: each.encoding,
    label: `${ENCODINGS[each.encoding]}: ${each.example}`,
  }));
  const message = `${source.name} is not Unicode, and its text does not show which encoding it has.`;
  const question: Question | null =
    !read.encoding && choices.length > 1 ? { option: "encoding", message, choices } : null;
  return { read: { encoding, ...dialect } as ReadOptions, sheets: [], question, top, all };
}

async function openSheet(source: Source, read: ReadOptions, recognise: HeaderMatcher): Promise<Opened> {
  const book = await openWorkbook(source);
  const sheets = book.sheets.map((sheet) => sheet.name);
  const wanted = book.sheets.filter((sheet) => (read.sheet === undefined ? !sheet.hidden : sheet.name === read.sheet));
  const trials = [];
  for (const sheet of wanted) {
    const top = await firstRows(sheetRows(book, sheet.part), read.headerRow);
    trials.push({ ...sheet, top, score: top.length > 0 ? findHeader(top, recognise, read.headerRow).known : -1 });
  }
  const most = Math.max(...trials.map((trial) => trial.score));
  const [best, ...rivals] = trials.filter((trial) => trial.score === most);
  if (!best) {
    const names = sheets.map((name) => `"${name}"`).join(", ");
    throw new Refusal("unknown-sheet", `${source.name} has no sheet "${read.sheet ?? ""}". It has ${names}.`);
  }
  const choices = [best, ...rivals].map(({ name }) => ({ value: name, label: name }));
  const message = `Several sheets of ${source.name} could be the one that is meant.`;
  const question: Question | null = rivals.length > 0 && most >= 0 ? { option: "sheet", message, choices } : null;
  return { read: { sheet: best.name }, sheets, question, top: best.top, all: () => sheetRows(book, best.part) };
}

/** Finds the table within a file. */
export async function openFile(
  source: Source,
  survey: Survey,
  read: ReadOptions,
  recognise: HeaderMatcher,
): Promise<OpenFile> {
  const { top, all, ...opened } =
    survey.format === "xlsx"
      ? await openSheet(source, read, recognise)
      : await openText(source, survey, read, recognise);
  const { header } = findHeader(top, recognise, read.headerRow);
  if (!header) {
    const where = read.sheet === undefined ? source.name : `The sheet "${read.sheet}" of ${source.name}`;
    const message = read.headerRow ? `has no headers on line ${read.headerRow}` : "is empty";
    throw new Refusal("empty-file", `${where} ${message}.`);
  }
  if (header.cells.some((cell) => cell?.includes("\0"))) {
    throw new Refusal("unreadable-file", `${source.name} is not text. Save the table as CSV or .xlsx.`);
  }
  return {
    ...opened,
    read: { ...opened.read, headerRow: header.line },
    headers: header.cells.map((cell) =>
      unguarded(cell ?? "")
        .trim()
        .toWellFormed(),
    ),
    above: top.filter((row) => row.line < header.line).map((row) => row.line),
    sample: top.filter((row) => row.line > header.line),
    async *rows() {
      for await (const batch of all()) yield batch.filter((row) => row.line > header.line && hasContent(row));
    },
  };
}
