import type { TableRule } from "../db/schema/rules";
import { name } from "../sql/fragment";
import { tableId } from "./lookup";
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
    if (column.generated === null) continue;
    const words = new Set(column.generated.match(/"(?:[^"]|"")+"|[\w$]+/g));
    const sources = table.columns.filter((other) => words.has(name(other.name).text));
    column.masked ||= sources.some((source) => source.masked);
    column.audited &&= sources.every((source) => source.audited);
  }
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
      const parts = all.filter((table) => table.partitionOf && tableId(table.partitionOf) === tableId(origin));
      // A partition's rows can also be reached through its table.
      const root = origin.partitionOf && tables.get(tableId(origin.partitionOf));
      for (const table of [origin, ...parts, ...(root ? [root] : [])]) applyRule(table, rule, origin);
    }
  }
  for (const table of all) spreadToGenerated(table);
  for (const table of all) {
    if (table.reads.some((read) => showsSecrets(tables.get(tableId(read))))) table.access = "hidden";
    const chosen = table.columns.find((column) => column.name === table.displayColumn);
    if (!chosen || chosen.masked || !chosen.privileges.select) table.displayColumn = guessDisplayColumn(table);
  }
}
