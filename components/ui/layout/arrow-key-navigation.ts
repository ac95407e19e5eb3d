import type { KeyboardEvent } from "react";

const CONTROLS = "a[href], button:not(:disabled)";

/** For a table: ↑ and ↓ go to the same control in the nearest row that has one, where Tab would visit every cell. */
export function moveBetweenRows(event: KeyboardEvent<HTMLTableElement>): void {
  const { key, currentTarget: table } = event;
  if (event.defaultPrevented || (key !== "ArrowDown" && key !== "ArrowUp")) return;
  const control = event.target as HTMLElement;
  const cell = control.closest<HTMLTableCellElement>("td, th");
  // React also passes on the keys of a dialog that was opened from a cell.
  if (!control.matches(CONTROLS) || !cell || !table.contains(cell)) return;
  const position = [...cell.querySelectorAll(CONTROLS)].indexOf(control);
  const rows = [...table.rows];
  const at = rows.indexOf(cell.parentElement as HTMLTableRowElement);
  for (const row of key === "ArrowDown" ? rows.slice(at + 1) : rows.slice(0, at).reverse()) {
    const controls = [...(row.cells[cell.cellIndex]?.querySelectorAll<HTMLElement>(CONTROLS) ?? [])];
    const next = controls[position] ?? controls.at(-1);
    if (!next) continue;
    event.preventDefault();
    next.focus();
    return;
  }
}
