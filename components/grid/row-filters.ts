import type { Filter, Plan, TableName } from "@/server/plan/types";

/** The rows in which each of these columns holds its value. */
export function matchingAll(columns: string[], values: string[]): Filter {
  return { all: columns.map((column, index) => ({ column, op: "eq", value: values[index] })) };
}

/** Exactly the rows with these keys. A list for each column would also take their other combinations. */
export function withKeys(columns: string[], keys: string[][]): Filter {
  const [column, ...others] = columns;
  const [only, ...more] = keys;
  if (only && more.length === 0) return matchingAll(columns, only);
  if (column !== undefined && others.length === 0) return { all: [{ column, op: "in", value: keys.flat() }] };
  return { any: keys.map((key) => matchingAll(columns, key)) };
}

/** The rows that both select. */
export function intersectFilters(filter: Filter | undefined, searched: Filter | null): Filter | undefined {
  if (!filter || !searched) return filter ?? searched ?? undefined;
  return { all: [...(filter !== "all-rows" && "all" in filter ? filter.all : [filter]), searched] };
}

/** An update of these rows whose setters are still to be chosen. */
export function planFor(table: TableName, where: Filter): Plan {
  return { version: 1, steps: [{ action: "update", schema: table.schema, table: table.name, where, set: [] }] };
}
