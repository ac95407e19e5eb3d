/** Spreadsheets run text that starts so. Apostrophes before it count too, so that the guard can be taken off again. */
const FORMULA = /^'*[=+\-@\t\r]/;
const NUMBER = /^-\d[\d.,]*(?:e[+-]\d+)?$/;

/** Tells Excel that the file is UTF-8. */
export const CSV_START = "\ufeff";

export function isGuarded(text: string): boolean {
  return text.charCodeAt(0) === 39 && FORMULA.test(text);
}

export function unguarded(text: string): string {
  return isGuarded(text) ? text.slice(1) : text;
}

function csvCell(value: string | null): string {
  if (value === null) return "";
  const text = FORMULA.test(value) && !NUMBER.test(value) ? `'${value}` : value;
  return /^$|^\s|\s$|[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** NULL is nothing and the empty string is `""`. What a spreadsheet would run gets an apostrophe before it. */
export function csvLine(values: readonly (string | null)[]): string {
  return `${values.map(csvCell).join(",")}\r\n`;
}
