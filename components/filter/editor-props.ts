import type { ComponentType } from "react";
import type { Table } from "@/server/catalog/types";
import type { PlanPath } from "@/server/kernel/refusal";
import type { Filter } from "@/server/plan/types";

export interface GroupProps {
  table: Table;
  value: Filter;
  onChange: (value: Filter) => void;
  /** Where it stands in the plan. */
  path: PlanPath;
  /** The words before "all of these hold". */
  lead: string;
  /** It has just been added, so its first condition takes the focus. */
  opened?: boolean;
}

/** An editor of one part of a plan. */
export interface PlanNodeProps<T> {
  table: Table;
  value: T;
  onChange: (value: T) => void;
  path: PlanPath;
  /** Filters hold values and values hold filters, so the editor of groups is handed down, not imported. */
  Group: ComponentType<GroupProps>;
  /** It has just been added, and may take the focus. */
  fresh?: boolean;
}
