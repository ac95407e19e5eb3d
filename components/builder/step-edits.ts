import type { Column, Table } from "@/server/catalog/types";
import type { DiffColumn } from "@/server/diffs/types";
import type { Cell, ColumnComparison, DeleteStep, Filter, Setter, Step, UpdateStep } from "@/server/plan/types";

export type FilteredStep = UpdateStep | DeleteStep;

function listsOut(filter: Filter | undefined, column: string): filter is ColumnComparison & { value: string[] } {
  if (filter === undefined || filter === "all-rows" || !("column" in filter)) return false;
  return (
    filter.column === column && filter.op === "not-in" && !filter.via?.length && !filter.path && !filter.ignoreCase
  );
}

/** The step without one of the rows that it matches, and with no other in its place. */
export function leaveOut(step: FilteredStep, key: Pick<DiffColumn, "name" | "family">[], cells: Cell[]): FilteredStep {
  const members = step.where !== "all-rows" && "all" in step.where ? step.where.all : [step.where];
  const values = cells.map((cell) => cell ?? "");
  const [only] = key;
  const last = members.at(-1);
  let all: Filter[];
  if (!only || key.length > 1 || ["array", "boolean", "json"].includes(only.family)) {
    all = [...members, { not: { all: key.map(({ name }, at) => ({ column: name, op: "eq", value: values[at] })) } }];
  } else if (listsOut(last, only.name)) all = members.with(-1, { ...last, value: [...last.value, ...values] });
  else all = [...members, { column: only.name, op: "not-in", value: values }];
  return { ...step, where: { all }, ...(step.limit ? { limit: step.limit - 1 } : {}) };
}

export function asUpdate({ dependents: _, ...step }: DeleteStep, set: Setter[]): UpdateStep {
  return { ...step, action: "update", set };
}

/** Only for a step with no join, since without its join a step would match more rows. */
export function asDelete({ set: _, ...step }: Omit<UpdateStep, "join">): DeleteStep {
  return { ...step, action: "delete" };
}

export function whereEmpty({ name, type }: Column): Filter {
  return { all: [{ column: name, op: ["text", "array", "json"].includes(type.family) ? "is-empty" : "is-null" }] };
}

/** The setter that marks a row as deleted, where the table has a column for that. A row marked earlier keeps its date. */
export function softDelete(table: Table, whyNotSet: (string | null)[]): Setter | undefined {
  const named = (pattern: RegExp, families: string[]): Column | undefined =>
    table.columns.find(({ name, type }, at) => pattern.test(name) && families.includes(type.family) && !whyNotSet[at]);
  const dated = named(/^(deleted|removed|discarded|archived)_?(at|on|date|time)?$/i, ["date", "timestamp"]);
  if (dated) return { column: dated.name, value: { adjust: "now" }, when: whereEmpty(dated) };
  const flag = named(/^(is_?)?(deleted|removed|discarded|archived)$/i, ["boolean"]);
  return flag && { column: flag.name, value: "true" };
}

/** Switching a column off keeps what was typed for it. */
export function switchColumn(set: Setter[], column: string, on: boolean): Setter[] {
  if (!set.some((setter) => setter.column === column)) return on ? [...set, { column } as Setter] : set;
  return set.flatMap((setter) => {
    if (setter.column !== column) return [setter];
    const { enabled: _, ...rest } = setter;
    if (on) return [rest];
    return setter.value === undefined && !setter.when ? [] : [{ ...rest, enabled: false }];
  });
}

export function renameParameter(step: Step, from: string, to: string): Step {
  const rename = (_field: string, node: unknown): unknown =>
    typeof node === "object" && node !== null && "parameter" in node && node.parameter === from
      ? { parameter: to }
      : node;
  const renamed = <T>(part: T): T => JSON.parse(JSON.stringify(part, rename));
  // An import's `columns` are keyed by a file's headers, one of which could be "parameter".
  return step.action === "import" ? { ...step, where: step.where && renamed(step.where) } : renamed(step);
}
