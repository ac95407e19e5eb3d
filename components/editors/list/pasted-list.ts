/** A cell as spreadsheets copy it: quoted only where it holds a line break, a tab or a quote. */
const CELL = /"((?:[^"]|"")*)"(?=[\t\r\n]|$)|[^\t\r\n]*/y;

/** The cells of a column, or a row, copied from a spreadsheet. Empty ones are dropped; spaces are kept. */
export function pastedCells(text: string): string[] {
  const cells: string[] = [];
  for (let at = 0; at < text.length; at++) {
    CELL.lastIndex = at;
    const [found = "", quoted] = CELL.exec(text) ?? [];
    const cell = quoted !== undefined && /[\t\r\n"]/.test(quoted) ? quoted.replaceAll('""', '"') : found;
    if (cell !== "") cells.push(cell);
    at += found.length;
  }
  return cells;
}

/** The reverse of `pastedCells`. */
export function cellsText(cells: string[]): string {
  return cells.map((cell) => (/[\t\r\n"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join("\n");
}

/** Ids on one line: `3, 17, 204`. What could be one number with its thousands marked, `3,204`, is left whole. */
export function commaParts(text: string): string[] {
  if (/^\s*-?\d{1,3}(?:,\d{3})+\s*$/.test(text)) return [text];
  return text.split(/[,;]/).flatMap((part) => part.trim() || []);
}
