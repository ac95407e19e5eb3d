import { createHash } from "node:crypto";
import { type Caller, requireRole } from "../auth/caller";
import { currentCatalog } from "../catalog/load";
import { nameOf, tableId, tableLabel } from "../catalog/lookup";
import { reachOfRules } from "../catalog/rule-reach";
import type { Catalog, Column, Table } from "../catalog/types";
import { Refusal } from "../kernel/refusal";
import type { TypeFamily } from "../plan/type-family";
import type { TableName } from "../plan/types";

export interface ColumnChoices {
  name: string;
  locked: boolean;
  masked: boolean;
  unaudited: boolean;
  /** Pairs, since a value can be any text, `__proto__` included. */
  labels: { value: string; label: string }[];
  format: string | null;
}

/** What an admin has chosen for one table, with an entry for each of its columns. */
export interface RuleChoices {
  access: Table["access"];
  deletable: boolean;
  displayColumn: string | null;
  columns: ColumnChoices[];
}

export interface RuleSummary extends TableName, Pick<Table, "kind" | "access" | "deletable"> {
  locked: number;
  masked: number;
  unaudited: number;
}

export interface RuleSettings extends Pick<Table, "kind" | "displayColumn"> {
  table: TableName;
  choices: RuleChoices;
  /** Changes when the choices do, so that one admin cannot undo another's unawares. */
  version: string;
  /** It is hidden whatever is chosen here, because of what it reads. */
  hiddenAnyway: boolean;
  /** In the order of `choices.columns`. `maskedAnyway` and `unauditedAnyway` follow from another column's rule. */
  columns: { type: string; family: TypeFamily; key: boolean; maskedAnyway: boolean; unauditedAnyway: boolean }[];
}

/** Unlike `findTable`, it finds hidden tables: an admin has to be able to show them again. */
export function findAnyTable(catalog: Catalog, name: TableName): Table {
  const table = catalog.tables.get(tableId(name));
  if (!table) throw new Refusal("unknown-table", `There is no table "${name.name}" in schema "${name.schema}".`);
  if (!table.partitionOf) return table;
  const message = `${tableLabel(table)} is a partition, and takes the rules of ${tableLabel(table.partitionOf)}.`;
  throw new Refusal("invalid-request", message);
}

/** What the stored rules say of a table, without what only holds for it because a rule has lost its owner. */
export function choicesOf(catalog: Catalog, table: Table): RuleChoices {
  const own = reachOfRules(catalog).flatMap((reach) =>
    reach.holders.flatMap((held) => (held.table === table && held.sure ? { ...reach, held } : [])),
  );
  const ofColumn = (column: Column): ColumnChoices => {
    const found = own.flatMap(({ held }) => held.columns.filter(({ name, sure }) => sure && name === column.name));
    return {
      name: column.name,
      locked: found.some(({ rule }) => rule.locked),
      masked: found.some(({ rule }) => rule.masked),
      unaudited: found.some(({ rule }) => rule.unaudited),
      labels: Object.entries(column.valueLabels ?? {}).map(([value, label]) => ({ value, label })),
      format: column.format,
    };
  };
  const accesses = own.map(({ rule }) => rule.access);
  return {
    access: accesses.includes("hidden") ? "hidden" : accesses.includes("read-only") ? "read-only" : "changeable",
    deletable: own.every(({ rule }) => rule.deletable),
    displayColumn: own.some((reach) => reach.displayColumn === table.displayColumn) ? table.displayColumn : null,
    columns: table.columns.map(ofColumn),
  };
}

export function versionOf(choices: RuleChoices): string {
  return createHash("sha256").update(JSON.stringify(choices)).digest("hex");
}

export async function listRules({ actor, database }: Caller): Promise<RuleSummary[]> {
  requireRole(actor, "admin");
  const tables = [...(await currentCatalog(database)).tables.values()].filter((table) => !table.partitionOf);
  return tables.map(({ schema, name, kind, access, deletable, columns }) => ({
    schema,
    name,
    kind,
    access,
    deletable,
    locked: columns.filter((column) => column.locked).length,
    masked: columns.filter((column) => column.masked).length,
    unaudited: columns.filter((column) => !column.audited).length,
  }));
}

export async function readRules({ actor, database }: Caller, name: TableName): Promise<RuleSettings> {
  requireRole(actor, "admin");
  const catalog = await currentCatalog(database);
  const table = findAnyTable(catalog, name);
  const choices = choicesOf(catalog, table);
  return {
    table: nameOf(table),
    kind: table.kind,
    displayColumn: table.displayColumn,
    choices,
    version: versionOf(choices),
    hiddenAnyway: table.access === "hidden" && choices.access !== "hidden",
    columns: table.columns.map((column, at) => ({
      type: column.type.declared,
      family: column.type.family,
      key: table.key.includes(column.name),
      maskedAnyway: column.masked && !choices.columns[at]?.masked,
      unauditedAnyway: !column.audited && !choices.columns[at]?.unaudited,
    })),
  };
}
