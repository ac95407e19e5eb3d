import { findColumn, tableId } from "./lookup";
import { type Holder, isDoubtful, type Reach, reachOfRules } from "./rule-reach";
import type { Catalog, Column, Table } from "./types";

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

function applyRule(table: Table, { rule, displayColumn }: Reach, held: Holder): void {
  if (table.access !== "hidden" && rule.access !== "changeable") table.access = rule.access;
  table.deletable &&= rule.deletable;
  table.displayColumn = displayColumn ?? table.displayColumn;
  if (isDoubtful(rule, held)) table.underLostRule = true;
  for (const { rule: columnRule, name, sure, own } of held.columns) {
    const column = table.columns.find((each) => each.name === name);
    if (!column) continue;
    column.locked ||= columnRule.locked ?? false;
    column.masked ||= columnRule.masked ?? false;
    column.audited &&= !columnRule.unaudited;
    // To journal the column might store a secret, and not to journal it might lose a value.
    if (columnRule.unaudited && !(sure && held.sure) && table.access === "changeable") table.access = "read-only";
    if (!own) continue;
    column.valueLabels = columnRule.valueLabels ?? column.valueLabels;
    column.format = columnRule.format ?? column.format;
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

export function applyRules(catalog: Catalog): void {
  const { tables } = catalog;
  const all = [...tables.values()];
  for (const reach of reachOfRules(catalog)) {
    for (const held of reach.holders) {
      for (const table of [held.table, ...ancestorsAndDescendants(held.table, all)]) applyRule(table, reach, held);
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
