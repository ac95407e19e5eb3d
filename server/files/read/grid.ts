import { FILE_LIMITS } from "../../plan/import-options";
import { tooWide } from "./line-limits";
import type { CellKind, CellNote, Row } from "./source";

export interface GridCell {
  text: string | null;
  kind?: CellKind;
  note?: CellNote;
}

export interface Grid {
  /** The number of the last row that was started. */
  line: number;
  startRow(line: number): Row;
  nextColumn(): number;
  /** Puts a cell in the given column, or in the next that is free. It covers as many columns and rows. */
  add(cell: GridCell, columns: number, rows: number, column?: number): void;
  /** No cell from above reaches further down. */
  endMerges(): void;
}

const COVERED: GridCell = { text: null, note: { merged: "across" } };

/** Lays out the cells of a web page or XML, which leave out the places that a merged cell covers. */
export function grid(): Grid {
  let merges: { from: number; to: number; lastLine: number; cell: GridCell }[] = [];
  let row: Row = { line: 0, cells: [] };
  let next = 0;

  const put = (at: number, { text, kind, note }: GridCell): void => {
    if (at >= FILE_LIMITS.lineCells) throw tooWide(row.line);
    if (row.notes?.[at]?.merged) row.fault = "Two of its merged cells overlap.";
    while (row.cells.length < at) row.cells.push(null);
    row.cells[at] = text;
    if (kind && row.kinds) row.kinds[at] = kind;
    if (!note) return;
    row.notes ??= [];
    row.notes[at] = note;
  };
  const cover = (from: number, to: number): void => {
    for (let at = from + 1; at < to; at++) put(at, COVERED);
  };

  const nextColumn = (): number => {
    while (row.notes?.[next]?.merged) next++;
    return next;
  };

  return {
    nextColumn,
    get line() {
      return row.line;
    },
    startRow(line) {
      [row, next] = [{ line, cells: [], kinds: [] }, 0];
      merges = merges.filter(({ lastLine }) => lastLine >= line);
      for (const { from, to, cell } of merges) {
        put(from, { ...cell, note: { ...cell.note, merged: "down" } });
        cover(from, to);
      }
      return row;
    },
    add(cell, columns, rows, column) {
      if (column !== undefined && column < next) row.fault = "Its cells are out of order.";
      else next = column ?? nextColumn();
      put(next, cell);
      cover(next, next + columns);
      if (rows > 1 && !row.fault) merges.push({ from: next, to: next + columns, lastLine: row.line + rows - 1, cell });
      next += columns;
    },
    endMerges() {
      merges = [];
    },
  };
}
