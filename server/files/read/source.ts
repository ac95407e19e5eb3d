import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { Refusal } from "../../kernel/refusal";
import { whyTooLarge } from "../../plan/import-options";

/** A file that can be read from its start any number of times. */
export interface Source {
  name: string;
  chunks(): AsyncIterable<Buffer>;
}

/** What a workbook says that a cell is. Cells of a CSV have no kind. */
export type CellKind = "number" | "date" | "error";

export interface Row {
  /** The file's own number of the line on which it starts. */
  line: number;
  /** Null where there is nothing at all; `""` in a CSV is the empty string. */
  cells: (string | null)[];
  kinds?: (CellKind | undefined)[];
  /** Why its cells cannot be told apart for sure. */
  fault?: string;
}

export function isBlank(cell: string | null | undefined): boolean {
  return !cell || cell.trim() === "";
}

export function checkSize(name: string, bytes: number, workbook: boolean): void {
  const why = whyTooLarge(name, bytes, workbook);
  if (why) throw new Refusal("file-too-large", why);
}

export async function localFile(path: string): Promise<Source> {
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "ENOENT" ? "there is no such file" : error.message;
    throw new Refusal("unreadable-file", `Cannot read ${path}: ${cause}.`);
  });
  if (!found.isFile()) throw new Refusal("unreadable-file", `Cannot read ${path}: it is not a file.`);
  checkSize(basename(path), found.size, false);
  return { name: basename(path), chunks: () => createReadStream(path, { highWaterMark: 1024 * 1024 }) };
}
