import { tableId } from "../catalog/lookup";
import type { Catalog, Column, ForeignKey, Table } from "../catalog/types";
import { isReadable } from "./reading";

export interface Parent {
  foreignKey: ForeignKey;
  table: Table;
  /** The column that the foreign key points at. */
  column: Column;
  /** The column that names its rows, if there is one that may be shown. */
  display: Column | undefined;
}

/** Where a column's own foreign key leads, unless that is hidden or masked. */
export function parentOf(catalog: Catalog, child: Table, column: Column): Parent | undefined {
  for (const foreignKey of child.foreignKeys) {
    if (foreignKey.columns.length !== 1 || foreignKey.columns[0] !== column.name) continue;
    const table = catalog.tables.get(tableId(foreignKey.parent));
    if (!table || table.access === "hidden") continue;
    const readable = (name?: string | null): Column | undefined =>
      table.columns.find((each) => each.name === name && isReadable(each));
    const target = readable(foreignKey.parentColumns[0]);
    const display = readable(table.displayColumn);
    if (target) return { foreignKey, table, column: target, display: display === target ? undefined : display };
  }
  return undefined;
}
