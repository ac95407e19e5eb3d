import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { Refusal } from "../../kernel/refusal";
import { whyTooLarge } from "../../plan/import-options";

/** A file that can be read from its start any number of times. */
export interface Source {
  name: string;
  chunks(): AsyncIterable<Buffer>;
  /** Told, while its rows are read, what share of them has been: from 0 to 1. */
  onProgress?(share: number): void;
}

/**
 * What a file says that a cell is. Cells of a CSV have no kind. A `number` is a spreadsheet's, good for 15 digits; an
 * `exact` one is JSON's, as are `null` and `json`, which is an array or an object.
 */
export type CellKind = "number" | "date" | "error" | "exact" | "null" | "json";

/** What else a sheet shows of a cell. */
export interface CellNote {
  /** The code that its number format makes of it: `01310-100` for 1310100. */
  shown?: string;
  /** With the zeros that its format adds after the decimal point. In a key they count: `1.10` is not `1.1`. */
  padded?: string;
  /** A web page has its digits in several elements, as with an old price beside the new. */
  pieces?: boolean;
  /** It is shown as a percentage. The cell holds the fraction. */
  percent?: boolean;
  /** The sign or code that its number format adds. */
  currency?: string;
  /** A merged cell covers it: one above, whose value it holds, or one to its left, and then it holds nothing. */
  merged?: "down" | "across";
  /** A formula whose saved result is a placeholder or missing (`never`), or may be out of date (`stale`). */
  calculated?: "never" | "stale";
}

export interface Row {
  /** The file's own number of the line on which it starts. */
  line: number;
  /** Null where there is nothing at all; `""` in a CSV is the empty string. */
  cells: (string | null)[];
  kinds?: (CellKind | undefined)[];
  notes?: (CellNote | undefined)[];
  /** The sheet hides it, by hand or by a filter. */
  hidden?: boolean;
  /** The sheet says that it adds up others: it is a table's totals row, or a formula sums the cells above it. */
  total?: "declared" | "formula";
  /** Why its cells cannot be told apart for sure. */
  fault?: string;
}

/** The same file, telling `onProgress` how many of its `bytes` have been taken. */
export function withProgress(source: Source, bytes: number): Source {
  return {
    name: source.name,
    async *chunks() {
      let taken = 0;
      for await (const chunk of source.chunks()) {
        yield chunk;
        taken += chunk.length;
        source.onProgress?.(Math.min(1, taken / bytes));
      }
    },
  };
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
