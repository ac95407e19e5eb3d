import type { Question } from "../../db/types/upload";
import { looseName, type ReadOptions } from "../../plan/import-options";
import { isSecret } from "../cells/readers";
import type { OpenFile } from "../read/layout";
import { isBlank, type Row } from "../read/source";
import { type ColumnLoad, excerpt, type Seen, see, together } from "./column-load";
import { andMore } from "./question";
import { type TotalSign, totalFinder } from "./totals";

/** Tells the lines of data from those that the person did not see, or did not mean as data. */
export interface LineSorter {
  /** Each line in turn. */
  setsAside(row: Row, last: boolean): boolean;
  /** Once all have been seen. */
  questions(): Question[];
}

type Option = "hidden" | "totals" | "repeatedHeaders";

type Kind = "hidden" | TotalSign | "otherHeader" | "header";

/** The first of an option's that is seen gives its question. `value` is taken until the step says. */
const KINDS: Record<Kind, { option: Option; says: string; value?: string }> = {
  hidden: { option: "hidden", says: "is hidden in the sheet, by a filter or by hand." },
  total: { option: "totals", says: "is a total of the lines above it.", value: "skip" },
  likeTotal: { option: "totals", says: "looks like a total of the other lines.", value: "read" },
  note: { option: "totals", says: "has a single cell, and looks like a note or a heading.", value: "read" },
  otherHeader: {
    option: "repeatedHeaders",
    says: "looks like another header, with other columns or in another order. If it is, import each part as a file of its own.",
  },
  header: { option: "repeatedHeaders", says: "repeats the header, or a title above it.", value: "skip" },
};

/** Files that are joined end to end leave a byte-order mark before the header, which hides a quote from the parser. */
const spelling = (cell: string | null | undefined): string => looseName(cell ?? "").replace(/^"(.*)"$/, "$1");

function headerFinder({ headers, titles, read }: OpenFile): (row: Row) => "header" | "otherHeader" | null {
  if (read.headerRow === undefined) return () => null;
  const wanted = headers.map(spelling);
  const probes = new Set(headers.flatMap((header) => (header ? header.toLowerCase() : [])));
  // Every line is tried, so a cell's length and first letter rule most out before any text is made.
  const outline = (text: string): number => text.length * 32 + (text.charCodeAt(0) < 128 ? text.charCodeAt(0) % 32 : 0);
  const outlines = new Set(headers.map(outline));
  const isProbe = (cell: string | null | undefined): boolean =>
    !!cell && outlines.has(outline(cell.trim())) && probes.has(cell.trim().toLowerCase());
  const at = headers.findIndex(Boolean);
  const filled = (row: Row): string => row.cells.filter((cell) => !isBlank(cell)).join("\t");
  const titled = new Map(titles.map((title) => [filled(title), title.cells[0]]));
  const titleStarts = new Set(titled.values());

  return (row) => {
    const { cells } = row;
    if (titled.size > 0 && titleStarts.has(cells[0]) && titled.has(filled(row))) return "header";
    if (!isProbe(cells[at]) && !isProbe(cells[at + 1]) && cells[0]?.charCodeAt(0) !== 0xfeff) return null;
    const own = cells.map(spelling);
    if (own.every((cell, index) => cell === (wanted[index] ?? "")) && own.length >= wanted.findLastIndex(Boolean) + 1) {
      return "header";
    }
    const known = new Set(own.filter((cell) => cell && wanted.includes(cell))).size;
    return known >= 2 && known * 3 >= Math.min(own.filter(Boolean).length, probes.size) * 2 ? "otherHeader" : null;
  };
}

export function lineSorter(file: OpenFile, loadings: ColumnLoad[], read: ReadOptions): LineSorter {
  const seen = new Map<Kind, Seen>();
  const [findTotal, headerAgain] = [totalFinder(loadings), headerFinder(file)];
  const skips = (kind: Kind, row: Row): boolean => {
    see(seen, kind, row);
    return (read[KINDS[kind].option] ?? KINDS[kind].value) === "skip";
  };

  const lineText = (row: Row): string | null => {
    const shown = loadings.filter((loading) => !isSecret(loading)).flatMap(({ index }) => row.cells[index] || []);
    return shown.length > 0 ? excerpt(shown.slice(0, 6).join(" · ")) : null;
  };
  const question = (option: Option): Question[] => {
    const kinds = (Object.keys(KINDS) as Kind[]).filter((kind) => KINDS[kind].option === option && seen.has(kind));
    const [kind] = kinds;
    if (!kind) return [];
    const { rows, count } = together(kinds.flatMap((each) => seen.get(each) ?? []));
    const cells = rows.map((row) => ({ line: row.line, text: lineText(row) }));
    const { says, value: usual } = KINDS[kind];
    // Without the other header, the lines below it would go to the wrong columns.
    const offered = kind === "otherHeader" ? ["read"] : ["skip", "read"];
    const given = offered.find((each) => each === read[option]);
    const value = given ?? (kinds.every((each) => KINDS[each].value === usual) ? usual : undefined);
    const them = count === 1 ? "it" : "them";
    return [
      {
        option,
        message: `Line ${cells[0]?.line} ${says}${andMore(count, "line")}`,
        cells,
        count,
        choices: [
          { value: "skip", label: `Leave ${them} out` },
          { value: "read", label: `Read ${them} as data` },
        ].filter((choice) => offered.includes(choice.value)),
        ...(value && { value, state: given ? "answered" : "guessed" }),
      },
    ];
  };

  return {
    setsAside(row, last) {
      const header = headerAgain(row);
      if (header && skips(header, row)) return true;
      if (row.hidden && skips("hidden", row)) return true;
      const total = findTotal(row, last);
      return total !== null && skips(total, row);
    },
    questions() {
      return (["hidden", "totals", "repeatedHeaders"] as const).flatMap(question);
    },
  };
}
