import type { Question } from "../../db/types/upload";
import { Refusal } from "../../kernel/refusal";
import type { ReadOptions } from "../../plan/import-options";
import { findHeader, firstRows, type HeaderMatcher, type Opened } from "./header";
import { sheetRows } from "./sheet";
import type { Source } from "./source";
import { openWorkbook } from "./workbook";

export async function openSheet(source: Source, read: ReadOptions, recognise: HeaderMatcher): Promise<Opened> {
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
