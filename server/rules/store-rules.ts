import { and, eq, type SQL } from "drizzle-orm";
import { currentCatalog, loadCatalog } from "../catalog/load";
import { findColumn, keyColumns, tableId, tableLabel } from "../catalog/lookup";
import { entangled, isDoubtful, type Reach, reachOfRules } from "../catalog/rule-reach";
import type { Catalog, Table } from "../catalog/types";
import type { Database } from "../db/database";
import { tableRules } from "../db/schema/rules";
import { type Transaction, transaction } from "../db/transaction";
import type { ColumnRule, TableRule } from "../db/types/rules";
import { sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { formatsFor } from "../plan/formats";
import { type ColumnChoices, choicesOf, type RuleChoices } from "./read-rules";

/** Admins take turns. Names are recorded first, since that would wait for this lock. */
export async function editingRules(
  database: Database,
  edit: (tx: Transaction, catalog: Catalog) => Promise<void>,
): Promise<void> {
  await currentCatalog(database);
  await transaction(database, {}, async (tx) => {
    await tx.execute(sql`LOCK TABLE setwise.table_rules IN SHARE ROW EXCLUSIVE MODE`);
    await edit(tx, await loadCatalog(tx));
  });
}

export function isRow(rule: TableRule): SQL | undefined {
  return and(eq(tableRules.schema, rule.schema), eq(tableRules.table, rule.table));
}

function columnRules(table: Table, columns: ColumnChoices[]): ColumnRule[] {
  return columns.flatMap(({ name, locked, masked, unaudited, labels, format }, at) => {
    const path = ["columns", at];
    const column = findColumn(table, name, path);
    if (format !== null && !formatsFor(column.type.family).some((each) => each.name === format)) {
      throw new Refusal("invalid-request", `The format "${format}" does not suit ${name}.`, { path });
    }
    if (!locked && !masked && !unaudited && labels.length === 0 && format === null) return [];
    const valueLabels =
      labels.length > 0 ? Object.fromEntries(labels.map(({ value, label }) => [value, label])) : undefined;
    return [{ name, number: column.number, locked, masked, unaudited, valueLabels, format: format ?? undefined }];
  });
}

/** The journal still holds the values of a masked column that was dropped, so its rule stays. */
function droppedMasks(reaches: Reach[], table: Table): ColumnRule[] {
  return reaches
    .filter(({ holders }) => holders.some((held) => held.table === table && held.own))
    .flatMap((reach) => reach.columns)
    .filter(({ rule, owner }) => rule.masked && owner.state !== "kept")
    .filter(({ owner }) => table.columns.every(({ name }) => name !== owner.name))
    .map(({ rule, owner }) => ({ name: owner.name, number: rule.number, masked: true }));
}

/** After a rename one row can hold for several tables. The others keep what they had, each in a row of its own. */
export async function replaceRules(
  tx: Transaction,
  catalog: Catalog,
  table: Table,
  choices: RuleChoices,
): Promise<void> {
  const { reaches, tables } = entangled(reachOfRules(catalog), table);
  if (reaches.some(({ rule, holders }) => holders.some((held) => isDoubtful(rule, held)))) {
    const message = `A rule of ${tableLabel(table)} has lost its table or its column. Say first where that belongs.`;
    throw new Refusal("name-lost", message);
  }
  for (const { rule } of reaches) await tx.orm.delete(tableRules).where(isRow(rule));
  for (const each of tables) {
    const { columns, ...rest } = each === table ? choices : choicesOf(catalog, each);
    const dropped = droppedMasks(reaches, each);
    const id = tableId(each);
    const change = { name: id, now: id, columns: dropped.map(({ name }) => ({ name, now: null })) };
    await tx.orm.insert(tableRules).values({
      ...rest,
      schema: each.schema,
      table: each.name,
      tableOid: each.oid,
      columns: [...columnRules(each, columns), ...dropped],
      namedAt: { epoch: catalog.epoch, changes: [change] },
    });
  }
}

/** Checked on the outcome, since a rule also reaches partitions and the columns computed from its own. */
export async function requireOpenKeys(tx: Transaction, was: Catalog): Promise<void> {
  for (const [id, table] of (await loadCatalog(tx)).tables) {
    const secret = (each: Table | undefined): string[] =>
      (each ? keyColumns(each) : []).filter((column) => column.masked || !column.audited).map((column) => column.name);
    const [name] = secret(table);
    if (name === undefined || secret(was.tables.get(id)).includes(name)) continue;
    const message = `${name} is part of the key of ${tableLabel(table)}, by which rows are shown and journalled. It can be neither masked nor left out of the audit.`;
    throw new Refusal("key-column", message);
  }
}
