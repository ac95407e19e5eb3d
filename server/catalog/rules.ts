import type { TableRule } from "../db/schema/rules";
import { findColumn, tableId } from "./lookup";
import type { Column, Table } from "./types";

const NAMING = ["name", "title", "fullname", "displayname", "label", "companyname", "username", "email", "lastname"];

/** The column that people most likely know a row by. */
function guessDisplayColumn(table: Table): string | null {
  const squeezed = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, "");
  const texts = table.columns.filter(
    (column) => column.type.family === "text" && !column.masked && column.audited && column.privileges.select,
  );
  const own = squeezed(table.name).replace(/ies$/, "y").replace(/s$/, "");
  for (const wanted of [`${own}name`, ...NAMING, own, "number", "sku", "code"]) {
    const found = texts.find((column) => squeezed(column.name) === wanted);
    if (found) return found.name;
  }
  return texts.find((column) => /(name|title|description)$/.test(squeezed(column.name)))?.name ?? null;
}

function applyRule(table: Table, rule: TableRule, origin: Table): void {
  if (table.access !== "hidden" && rule.access !== "changeable") table.access = rule.access;
  table.deletable &&= rule.deletable;
  table.displayColumn = rule.displayColumn ?? table.displayColumn;
  for (const columnRule of rule.columns) {
    // Numbers are only comparable while the table is the very one that the rule was made for.
    const renamed = origin.oid === rule.tableOid && origin.columns.find((each) => each.number === columnRule.number);
    for (const column of table.columns) {
      if (column.name !== columnRule.name && !(renamed && column.name === renamed.name)) continue;
      column.locked ||= columnRule.locked ?? false;
      column.masked ||= columnRule.masked ?? false;
      column.audited &&= !columnRule.unaudited;
      column.valueLabels = columnRule.valueLabels ?? column.valueLabels;
      column.format = columnRule.format ?? column.format;
    }
  }
}

/** A generated column gives away what it is computed from. */
function spreadToGenerated(table: Table): void {
  for (const column of table.columns) {
    const sources = column.generatedFrom.map((source) => findColumn(table, source));
    column.masked ||= sources.some((source) => source.masked);
    column.audited &&= sources.every((source) => source.audited);
  }
}

/** A foreign key holds its parent's values. */
function spreadToChildren(tables: ReadonlyMap<string, Table>): void {
  const pending = [...tables.values()].filter((table) => table.columns.some((column) => column.masked));
  for (const parent of pending) {
    for (const key of parent.referencedBy) {
      const child = tables.get(tableId(key.child));
      const masked = key.columns.filter((_, at) => findColumn(parent, key.parentColumns[at] ?? "").masked);
      const open = child?.columns.filter((column) => !column.masked && masked.includes(column.name)) ?? [];
      for (const column of open) column.masked = true;
      if (child && open.length > 0) pending.push(child);
    }
  }
}

/** The tables through which some of this one's rows can be reached too. */
function ancestorsAndDescendants(origin: Table, all: Table[]): Table[] {
  const above = (table: Table, other: Table): boolean =>
    table.ancestors.some((name) => tableId(name) === tableId(other));
  return all.filter((table) => above(table, origin) || above(origin, table));
}

function showsSecrets(table: Table | undefined): boolean {
  return table?.access === "hidden" || (table?.columns.some((column: Column) => column.masked) ?? false);
}

/** A rule holds for the table that it was made for, under any later name, and for any table that has its name now. */
export function applyRules(tables: ReadonlyMap<string, Table>, rules: TableRule[]): void {
  const all = [...tables.values()];
  for (const rule of rules) {
    const ruled = all.filter((t) => t.oid === rule.tableOid || (t.schema === rule.schema && t.name === rule.table));
    for (const origin of ruled) {
      for (const table of [origin, ...ancestorsAndDescendants(origin, all)]) applyRule(table, rule, origin);
    }
  }
  spreadToChildren(tables);
  for (const table of all) spreadToGenerated(table);
  for (const table of all) {
    if (table.reads.some((read) => showsSecrets(tables.get(tableId(read))))) table.access = "hidden";
    const chosen = table.columns.find((column) => column.name === table.displayColumn);
    if (!chosen || chosen.masked || !chosen.privileges.select) table.displayColumn = guessDisplayColumn(table);
  }
}
