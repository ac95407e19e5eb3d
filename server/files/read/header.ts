import type { Layout } from "../../db/types/upload";
import type { ReadOptions } from "../../plan/import-options";
import { isBlank, type Row } from "./source";

/** A file of any format, before its header is found. `top` has its first rows. */
export type Opened = Pick<Layout, "sheets" | "question" | "hiddenColumns"> & {
  read: ReadOptions;
  top: Row[];
  /** For JSON, where no line holds the headers. Its number is 0. */
  header?: Row;
  all(): AsyncGenerator<Row[]>;
};

/** Whether a cell is a header that the import expects. */
export type HeaderMatcher = (header: string) => boolean;

export const SAMPLE_ROWS = 500;
export const SAMPLE_CHARACTERS = 256 * 1024;

export const hasContent = (row: Row): boolean =>
  !row.cells.every(isBlank) || !!row.notes?.some((note) => note?.calculated === "never");
export const filled = (row: Pick<Row, "cells">): number => row.cells.filter((cell) => !isBlank(cell)).length;

/** The first row with the most expected headers; failing that, the first that is about as wide as the data. */
export function findHeader(rows: Row[], recognise: HeaderMatcher, given?: number): { header?: Row; known: number } {
  const known = (row: Row): number => new Set(row.cells.filter((cell) => cell && recognise(cell))).size;
  const top = given ? rows.filter((row) => row.line === given) : rows.slice(0, 50);
  const most = Math.max(0, ...top.map(known));
  const widest = Math.max(...top.map(filled));
  const wide = (row: Row): boolean => filled(row) * 2 > widest;
  const best = top.filter((row) => known(row) === most);
  const first = best.find(wide) ?? best[0];
  // A hidden row yields to a visible one as good, unless visible data lies between them.
  const next =
    first?.hidden &&
    top.find((row) => row.line > first.line && !row.hidden && (wide(row) || (best.includes(row) && most > 0)));
  const seen = next && best.includes(next) ? next : first;
  // Of a header on two lines, the lower names each column where the upper names groups.
  const lower = best.find((row) => row.line - 1 === seen?.line && row.notes?.some((note) => note?.merged === "down"));
  const grouped = seen?.notes?.some((note, at) => note?.merged === "across" && !isBlank(lower?.cells[at]));
  return { header: grouped ? lower : seen, known: most };
}

export async function firstRows(batches: AsyncIterable<Row[]>, from = 0): Promise<Row[]> {
  const rows: Row[] = [];
  let characters = 0;
  for await (const batch of batches) {
    for (const row of batch.filter(hasContent)) {
      if (row.line < from && rows.length >= 50) continue;
      rows.push(row);
      if (row.line > from) characters += row.cells.join().length;
    }
    if ((rows.length >= SAMPLE_ROWS || characters > SAMPLE_CHARACTERS * 4) && (rows.at(-1)?.line ?? 0) > from) break;
  }
  return rows;
}
