import { hasContent } from "./header";
import type { Merge } from "./sheet-facts";
import { COLUMNS } from "./sheet-values";
import type { CellKind, CellNote, Row } from "./source";

/** A merge that has begun, with what its first cell holds. */
interface Begun {
  merge: Merge;
  cell: string | null;
  kind?: CellKind;
  note: CellNote;
}

const ACROSS: CellNote = { merged: "across" };

/**
 * Gives a function that applies a sheet's merges to its rows, which must come in order, and says how many cells that
 * touched. A row that holds nothing of its own stays empty: it is only the lower part of a taller line.
 */
export function merger(merges: Merge[]): (row: Row) => number {
  let begun: Begun[] = [];
  // A merge may reach to the sheet's last column, and is noted only as far as any row does.
  let [next, widest] = [0, 26];
  return (row) => {
    const { line, cells, kinds = [] } = row;
    widest = Math.max(widest, cells.length);
    if (begun.length > 0) begun = begun.filter(({ merge }) => merge.bottom >= line);
    for (let merge = merges[next]; merge && merge.top <= line; merge = merges[++next]) {
      const cell = merge.top === line ? (cells[merge.left] ?? null) : null;
      const note: CellNote = { ...row.notes?.[merge.left], merged: "down" };
      if (merge.bottom >= line) begun.push({ merge, cell, kind: kinds[merge.left], note });
    }
    if (begun.length === 0) return 0;

    let touched = begun.length;
    const notes = row.notes ?? [];
    for (const { merge } of begun) {
      const [from, to] = [merge.top === line ? merge.left + 1 : merge.left, merge.right + 1];
      cells.fill(null, from, to);
      kinds.fill(undefined, from, to);
      notes.fill(undefined, from, to);
      touched += Math.max(0, Math.min(to, widest) - from);
      if (touched > 4 * COLUMNS) throw new Error("Its merged cells overlap.");
    }
    if (!hasContent(row)) return touched;
    for (const { merge, cell, kind, note } of begun) {
      if (cell === null || (merge.once && merge.top < line)) continue;
      for (let at = merge.left + 1; at <= merge.right && at < widest; at++) notes[at] = ACROSS;
      if (merge.top === line) continue;
      while (cells.length < merge.left) cells.push(null);
      [cells[merge.left], kinds[merge.left], notes[merge.left]] = [cell, kind, note];
    }
    if (notes.length > 0) row.notes = notes;
    return touched;
  };
}
