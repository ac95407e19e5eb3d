import { findColumn, tableId } from "../../catalog/lookup";
import type { Column, ForeignKey, Table } from "../../catalog/types";
import { tableNow } from "../../journal/current-tables";
import { type Sql, sql } from "../../kernel/fragment";
import { withoutInheritors } from "../../sql/planned";
import { references } from "../../sql/references";
import { columnOf } from "../../sql/scope";
import type { Source, UndoContext } from "./source";

export interface Parent {
  key: ForeignKey;
  table: Table;
  /** The key's columns in the child. */
  columns: Column[];
}

function seesAllOf(table: Table): boolean {
  return table.privileges.select && table.columns.every((column) => column.privileges.select) && !table.rowSecurity;
}

/** The foreign keys whose parents can be looked for beforehand. The database checks the others when it runs. */
export function parentsOf({ catalog, sections }: UndoContext, { table, first }: Source): Parent[] {
  return table.foreignKeys.flatMap((key) => {
    const parent = catalog.tables.get(tableId(key.parent));
    if (!parent || key.ofPartition || !key.checked || !seesAllOf(parent)) return [];
    // With a deferred key the run may have removed the parent first, so that it comes back after its children.
    const comesLater =
      key.deferrable && sections.some((each) => each.step < first.step && tableNow(catalog, each) === parent);
    return comesLater ? [] : [{ key, table: parent, columns: key.columns.map((name) => findColumn(table, name)) }];
  });
}

export function parentExists({ key, table }: Parent, values: Sql[]): Sql {
  const same = references(
    key,
    key.parentColumns.map((name) => columnOf("parent", name)),
    values,
  );
  return sql`EXISTS (SELECT FROM ${withoutInheritors(table)} AS parent WHERE ${same})`;
}
