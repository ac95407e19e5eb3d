import type { Survey } from "../../db/types/upload";
import { Refusal } from "../../kernel/refusal";
import type { ReadOptions } from "../../plan/import-options";
import { chooseTable } from "./choose-table";
import { type Decoding, decoded, parsedRows } from "./decode";
import { findHeader, firstRows, type HeaderMatcher, hasContent, type Opened } from "./header";
import { htmlTables } from "./html-tables";
import { type FoundTable, type MarkupOutput, markupParser } from "./markup";
import { type Row, type Source, withProgress } from "./source";
import { SAVE_AGAIN } from "./text-format";
import { xmlSheets } from "./xml-sheets";

const MOST_TABLES = 1000;

/** A web page, or the XML workbook of Excel 2003. Both often come named `.xls`. */
export async function openMarkup(
  source: Source,
  survey: Survey,
  decoding: Decoding,
  read: ReadOptions,
  recognise: HeaderMatcher,
): Promise<Opened> {
  const xml = survey.format === "xml";
  const parser = (report: MarkupOutput["row"]): ReturnType<typeof markupParser> =>
    markupParser(source.name, xml, xml ? xmlSheets : htmlTables, report);

  const tables = new Map<string, { found: FoundTable; known: number; width?: number; rows: number }>();
  const outline = parser((found, row) => {
    const { name } = found;
    const table = tables.get(name) ?? { found, known: 0, rows: 0 };
    if ((table.rows >= 50 && row.line !== read.headerRow) || !hasContent(row)) return;
    table.rows++;
    table.known = Math.max(table.known, findHeader([row], recognise).known);
    // A sheet as wide as another is nothing unusual, but a page may break one table into several.
    if (!xml) table.width = Math.max(table.width ?? 0, row.cells.length);
    if (tables.set(name, table).size > MOST_TABLES) {
      throw new Refusal("unreadable-file", `${source.name} has more than ${MOST_TABLES} tables. ${SAVE_AGAIN}`);
    }
  });
  for await (const piece of decoded(withProgress(source, survey.bytes), decoding.encoding)) outline(piece, false);
  outline("", true);
  if (tables.size === 0) {
    const why = xml
      ? "is empty."
      : "is a web page with no table in it. If it should be an export, download it again; else save its data as .xlsx or CSV.";
    throw new Refusal(xml ? "empty-file" : "unreadable-file", `${source.name} ${why}`);
  }

  // Only after its rows does a sheet say that it is hidden.
  const candidates = [...tables.values()].map(({ found, known, width }) => ({ ...found, known, width }));
  const { table, ...chosen } = chooseTable(source.name, xml ? "sheet" : "table", candidates, read.sheet);
  const rows = (from: Source): AsyncGenerator<Row[]> => {
    const found: Row[] = [];
    const parse = parser(({ name }, row) => name === table.name && found.push(row));
    const take = (piece: string, last: boolean): Row[] => {
      parse(piece, last);
      return found.splice(0);
    };
    return parsedRows(from, decoding, take);
  };
  return {
    ...chosen,
    top: await firstRows(rows(source), read.headerRow),
    all: () => rows(withProgress(source, survey.bytes)),
  };
}
