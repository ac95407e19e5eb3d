import type { Question } from "@/server/db/types/upload";

/** What each kind of question is about, in the order in which they are shown. */
export const TOPICS: Record<Question["option"], string> = {
  encoding: "Encoding",
  sheet: "Which part to read",
  hidden: "Hidden rows",
  repeatedHeaders: "Repeated headers",
  totals: "Totals",
  formulas: "Formulas",
  merged: "Merged cells",
  formats: "Number format",
  decimal: "Decimal mark",
  dates: "Order of dates",
  percent: "Percentages",
  currency: "Currency",
  footnotes: "Footnote marks",
  noValue: "Words for no value",
  nonFinite: "NaN and infinities",
  errors: "Spreadsheet errors",
  garbled: "Garbled letters",
  list: "Lists",
  lineEnds: "Line endings",
  nearKeys: "Keys that nearly match",
};
