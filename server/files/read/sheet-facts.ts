import { isRefusal } from "../../kernel/refusal";
import { COLUMNS, cellRange, type Range, unescapeCellText } from "./sheet-values";
import type { Workbook } from "./workbook";
import { keep, readPart, readXml, relations } from "./workbook-archive";
import { isTrue, unescapeXml } from "./xml";

/** What Excel calls a table. Its names are in lower case. */
export interface SheetTable extends Range {
  name: string;
  columns: string[];
  /** How many of its last lines are totals. */
  totals: number;
}

/** With `once`, its value stays on its first line. */
export type Merge = Range & { once?: boolean };

/** What a sheet says outside its cells, mostly after them. */
export interface SheetFacts {
  /** In the order of their first lines. */
  merges: Merge[];
  tables: SheetTable[];
  /** By column, 1 or 0. */
  hiddenColumns: Uint8Array;
  calculation?: Workbook["calculation"];
}

type Pieces = AsyncGenerator<[string, number]>;

/** Passes over the cells by a search for their end, which is many times quicker than parsing them. */
async function* withoutCells(pieces: Pieces): Pieces {
  let place: "before" | "within" | "after" = "before";
  let last = "";
  for await (let [text, bytes] of pieces) {
    const start: RegExpExecArray | null = place === "before" ? /<(\w{1,30}:)?sheetData\s*>/.exec(last + text) : null;
    if (start) {
      const end: number = start.index + start[0].length - last.length;
      yield [text.slice(0, end), bytes];
      [place, text, last] = ["within", text.slice(end), ""];
    }
    const seen = last + text;
    last = seen.slice(-50);
    if (place !== "within") yield [text, bytes];
    else if (seen.includes("sheetData")) {
      const end = seen.search(/<\/(\w{1,30}:)?sheetData/);
      if (end < 0) continue;
      place = "after";
      yield [seen.slice(end), bytes];
    }
  }
}

async function ownFacts(book: Workbook, pieces: Pieces): Promise<Omit<SheetFacts, "tables">> {
  const merges: Merge[] = [];
  const hiddenColumns = new Uint8Array(COLUMNS);
  let { calculation } = book;
  await readXml(book, pieces, {
    open(name, attributes) {
      if (name === "sheetCalcPr" && isTrue(attributes().fullCalcOnLoad)) calculation = "pending";
      if (name === "col") {
        const { min, max = min, hidden, width = "" } = attributes();
        if (isTrue(hidden) || Number.parseFloat(width) === 0) hiddenColumns.fill(1, Number(min) - 1, Number(max));
      }
      const range = name === "mergeCell" && cellRange(attributes().ref);
      if (range) keep(book, merges, range, "merged cells");
    },
  });
  return {
    merges: merges.sort((a, b) => a.top - b.top),
    hiddenColumns,
    calculation,
  };
}

async function readTables(book: Workbook, part: string): Promise<SheetTable[]> {
  const tables: SheetTable[] = [];
  const plain = (name = ""): string => unescapeCellText(unescapeXml(name)).toLowerCase();
  const related = (await relations(book, part)).filter(({ type }) => type === "table");
  for (const each of new Set(related.map((relation) => relation.part))) {
    let table: SheetTable | undefined;
    await readPart(book, each, {
      open(element, attributes) {
        const { ref, name, displayName = name, totalsRowCount } = attributes();
        const range = element === "table" && cellRange(ref);
        if (range) table = { ...range, name: plain(displayName), columns: [], totals: Number(totalsRowCount) || 0 };
        if (element === "tableColumn" && table && table.columns.length < COLUMNS) table.columns.push(plain(name));
      },
    });
    if (table) tables.push(table);
  }
  return tables;
}

export async function sheetFacts(book: Workbook, part: string): Promise<SheetFacts> {
  // The search is misled by a cell that quotes the end tag in CDATA, and what follows is then not well-formed.
  const own = await ownFacts(book, withoutCells(book.pieces(part))).catch((error: unknown) =>
    isRefusal(error) && error.problem.code === "unreadable-file"
      ? ownFacts(book, book.pieces(part))
      : Promise.reject(error),
  );
  return { ...own, tables: await readTables(book, part) };
}
