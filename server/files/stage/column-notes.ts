import type { Notice } from "../../db/types/run";
import type { Question } from "../../db/types/upload";
import type { Remark } from "../cells/reader";
import type { ColumnLoad } from "./copy-text";

const STYLE_WORDS: Record<string, string> = {
  point: "with a decimal point (1,234.50)",
  comma: "with a decimal comma (1.234,50)",
  "day-first": "day first (25/04/2026)",
  "month-first": "month first (04/25/2026)",
  "year-first": "year first (26/04/25)",
};

const REMARKS: Record<Remark, ["info" | "warning", string]> = {
  guarded: ["info", "an apostrophe before =, +, - or @ is taken off, since exports add it to keep text from being run"],
  "short-year": ["warning", "years have two digits. 00 to 29 are read as 2000 to 2029, and the others as 1930 to 1999"],
  "clock-change": [
    "warning",
    "a time falls where its zone's clocks change, so it occurs twice or not at all. It is read as standard time",
  ],
  exponent: ["warning", "a cell looks like a long number that Excel has rounded. It is taken as written"],
};

/** What to ask where a column reads in two ways and nothing tells which. */
export function styleQuestion({ option, style, evidence, header }: ColumnLoad, secret: boolean): Question | null {
  if (!option || style || !evidence.doubt) return null;
  const { line, text } = evidence.doubt;
  const short = /^\d\d?\D\d\d?\D\d\d\b/.test(text) ? ["year-first"] : [];
  const styles = option === "decimal" ? ["point", "comma"] : ["day-first", "month-first", ...short];
  return {
    option,
    header,
    message:
      `${secret ? "The cell" : `"${text}"`} on line ${line} of column "${header}" is a ` +
      `${option === "dates" ? "date" : "number"} that can be read in more than one way, and no other cell tells which.`,
    choices: styles.map((value) => ({ value, label: `Read it ${STYLE_WORDS[value]}` })),
  };
}

export function columnNotices({ header, remarks, style, evidence }: ColumnLoad): Notice[] {
  const notices = [...remarks].map(([code, line]): Notice => {
    const [level, words] = REMARKS[code];
    return { level, code, message: `In "${header}", first on line ${line}, ${words}.` };
  });
  if (!style || !evidence.doubt) return notices;
  return [...notices, { level: "info", code: "cell-style", message: `"${header}" is read ${STYLE_WORDS[style]}.` }];
}
