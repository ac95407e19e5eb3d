import type { Catalog } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { describeColumns } from "../../diffs/labels";
import type { DiffColumn } from "../../diffs/types";
import type { Cell } from "../../plan/types";
import type { ShownColumn, ShownSection } from "../shown-section";

/** The columns of a page, with parents' names and an admin's labels for the values on it. */
export async function diffColumns(
  tx: Transaction,
  catalog: Catalog,
  table: ShownSection["current"],
  wanted: { column: ShownColumn; values: Cell[] }[],
): Promise<DiffColumn[]> {
  const describable = wanted.flatMap(({ column: { current, withheld }, values }) =>
    current && !withheld ? [{ column: current, values }] : [],
  );
  const described = table ? await describeColumns(tx, catalog, table, describable) : [];
  return wanted.map(({ column: { name, type, family, withheld, current } }) => ({
    ...described[describable.findIndex(({ column }) => column === current)],
    name: current?.name ?? name,
    type,
    family,
    withheld,
  }));
}

/** Withheld cells become NULL, but for an update's new value, which says only whether it differs from the old. */
export function shownCells(columns: ShownColumn[], cells: Cell[], old?: Cell[]): Cell[] {
  return cells.map((cell, index) => {
    if (!columns[index]?.withheld) return cell;
    return old && old[index] !== cell ? "changed" : null;
  });
}
