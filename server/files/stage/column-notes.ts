import type { Notice } from "../../db/types/run";
import type { NoticeCode } from "../../kernel/error-codes";
import type { Remark } from "../cells/reader";
import type { ColumnLoad } from "./column-load";

const REMARKS: Record<Remark, ["info" | "warning", NoticeCode, string]> = {
  guarded: [
    "info",
    "guarded",
    "an apostrophe before =, +, - or @ is taken off, since exports add it to keep text from being run",
  ],
  "short-year": [
    "warning",
    "short-year",
    "years have two digits. 00 to 29 are read as 2000 to 2029, and the others as 1930 to 1999",
  ],
  "clock-change": [
    "warning",
    "clock-change",
    "a time falls where its zone's clocks change, so it occurs twice or not at all. It is read as standard time",
  ],
  exponent: [
    "warning",
    "exponent",
    "a cell looks like a long number that a spreadsheet has rounded. It is taken as written",
  ],
  "letters-lost": [
    "warning",
    "file-doubt",
    "a cell holds the replacement character: an earlier save in the wrong encoding has lost a letter there",
  ],
  "merged-across": ["warning", "file-doubt", "a cell is merged with the one to its left. It is read as empty"],
  "bare-cents": [
    "warning",
    "file-doubt",
    "a number has a dash and no digit before its comma. It is read as negative; write 0,50 if the dash means no whole units",
  ],
};

/** What is worth knowing about a column, and has no other answer than to correct the file. */
export function columnNotices({ header, index, identifies, context }: ColumnLoad, hidden: number[] = []): Notice[] {
  const notices = [...context.remarks].map(([remark, line]): Notice => {
    const [level, code, words] = REMARKS[remark];
    return { level, code, message: `In "${header}", first on line ${line}, ${words}.` };
  });
  const { votes } = context.evidence;
  if ((votes.get("zero-filled") ?? 0) >= 3 && !votes.has("long-id")) {
    const message = `In "${header}", every long id has only zeros after its fifteenth digit, as when a spreadsheet has rounded it. They are taken as written.`;
    notices.push({ level: "warning", code: "exponent", message });
  }
  if (hidden.includes(index) && !identifies) {
    const message = `The column "${header}" is hidden in the sheet, and is imported all the same.`;
    notices.push({ level: "warning", code: "file-doubt", message });
  }
  return notices;
}
