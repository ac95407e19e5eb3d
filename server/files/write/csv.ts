import { STARTS_AS_FORMULA } from "../read/formula-guard";

const NUMBER = /^-\d[\d.,]*(?:e[+-]\d+)?$/;

/** Tells Excel that the file is UTF-8. */
export const CSV_START = "\ufeff";

function csvCell(value: string | null): string {
  if (value === null) return "";
  const text = STARTS_AS_FORMULA.test(value) && !NUMBER.test(value) ? `'${value}` : value;
  return /^$|^\s|\s$|[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** NULL is nothing and the empty string is `""`. What a spreadsheet would run gets an apostrophe before it. */
export function csvLine(values: readonly (string | null)[]): string {
  return `${values.map(csvCell).join(",")}\r\n`;
}
