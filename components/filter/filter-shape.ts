import type { PlanPath } from "@/server/kernel/refusal";
import { OPERATORS, type OperatorName } from "@/server/plan/operators";
import type { Filter, Test, Value } from "@/server/plan/types";

export const GROUP_MODES = { all: "all", any: "any", none: "none", "not-all": "not all" } as const;

export type GroupMode = keyof typeof GROUP_MODES;

export type GroupFilter = Extract<Filter, { all: unknown } | { any: unknown } | { not: unknown }>;

export interface Group {
  mode: GroupMode;
  members: Filter[];
  /** From the filter to one of its members. */
  pathTo: (index: number) => PlanPath;
}

export function isGroup(filter: Filter): filter is GroupFilter {
  return filter !== "all-rows" && ("all" in filter || "any" in filter || "not" in filter);
}

/** Any filter as a group: a lone condition is a group of one, and `not` turns any into none and all into not all. */
export function asGroup(filter: Filter): Group {
  if (!isGroup(filter)) return { mode: "all", members: [filter], pathTo: () => [] };
  if ("all" in filter) return { mode: "all", members: filter.all, pathTo: (index) => ["all", index] };
  if ("any" in filter) return { mode: "any", members: filter.any, pathTo: (index) => ["any", index] };
  const inner = filter.not;
  if (!isGroup(inner) || "not" in inner) return { mode: "none", members: [inner], pathTo: () => ["not"] };
  const { mode, members, pathTo } = asGroup(inner);
  return { mode: mode === "any" ? "none" : "not-all", members, pathTo: (index) => ["not", ...pathTo(index)] };
}

export function fromGroup(mode: GroupMode, members: Filter[]): Filter {
  const group = mode === "all" || mode === "not-all" ? { all: members } : { any: members };
  return mode === "all" || mode === "any" ? group : { not: group };
}

export function newCondition(): Filter {
  return { column: "", op: "eq" };
}

/** Changes a test's operator, and keeps as much of its value as still fits. */
export function withOperator<T extends Test>(test: T, op: OperatorName): T {
  const { takes, operand } = OPERATORS[op];
  const sameKind = (operand === "interval") === (OPERATORS[test.op].operand === "interval");
  const previous = sameKind ? [test.value ?? []].flat().filter((entry) => entry != null) : [];
  const values = { nothing: undefined, one: previous.length === 1 ? previous[0] : undefined, list: previous };
  const value = takes === "pair" ? ([previous[0], previous[1]] as Value[]) : values[takes];
  return { ...test, op, value, ignoreCase: takes === "nothing" ? undefined : test.ignoreCase };
}

export function formatJsonPath(path: string[] = []): string {
  return path.map((key) => key.replaceAll(".", "\\.")).join(".");
}

export function parseJsonPath(text: string): string[] | undefined {
  return text === "" ? undefined : text.split(/(?<!\\)\./).map((key) => key.replaceAll("\\.", "."));
}
