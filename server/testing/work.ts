import type { Filter, SetterValue, Step } from "../plan/types";
import type { PlanWork } from "../plan/work";

export function steps(...all: Step[]): PlanWork {
  return { kind: "plan", plan: { version: 1, steps: all } };
}

export function updating(table: string, where: Filter, column: string, value: SetterValue): PlanWork {
  return steps({ action: "update", table, where, set: [{ column, value }] });
}

export function deleting(table: string, where: Filter): PlanWork {
  return steps({ action: "delete", table, where });
}

export function idsUpTo(last: number): Filter {
  return { column: "id", op: "lte", value: String(last) };
}
