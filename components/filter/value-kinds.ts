import { useContext } from "react";
import { useConsole } from "@/components/client/console";
import type { Table } from "@/server/catalog/types";
import type { Value } from "@/server/plan/types";
import { PlanContext } from "./plan-context";

export const VALUE_KINDS = {
  literal: "a value",
  empty: "empty text",
  column: "another column",
  aggregate: "a count or sum of related rows",
  child: "a column of the latest related row",
  formula: "a formula",
  parameter: "a parameter",
} as const;

export type ValueKind = keyof typeof VALUE_KINDS;

export function kindOf(value: Value | undefined): ValueKind {
  if (value === undefined || typeof value === "string") return value === "" ? "empty" : "literal";
  return (["aggregate", "child", "formula", "parameter"] as const).find((kind) => kind in value) ?? "column";
}

/** What a value is for. A new parameter takes this name and type. */
export interface Purpose {
  name: string;
  type: string;
  /** The empty string is a value of this type. */
  text: boolean;
}

interface ValueKinds {
  offered: ValueKind[];
  start: (kind: ValueKind) => Value | undefined;
}

export function useValueKinds(table: Table, purpose: Purpose, current?: ValueKind): ValueKinds {
  const { actor } = useConsole();
  const { parameters } = useContext(PlanContext);
  const related = table.referencedBy.length > 0;
  const kinds: Record<ValueKind, { offered: boolean; start: () => Value | undefined }> = {
    literal: { offered: true, start: () => undefined },
    empty: { offered: purpose.text, start: () => "" },
    column: { offered: true, start: () => ({ column: "" }) },
    aggregate: { offered: related, start: () => ({ aggregate: "sum", from: "" }) },
    child: { offered: related, start: () => ({ child: "last", from: "", of: "" }) },
    formula: { offered: actor.formulas, start: () => ({ formula: "" }) },
    parameter: {
      offered: parameters !== undefined,
      start: () => ({ parameter: parameters?.declare(purpose.name, purpose.type) ?? "" }),
    },
  };
  return {
    offered: (Object.keys(kinds) as ValueKind[]).filter((kind) => kinds[kind].offered || kind === current),
    start: (kind) => kinds[kind].start(),
  };
}
