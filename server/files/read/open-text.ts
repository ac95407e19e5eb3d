import type { Survey } from "../../db/types/upload";
import type { ReadOptions } from "../../plan/import-options";
import { chooseEncoding } from "./encoding-question";
import type { HeaderMatcher, Opened } from "./header";
import { openCsv } from "./open-csv";
import { openJson } from "./open-json";
import { openMarkup } from "./open-markup";
import type { Source } from "./source";

/** Opens any file but a workbook. */
export async function openText(
  source: Source,
  survey: Survey,
  read: ReadOptions,
  recognise: HeaderMatcher,
): Promise<Opened> {
  const { question, ...decoding } = await chooseEncoding(source, survey, read.encoding);
  const open = survey.format === "csv" ? openCsv : survey.format === "json" ? openJson : openMarkup;
  const opened = await open(source, survey, decoding, read, recognise);
  // There is room for one question: an open one goes first, then a warning.
  const both = [question, opened.question].filter((each) => each !== null);
  const first =
    both.find(({ state }) => !state) ?? both.find(({ state }) => state === "guessed") ?? both.at(-1) ?? null;
  return { ...opened, read: { encoding: decoding.encoding, ...opened.read }, question: first };
}
