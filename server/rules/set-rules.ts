import { and, eq } from "drizzle-orm";
import { forgetSamples } from "../audit/retention/forget-requests";
import { type Caller, requireRole } from "../auth/caller";
import { loadCatalog } from "../catalog/load";
import { findColumn, keyColumns, tableId, tableLabel } from "../catalog/lookup";
import type { Catalog, Table } from "../catalog/types";
import { type ColumnRule, tableRules } from "../db/schema/rules";
import { transaction } from "../db/transaction";
import { parseInput } from "../inputs/parse-input";
import type { RulesInput } from "../inputs/rules";
import { rulesInput } from "../inputs/rules";
import { appendEvent } from "../journal/chain";
import { sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { formatsFor } from "../plan/formats";
import { type ColumnChoices, choicesOf, findAnyTable, type RuleChoices, rulesOf, versionOf } from "./read-rules";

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

/** Checked on the outcome, since a rule also reaches partitions and the columns computed from its own. */
function requireOpenKeys(was: Catalog, now: Catalog): void {
  for (const [id, table] of now.tables) {
    const secret = (each: Table | undefined): string[] =>
      (each ? keyColumns(each) : []).filter((column) => column.masked || !column.audited).map((column) => column.name);
    const [name] = secret(table);
    if (name === undefined || secret(was.tables.get(id)).includes(name)) continue;
    const message = `${name} is part of the key of ${tableLabel(table)}, by which rows are shown and journalled. It can be neither masked nor left out of the audit.`;
    throw new Refusal("key-column", message);
  }
}

/** For the trail, which can never be erased: it says which columns have labels, but holds none of their values. */
function forTrail({ columns, ...rest }: RuleChoices): unknown {
  const having = (test: (column: ColumnChoices) => unknown): string[] => columns.filter(test).map(({ name }) => name);
  return {
    ...rest,
    locked: having((column) => column.locked),
    masked: having((column) => column.masked),
    notAudited: having((column) => column.unaudited),
    labelled: having((column) => column.labels.length),
    formatted: having((column) => column.format),
  };
}

/** Replaces all of a table's rules. */
export async function setRules({ actor, database }: Caller, input: RulesInput): Promise<void> {
  requireRole(actor, "admin");
  const { table: name, version, ...choices } = parseInput(rulesInput, input);
  await transaction(database, {}, async (tx) => {
    await tx.execute(sql`LOCK TABLE setwise.table_rules IN SHARE ROW EXCLUSIVE MODE`);
    const catalog = await loadCatalog(tx);
    const table = findAnyTable(catalog, name);
    const own = rulesOf(table, await tx.orm.select().from(tableRules));
    const was = choicesOf(table, own);
    if (version !== undefined && version !== versionOf(was)) {
      throw new Refusal(
        "rules-moved",
        `${tableLabel(table)} or its rules have changed since you opened this page. Reload it.`,
      );
    }
    const columns = columnRules(table, choices.columns);
    const { access, deletable, displayColumn } = choices;
    if (displayColumn !== null) {
      findColumn(table, displayColumn, ["displayColumn"]);
      if (columns.some((rule) => rule.name === displayColumn && (rule.masked || rule.unaudited))) {
        const message = `${displayColumn} is masked or not audited, so it cannot be the display column.`;
        throw new Refusal("invalid-request", message, { path: ["displayColumn"] });
      }
    }

    const known = [...catalog.tables.values()];
    for (const rule of own) {
      await tx.orm.delete(tableRules).where(and(eq(tableRules.schema, rule.schema), eq(tableRules.table, rule.table)));
      // After a rename one rule can hold for two tables, and the other must keep it.
      for (const other of known.filter(
        (each) => tableId(each) !== tableId(table) && rulesOf(each, [rule]).length > 0,
      )) {
        const { columns: kept, ...rest } = choicesOf(other, [rule]);
        await tx.orm
          .insert(tableRules)
          .values({
            ...rest,
            schema: other.schema,
            table: other.name,
            tableOid: other.oid,
            columns: columnRules(other, kept),
          })
          .onConflictDoNothing();
      }
    }
    await tx.orm.insert(tableRules).values({
      schema: table.schema,
      table: table.name,
      tableOid: table.oid,
      access,
      deletable,
      displayColumn,
      columns,
    });
    requireOpenKeys(catalog, await loadCatalog(tx));

    const secret = (column: ColumnChoices): boolean => column.masked || column.unaudited;
    const open = new Set(was.columns.filter((column) => !secret(column)).map((column) => column.name));
    if (access === "hidden" || choices.columns.some((column) => secret(column) && open.has(column.name)))
      await forgetSamples(tx);
    await appendEvent(tx, {
      kind: "rules-changed",
      actor,
      summary: `${actor.name} changed the rules of ${access === "hidden" ? "a hidden table" : tableLabel(table)}.`,
      details: { table: name, was: forTrail(was), now: forTrail(choices) },
    });
  });
}
