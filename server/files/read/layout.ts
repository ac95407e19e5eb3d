import type { Layout, Survey } from "../../db/types/upload";
import { Refusal } from "../../kernel/refusal";
import type { ReadOptions } from "../../plan/import-options";
import { unguarded } from "./formula-guard";
import { findHeader, type HeaderMatcher, hasContent } from "./header";
import { openSheet } from "./open-sheet";
import { openText } from "./open-text";
import type { Row, Source } from "./source";

export interface OpenFile extends Layout {
  /** The rows above the header that hold something. */
  titles: Row[];
  /** The first rows of data. */
  sample: Row[];
  /** The rows below the header, without the empty ones. */
  rows(): AsyncGenerator<Row[]>;
}

/** Finds the table within a file. */
export async function openFile(
  source: Source,
  survey: Survey,
  read: ReadOptions,
  recognise: HeaderMatcher,
): Promise<OpenFile> {
  const {
    top,
    all,
    header: keys,
    ...opened
  } = survey.format === "xlsx"
    ? await openSheet(source, read, recognise)
    : await openText(source, survey, read, recognise);
  const header = keys ?? findHeader(top, recognise, read.headerRow).header;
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
    read: { ...opened.read, headerRow: keys ? undefined : header.line },
    headers: header.cells.map((cell) =>
      unguarded(cell ?? "")
        .trim()
        .toWellFormed(),
    ),
    above: top.filter((row) => row.line < header.line).map((row) => row.line),
    titles: top.filter((row) => row.line < header.line),
    sample: top.filter((row) => row.line > header.line),
    async *rows() {
      for await (const batch of all()) yield batch.filter((row) => row.line > header.line && hasContent(row));
    },
  };
}
