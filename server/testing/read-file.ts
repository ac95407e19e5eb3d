import { type OpenFile, openFile } from "../files/read/layout";
import type { Row } from "../files/read/source";
import { surveyFile } from "../files/read/survey";
import type { ReadOptions } from "../plan/import-options";

/** Reads a whole file for a table with the columns `id` and `name`. */
export async function readFile(
  content: string | Uint8Array,
  options: ReadOptions = {},
  name = "in",
): Promise<Omit<OpenFile, "rows"> & { rows: Row[] }> {
  const bytes = Buffer.from(content);
  // A short file comes seven bytes at a time, so that characters, quotes and line ends fall across chunks.
  const step = bytes.length < 10_000 ? 7 : 1024 * 1024;
  async function* chunks(): AsyncGenerator<Buffer> {
    for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
  }
  const survey = await surveyFile(name, chunks());
  const file = await openFile({ name, chunks }, survey, options, (header) => /^\s*(id|name)\s*$/i.test(header));
  const batches: Row[][] = [];
  for await (const batch of file.rows()) batches.push(batch);
  return { ...file, rows: batches.flat() };
}
