import { type Caller, requireRole } from "../auth/caller";
import { whyUnchangeable } from "../catalog/changeable";
import { loadExpressions } from "../catalog/expressions";
import { currentCatalog } from "../catalog/load";
import { findTable, tableId, visibleTables } from "../catalog/lookup";
import type { Catalog, Column, Table } from "../catalog/types";
import { transaction } from "../db/transaction";
import { databaseFailure } from "../kernel/database-failure";
import type { TableName } from "../plan/types";
import type { TableSummary } from "./types";

/** A masked column's default, expression and labels would each give its values away. */
function shownColumn(column: Column): Column {
  if (!column.masked) return column;
  return {
    ...column,
    default: column.default && { ...column.default, expression: "(masked)" },
    generated: column.generated && "(masked)",
    valueLabels: null,
  };
}

function isShown(catalog: Catalog, name: TableName): boolean {
  const table = catalog.tables.get(tableId(name));
  return table !== undefined && table.access !== "hidden";
}

/** A table as the browser may know it: with no word of hidden tables, and nothing of masked values. */
export function shownTable(catalog: Catalog, table: Table): Table {
  const shown = (name: TableName): boolean => isShown(catalog, name);
  const hiddenNames = (): string[] =>
    [...catalog.tables.values()].filter((other) => other.access === "hidden").map((other) => other.name);
  return {
    ...table,
    columns: table.columns.map(shownColumn),
    partitionOf: table.partitionOf && shown(table.partitionOf) ? table.partitionOf : null,
    foreignKeys: table.foreignKeys.filter((key) => shown(key.parent)),
    referencedBy: table.referencedBy.filter((key) => shown(key.child)),
    reads: table.reads.filter(shown),
    triggers: table.triggers.map((trigger) => ({
      ...trigger,
      // These are words from a function's source, with or without a schema and quotes.
      writes: trigger.writes.filter((written) => {
        const words = written.replaceAll('"', "").toLowerCase();
        return !hiddenNames().some((name) => `.${words}`.endsWith(`.${name.replaceAll('"', "").toLowerCase()}`));
      }),
    })),
    // A policy's text can name any table and any value.
    expressions: undefined,
  };
}

export async function describeTable(caller: Caller, name: TableName): Promise<Table> {
  requireRole(caller.actor, "viewer");
  const catalog = await currentCatalog(caller.database);
  const table = findTable(catalog, name);
  if (!table.expressions && table.columns.some((column) => column.generated)) {
    // While a migration holds the table, it is described without the expressions of its generated columns.
    await transaction(caller.database, { mode: "read", lockTimeoutMs: 200 }, (tx) =>
      loadExpressions(tx, [table]),
    ).catch((error: unknown) => databaseFailure(error)?.code === "55P03" || Promise.reject(error));
  }
  return shownTable(catalog, table);
}

export async function listTables(caller: Caller): Promise<TableSummary[]> {
  requireRole(caller.actor, "viewer");
  const catalog = await currentCatalog(caller.database);
  return visibleTables(catalog).map(({ schema, name, kind, estimate, comment, partitionOf, access }) => ({
    schema,
    name,
    kind,
    estimate,
    comment,
    partitionOf: partitionOf && isShown(catalog, partitionOf) ? partitionOf : null,
    access,
  }));
}

/** Why neither an update nor a delete can change this table, or null if one can. */
export function whyReadOnly(table: Table): string | null {
  return whyUnchangeable(table, "delete") && whyUnchangeable(table, "update");
}
