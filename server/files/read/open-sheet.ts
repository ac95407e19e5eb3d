import { isRefusal, Refusal } from "../../kernel/refusal";
import type { ReadOptions } from "../../plan/import-options";
import { findHeader, firstRows, type HeaderMatcher, type Opened } from "./header";
import { sheetRows } from "./sheet";
import { chooseSheet, type Trial, trialOf } from "./sheet-choice";
import { type Merge, sheetFacts } from "./sheet-facts";
import type { Row, Source } from "./source";
import { openWorkbook, type Sheet, type Workbook } from "./workbook";

const TALLEST_HEADER = 4;

async function trySheets(book: Workbook, read: ReadOptions, recognise: HeaderMatcher, given?: Sheet): Promise<Trial[]> {
  const visible = book.sheets.filter(({ hidden }) => !hidden);
  const trials: Trial[] = [];
  const tally = { output: 0 };
  for (const sheet of visible.length > 0 ? visible : book.sheets) {
    const headerRow = given && given !== sheet ? undefined : read.headerRow;
    try {
      const top = visible.length === 1 ? [] : await firstRows(sheetRows(book, sheet.part, { tally }), headerRow);
      trials.push(trialOf(sheet, top, recognise, headerRow));
    } catch (error) {
      // Naming a sheet is the way past a fault in another.
      if (!given || !isRefusal(error)) throw error;
      if (error.problem.code === "file-too-large") break;
    }
  }
  return trials;
}

/** The last line of the header, where an expected one is merged down over a line of units or of further headers. */
function headerEnd(header: Row, crossing: Merge[], recognise: HeaderMatcher): number {
  const tall = crossing.filter(
    ({ top, bottom, left }) => bottom - top < TALLEST_HEADER && recognise(header.cells[left] ?? ""),
  );
  return tall.reduce((end, { bottom }) => Math.max(end, bottom), header.line);
}

export async function openSheet(source: Source, read: ReadOptions, recognise: HeaderMatcher): Promise<Opened> {
  const book = await openWorkbook(source);
  const sheets = book.sheets.map(({ name }) => name);
  const given = book.sheets.find(({ name }) => name === read.sheet);
  const trials = given || read.sheet === undefined ? await trySheets(book, read, recognise, given) : [];
  const { sheet, question } = chooseSheet(source.name, trials, given);
  if (!sheet) {
    const names = sheets.map((name) => `"${name}"`).join(", ");
    throw new Refusal("unknown-sheet", `${source.name} has no sheet "${read.sheet ?? ""}". It has ${names}.`);
  }

  const { part } = sheet;
  const facts = await sheetFacts(book, part);
  let top = await firstRows(sheetRows(book, part, { facts }), read.headerRow);
  const { header = { line: 0, cells: [] } } = findHeader(top, recognise, read.headerRow);
  const crossing = facts.merges.filter((merge) => merge.top <= header.line && merge.bottom > header.line);
  const end = headerEnd(header, crossing, recognise);
  // A title beside the table, or a header, is no value for the lines that its merge reaches.
  for (const merge of crossing) merge.once = merge.bottom > end;

  async function* rows(onProgress?: Source["onProgress"]): AsyncGenerator<Row[]> {
    for await (const batch of sheetRows(book, part, { facts, onProgress })) {
      yield end > header.line ? batch.filter(({ line }) => line <= header.line || line > end) : batch;
    }
  }
  if (crossing.length > 0) top = await firstRows(rows(), read.headerRow);
  const width = top.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  const hiddenColumns = [...Array(width).keys()].filter((at) => facts.hiddenColumns[at]);
  return {
    read: { sheet: sheet.name },
    sheets,
    question,
    ...(hiddenColumns.length > 0 && { hiddenColumns }),
    top,
    all: () => rows((share) => source.onProgress?.(share)),
  };
}
