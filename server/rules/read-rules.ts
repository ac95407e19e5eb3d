import { createHash } from "node:crypto";
import { type Caller, requireRole } from "../auth/caller";
import { currentCatalog } from "../catalog/load";
import { nameOf, tableId, tableLabel } from "../catalog/lookup";
import type { Catalog, Column, Table } from "../catalog/types";
import { type TableRule, tableRules } from "../db/schema/rules";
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

export function rulesOf(table: Table, rules: TableRule[]): TableRule[] {
  return rules.filter(
    (rule) => rule.tableOid === table.oid || (rule.schema === table.schema && rule.table === table.name),
  );
}

/** The stored rules under the names that the table and its columns have now. */
export function choicesOf(table: Table, own: TableRule[]): RuleChoices {
  const ofColumn = (column: Column): ColumnChoices => {
    const found = own.flatMap((rule) =>
      rule.columns.filter(
        (each) => each.name === column.name || (rule.tableOid === table.oid && each.number === column.number),
      ),
    );
    return {
      name: column.name,
      locked: found.some((each) => each.locked),
      masked: found.some((each) => each.masked),
      unaudited: found.some((each) => each.unaudited),
      labels: Object.entries(column.valueLabels ?? {}).map(([value, label]) => ({ value, label })),
      format: column.format,
    };
  };
  const accesses = own.map((rule) => rule.access);
  return {
    access: accesses.includes("hidden") ? "hidden" : accesses.includes("read-only") ? "read-only" : "changeable",
    deletable: own.every((rule) => rule.deletable),
    displayColumn: own.some((rule) => rule.displayColumn === table.displayColumn) ? table.displayColumn : null,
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
  const table = findAnyTable(await currentCatalog(database), name);
  const choices = choicesOf(table, rulesOf(table, await database.orm.select().from(tableRules)));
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
