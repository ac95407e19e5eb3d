import { type PlanPath, Refusal } from "../kernel/refusal";
import type { Action, TableName } from "../plan/types";
import type { Catalog, Column, Expressions, ForeignKey, Table, Trigger } from "./types";

export function tableId(table: TableName): string {
  return JSON.stringify([table.schema, table.name]);
}

/** A table's name for people. */
export function tableLabel(table: TableName): string {
  return table.schema === "public" ? table.name : `${table.schema}.${table.name}`;
}

/** Only the name, for what is sent or stored. */
export function nameOf({ schema, name }: TableName): TableName {
  return { schema, name };
}

export const HIDDEN_TABLE: TableName = { schema: "public", name: "a hidden table" };

/** For a message about a table that a cascade or a trigger leads to, which may be hidden. */
export function shownLabel(table: Table): string {
  return tableLabel(table.access === "hidden" ? HIDDEN_TABLE : table);
}

export function visibleTables(catalog: Catalog): Table[] {
  return [...catalog.tables.values()].filter((table) => table.access !== "hidden");
}

export function lostRuleWords(table: Table): string {
  return `A rule that has lost its table or column holds for ${tableLabel(table)}, until an admin says in Settings where it belongs.`;
}

/** A hidden table gets the same answer as a missing one. */
export function findTable(catalog: Catalog, name: TableName, path?: PlanPath): Table {
  const table = catalog.tables.get(tableId(name));
  if (table && table.access !== "hidden") return table;
  if (table?.underLostRule) throw new Refusal("name-lost", lostRuleWords(table), { path });
  const near = visibleTables(catalog).find((other) => other.name.toLowerCase() === name.name.toLowerCase());
  const hint = near ? ` Did you mean "${near.name}" in schema "${near.schema}"?` : "";
  throw new Refusal("unknown-table", `There is no table "${name.name}" in schema "${name.schema}".${hint}`, { path });
}

export function findColumn(table: Table, name: string, path?: PlanPath): Column {
  const column = table.columns.find((candidate) => candidate.name === name);
  if (column) return column;
  const near = table.columns.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  const hint = near ? ` Did you mean "${near.name}"?` : "";
  throw new Refusal("unknown-column", `${tableLabel(table)} has no column "${name}".${hint}`, { path });
}

/** A column whose values may be shown, compared, sorted or copied. */
export function readableColumn(table: Table, name: string, path?: PlanPath): Column {
  const column = findColumn(table, name, path);
  if (!column.masked) return column;
  throw new Refusal("masked-column", `${tableLabel(table)}.${name} is masked, so its values cannot be used.`, { path });
}

export function keyColumns(table: Table): Column[] {
  return table.key.map((name) => findColumn(table, name));
}

function named(keys: ForeignKey[], name: string): ForeignKey[] {
  const byName = keys.filter((key) => key.name === name);
  return byName.length > 0 ? byName : keys.filter((key) => key.columns.length === 1 && key.columns[0] === name);
}

/** Partitions repeat their table's keys under other names. */
function distinct(keys: ForeignKey[]): ForeignKey[] {
  const ends = (key: ForeignKey): string => JSON.stringify([key.child, key.columns, key.parent, key.parentColumns]);
  return [...new Map(keys.map((key) => [ends(key), key])).values()];
}

/** The foreign key of `table` that has this name, or this as its only column. */
export function findParentKey(table: Table, name: string, path?: PlanPath): ForeignKey {
  const [key, ...others] = distinct(named(table.foreignKeys, name));
  if (!key) throw new Refusal("unknown-relation", `${tableLabel(table)} has no foreign key "${name}".`, { path });
  if (others.length === 0) return key;
  const names = [key, ...others].map((each) => each.name).join(", ");
  throw new Refusal("ambiguous-relation", `"${name}" has several foreign keys. Name one of: ${names}.`, { path });
}

/** The foreign key by which a child table points at `table`. */
export function findChildKey(
  table: Table,
  child: { name: string; schema?: string; by?: string },
  path?: PlanPath,
): ForeignKey {
  const anywhere = table.referencedBy.filter((key) => key.child.name === child.name);
  const inSchema = anywhere.filter((key) => key.child.schema === (child.schema ?? table.schema));
  const keys = child.schema !== undefined || inSchema.length > 0 ? inSchema : anywhere;
  const [key, ...others] = distinct(child.by === undefined ? keys : named(keys, child.by));
  if (!key) {
    const which = child.by === undefined ? "" : ` "${child.by}"`;
    const message = `No table "${child.name}" has a foreign key${which} to ${tableLabel(table)}.`;
    throw new Refusal("unknown-relation", message, { path });
  }
  if (others.length === 0) return key;
  const names = [key, ...others].map((each) => (each.columns.length === 1 ? each.columns[0] : each.name)).join(", ");
  const message = `${child.name} has several foreign keys to ${tableLabel(table)}. Choose one with "by": ${names}.`;
  throw new Refusal("ambiguous-relation", message, { path });
}

export function distinctTables(tables: TableName[]): TableName[] {
  return [...new Map(tables.map(({ schema, name }) => [tableId({ schema, name }), { schema, name }])).values()];
}

/** The partitioned table that it is a partition of, or else itself. */
export function partitionRoot(catalog: Catalog, table: Table): Table {
  return (table.partitionOf && catalog.tables.get(tableId(table.partitionOf))) ?? table;
}

/** Whether setting these columns may move a row to another partition. What it is partitioned by is part of its key. */
export function mayMoveRows(table: Table, columns: ReadonlySet<string>): boolean {
  return table.kind === "partitioned" && (table.key.length === 0 || table.key.some((column) => columns.has(column)));
}

/** The triggers that fire when these columns of a table are written. A row that moves is deleted and inserted. */
export function firing(table: Table, action: Action, columns: ReadonlySet<string> = new Set()): Trigger[] {
  const moves = action === "update" && mayMoveRows(table, columns);
  return table.triggers.filter(
    (trigger) =>
      (moves && trigger.eachRow && trigger.events.some((event) => event !== "update")) ||
      (trigger.events.includes(action) &&
        (action !== "update" || trigger.columns.length === 0 || trigger.columns.some((column) => columns.has(column)))),
  );
}

/** Whether a trigger's source seems to write this table. */
export function seemsToWrite({ writes }: Trigger, table: Table): boolean {
  const names = [table, ...table.ancestors].map(({ name }) => name.toLowerCase());
  return writes.some((written) => names.some((name) => `.${written.toLowerCase()}`.endsWith(`.${name}`)));
}

/** `loadExpressions` must have been given the table. */
export function expressionsOf(table: Table): Expressions {
  if (!table.expressions) throw new Error(`The expressions of ${tableLabel(table)} have not been read.`);
  return table.expressions;
}

/** A query has at most 1,664 columns, so the old and new values of all of this table's would not fit in one. */
export function isWide(table: Table): boolean {
  return table.columns.length > 700;
}
