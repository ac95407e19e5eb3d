import { Refusal } from "../../kernel/refusal";
import { FILE_LIMITS } from "../../plan/import-options";
import type { TextParser } from "./decode";
import { lineBreaks, tooLong, tooWide } from "./line-limits";
import type { Row } from "./source";

export interface Dialect {
  separator: string;
  padded: boolean;
}

const [QUOTE, SPACE, LF, CR] = [34, 32, 10, 13];
/** DOS programs end a file with it. */
const END_MARK = 0x1a;
const { lineCharacters, lineCells } = FILE_LIMITS;

/**
 * Counts lines as an editor does, and marks a damaged row rather than stopping at it. csv-parse takes three times as
 * long. The faster libraries know one kind of line end in a file, and cannot tell `""` from nothing.
 */
export function csvParser({ separator, padded }: Dialect): TextParser {
  const SEPARATOR = separator.charCodeAt(0);
  let text = "";
  let line = 1;
  let retryAt = 0;
  /** What must come before the unfinished row can end. */
  let awaited: RegExp | null = null;

  const cellEnd = (from: number): number => {
    let at = from;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SEPARATOR || code === LF || code === CR) break;
    }
    return at;
  };

  /** Returns where the next row starts, or -1 if the text ends before this one does. */
  const readRow = (start: number, last: boolean, rows: Row[]): number => {
    const row: Row = { line, cells: [] };
    let breaks = 0;
    let at = start;
    while (text.charCodeAt(at) === END_MARK) at++;
    for (; ; at++) {
      if (padded && at > start) while (text.charCodeAt(at) === SPACE) at++;
      if (text.charCodeAt(at) === QUOTE) {
        let close = text.indexOf('"', at + 1);
        while (close >= 0 && text.charCodeAt(close + 1) === QUOTE) close = text.indexOf('"', close + 2);
        if (close < 0 && text.length - start > lineCharacters) throw tooLong(line, " Is a quote on it never closed?");
        if (close - start > lineCharacters) throw tooLong(line);
        if (close < 0 && last) throw unclosed(line + breaks);
        if (close < 0) {
          awaited = /"/;
          return -1;
        }
        const inside = text.slice(at + 1, close);
        const spanned = lineBreaks(inside);
        const end = cellEnd(close + 1);
        breaks += spanned;
        if (end === close + 1 || text.slice(close + 1, end).trim() === "") {
          row.cells.push(inside.includes('"') ? inside.replaceAll('""', '"') : inside);
        } else {
          row.cells.push(text.slice(at, end));
          // Tab-separated text is often written with no quoting at all.
          if (separator !== "\t" || spanned > 0 || inside.includes("\t")) {
            const where = spanned > 0 ? ` on line ${line + breaks}` : "";
            row.fault = `Text follows a closing quote${where}. Write a quote inside a cell as two quotes.`;
          }
        }
        at = end;
      } else {
        const end = cellEnd(at);
        row.cells.push(end === at ? null : text.slice(at, end));
        at = end;
      }
      if (text.charCodeAt(at) !== SEPARATOR) break;
      if (row.cells.length === lineCells) throw tooWide(line);
    }
    if (at - start > lineCharacters) throw tooLong(line);
    if (!last && at >= text.length - (text.charCodeAt(at) === CR ? 1 : 0)) return -1;
    rows.push(row);
    line += breaks + 1;
    return at + (text.charCodeAt(at) === CR && text.charCodeAt(at + 1) === LF ? 2 : 1);
  };

  return (piece, last) => {
    text += piece;
    const rows: Row[] = [];
    if (awaited?.test(piece)) awaited = null;
    if (!last && text.length <= lineCharacters && (awaited || text.length < retryAt)) return rows;
    awaited = /[\r\n]/;
    let end = text.length;
    while (last && text.charCodeAt(end - 1) === END_MARK) end--;
    text = text.slice(0, end);
    let start = 0;
    while (start < text.length) {
      const next = readRow(start, last, rows);
      if (next < 0) break;
      start = next;
    }
    text = text.slice(start);
    // A long row is not read anew for each piece, nor so seldom that a great many short ones pile up behind it.
    retryAt = Math.min(text.length * 2, text.length + lineCharacters / 16);
    return rows;
  };
}

function unclosed(line: number): Refusal {
  return new Refusal("unreadable-file", `A quote that opens on line ${line} is never closed.`);
}
