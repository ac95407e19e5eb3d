"use client";

import type { ReactElement } from "react";
import type { Table } from "@/server/catalog/types";
import type { Problem } from "@/server/kernel/refusal";
import type { Filter } from "@/server/plan/types";
import { FilterGroup } from "./filter-group";
import { PlanContext } from "./plan-context";

interface FilterEditorProps {
  table: Table;
  /** It may be unfinished: see `filterGaps`. `{ all: [] }` is a filter with nothing in it yet. */
  value: Filter;
  onChange: (value: Filter) => void;
  /** Shown at its field. Its path starts at the filter, or at a plan whose step has the filter. */
  problem?: Problem | null;
  /** Offers "Every row". */
  everyRow?: boolean;
}

/** A filter on its own, outside the builder. */
export function FilterEditor({ problem = null, ...group }: FilterEditorProps): ReactElement {
  const at = problem?.path ?? [];
  const path =
    at[0] === "steps" ? [...at.slice(0, 2), "where"] : at[0] === "where" || at[0] === "filter" ? [at[0]] : [];
  return (
    <PlanContext value={{ problem }}>
      <FilterGroup {...group} path={path} lead="Where" />
    </PlanContext>
  );
}
