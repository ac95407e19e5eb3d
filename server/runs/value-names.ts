import { findTable, nameOf } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import type { ValueName } from "../plan/describe";
import { LONGEST_LIST } from "../plan/describe-parts";
import type { Step } from "../plan/types";
import { planNodes, stepTable } from "../plan/walk";
import type { Work } from "../plan/work";
import { describeColumns } from "./labels";

/** Nobody reads a sentence with more values than this. */
const MOST_VALUES = 100;

/** The values that a step spells out, by the name of the column that they are compared with or given to. */
function spelledOut(step: Step): Map<string, string[]> {
  const pairs = [...planNodes({ version: 1, steps: [step] })].flatMap(({ node }) => {
    if (!("column" in node && "value" in node) || "via" in node) return [];
    const values = Array.isArray(node.value) ? node.value.slice(0, LONGEST_LIST) : [node.value];
    return values.flatMap((value) => (typeof value === "string" ? { column: String(node.column), value } : []));
  });
  const byColumn = new Map<string, string[]>();
  for (const { column, value } of pairs.slice(0, MOST_VALUES))
    byColumn.set(column, [...(byColumn.get(column) ?? []), value]);
  return byColumn;
}

/**
 * The parents' names and admins' labels for a plan's values. They are for showing only: a stored sentence would keep a
 * person's name where erasing their row cannot find it.
 */
export async function valueNames(tx: Transaction, catalog: Catalog, work: Work): Promise<ValueName[]> {
  const names: ValueName[] = [];
  for (const step of work.kind === "plan" ? work.plan.steps : []) {
    const table = findTable(catalog, stepTable(step));
    const given = spelledOut(step);
    const columns = table.columns
      .filter((column) => column.audited && given.has(column.name))
      .map((column) => ({ column, values: given.get(column.name) ?? [] }));
    for (const { name: column, labels = {} } of await describeColumns(tx, catalog, table, columns))
      names.push(...Object.entries(labels).map(([value, name]) => ({ table: nameOf(table), column, value, name })));
  }
  return names;
}
