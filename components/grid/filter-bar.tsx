"use client";

import dynamic from "next/dynamic";
import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { Skeleton } from "@/components/ui/feedback/skeleton";
import type { Table } from "@/server/catalog/types";
import type { Problem } from "@/server/kernel/refusal";
import { describeFilter } from "@/server/plan/describe/describe";
import { type GridState, isBlank, NO_FILTER } from "./use-grid-state";

// Most visits only look at rows, so the editors are fetched when a filter is first edited.
const FilterEditor = dynamic(() => import("@/components/filter/filter-editor").then((module) => module.FilterEditor), {
  loading: () => <Skeleton className="h-16 w-80 max-w-full" />,
});

interface FilterBarProps {
  table: Table;
  state: GridState;
  open: boolean;
  onOpen: () => void;
  problem?: Problem;
}

/** The filter's editor or, while that is closed, the filter as a sentence. */
export function FilterBar({ table, state, open, onOpen, problem }: FilterBarProps): ReactElement | null {
  const clear = !isBlank(state.draft) && (
    <Button variant="ghost" size="sm" onClick={() => state.setFilter(NO_FILTER)}>
      Clear filter
    </Button>
  );
  if (!open) {
    if (!state.filter) return null;
    return (
      <section aria-label="Filter" className="flex shrink-0 items-center gap-1 border-b bg-subtle px-3 py-1.5 md:px-4">
        <p className="wrap-anywhere mr-2 line-clamp-3 min-w-0">
          <span className="text-muted">Where</span> {describeFilter(state.filter)}
        </p>
        <Button variant="ghost" size="sm" onClick={onOpen}>
          Edit
        </Button>
        {clear}
      </section>
    );
  }
  return (
    <section
      aria-label="Filter"
      className="max-h-[45dvh] shrink-0 overflow-y-auto border-b bg-subtle px-3 py-3 md:px-4"
    >
      <div className="flex items-start justify-between gap-x-4 max-sm:flex-col">
        <div className="w-full min-w-0 max-w-3xl">
          <FilterEditor table={table} value={state.draft} onChange={state.setFilter} problem={problem} />
        </div>
        {clear}
      </div>
      <p role="status" className="text-muted text-xs not-empty:mt-1">
        {state.gap && `Not applied yet. ${state.gap}`}
      </p>
    </section>
  );
}
