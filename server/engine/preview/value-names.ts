import { distinctTables, tableId } from "../../catalog/lookup";
import type { Catalog, Table } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { describeColumn } from "../../diffs/labels";
import { readDateLiteral } from "../../plan/dates/literal";
import type { ValueName } from "../../plan/describe/describe";
import { LONGEST_LIST } from "../../plan/describe/parts";
import type { Step, TableName } from "../../plan/types";
import { planNodes, stepTable } from "../../plan/walk";
import type { Work } from "../../plan/work";

/** Nobody reads a sentence with more conditions and setters than this. */
const MOST_PARTS = 30;

interface Place {
  table: Table | undefined;
  route: string[];
}

function visible(catalog: Catalog, name: TableName): Table | undefined {
  const table = catalog.tables.get(tableId(name));
  return table?.access === "hidden" ? undefined : table;
}

/** None where the name alone leaves a doubt. */
function childOf(catalog: Catalog, { table }: Place, name: string): Table | undefined {
  const [only, ...others] = distinctTables(table?.referencedBy.map(({ child }) => child) ?? []).filter(
    (child) => child.name === name,
  );
  return only && others.length === 0 ? visible(catalog, only) : undefined;
}

/** The values that a step spells out, with the column that they are compared with or given to. */
function* spelledOut(catalog: Catalog, step: Step): Generator<Place & { column: unknown; values: string[] }> {
  const { schema, name } = stepTable(step);
  const inForce = step.action === "update" ? { ...step, set: step.set.filter((each) => each.enabled !== false) } : step;
  // Where a child's conditions begin, the columns are the child's.
  const places: [prefix: string, Place][] = [
    ["", { table: visible(catalog, { schema, name }), route: [schema, name] }],
  ];
  for (const { node, path } of planNodes({ version: 1, steps: [inForce] })) {
    const at = `${path.join("/")}/`;
    const [, place] = places.findLast(([prefix]) => at.startsWith(prefix)) as [string, Place];
    const child = "related" in node ? node.related : "from" in node && node.from;
    if (typeof child === "string") {
      places.push([`${at}where/`, { table: childOf(catalog, place, child), route: [...place.route, child] }]);
    } else if ("column" in node && "value" in node && !("via" in node)) {
      const values = [node.value].flat().slice(0, LONGEST_LIST);
      yield { ...place, column: node.column, values: values.filter((value) => typeof value === "string") };
    }
  }
}

/**
 * The parents' names, admins' labels and ISO dates for a plan's values. They are for showing only: a stored sentence would keep a
 * person's name where erasing their row cannot find it.
 */
export async function valueNames(tx: Transaction, catalog: Catalog, work: Work): Promise<ValueName[]> {
  const names: ValueName[] = [];
  let seen = 0;
  for (const step of work.kind === "plan" ? work.plan.steps : []) {
    for (const { table, route, column: wanted, values } of spelledOut(catalog, step)) {
      if (++seen > MOST_PARTS) return names;
      const column = table?.columns.find(({ name }) => name === wanted);
      if (!table || !column) continue;
      const respelt = values.map((value): [string, string] => [value, readDateLiteral(value, column.type).text]);
      const plain = respelt.flatMap(([value, read]) => (value === read ? value : []));
      const { labels = {} } = await describeColumn(tx, catalog, table, column, plain);
      for (const [value, read] of respelt) if (value !== read) labels[value] = read;
      names.push(...Object.entries(labels).map(([value, name]) => ({ route: [...route, column.name], value, name })));
    }
  }
  return names;
}
