"use client";

import type { RowSelectionState } from "@tanstack/react-table";
import { Info, ListFilter, RefreshCw } from "lucide-react";
import { type ReactElement, useEffect, useRef, useState } from "react";
import { useConsole } from "@/components/client/console";
import { mayBuildChanges } from "@/components/client/sections";
import { cn } from "@/components/ui/cn";
import { Button, IconButton } from "@/components/ui/controls/button";
import { SearchInput } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import { plural } from "@/components/ui/number";
import type { Table } from "@/server/catalog/types";
import { ChangeButton } from "./change-button";
import { ColumnsMenu } from "./columns-menu";
import { ExportMenu } from "./export-menu";
import { FilterBar } from "./filter-bar";
import { GridFooter } from "./grid-footer";
import { NoRows } from "./no-rows";
import { intersectFilters, withKeys } from "./row-filters";
import { type OpenRow, RowPanel } from "./row-panel";
import { RowsTable } from "./rows-table";
import { NO_FILTER, useGridState } from "./use-grid-state";
import { useRows } from "./use-rows";

const NONE: RowSelectionState = {};

/** `whyReadOnly` says why no plan can change this table, if none can. */
export function RowsGrid({ table, whyReadOnly }: { table: Table; whyReadOnly: string | null }): ReactElement {
  const { actor } = useConsole();
  const state = useGridState(table);
  const rows = useRows(table, state);
  const [editing, setEditing] = useState(false);
  const [selection, setSelection] = useState({ of: "", rows: NONE });
  const [open, setOpen] = useState<OpenRow | null>(null);
  const scroller = useRef<HTMLDivElement>(null);

  const page = state.usable && !rows.problem ? rows.latest : undefined;
  useEffect(() => void scroller.current?.scrollTo({ top: 0 }), [page?.offset, state.selectionId, state.sort]);

  const changeable = whyReadOnly === null && mayBuildChanges(actor);
  // The selection lasts from page to page, but not into another filter, where it would be out of sight.
  const selected = selection.of === state.selectionId ? selection.rows : NONE;
  const keys = Object.keys(selected).map((id) => JSON.parse(id) as string[]);
  const wholePage = page?.rows.every((row) => selected[JSON.stringify(row.key)]) && (page.more || page.offset > 0);
  const narrowed = intersectFilters(state.filter, rows.value?.searched ?? null);
  const chosen = keys.length > 0 ? withKeys(table.key, keys) : narrowed;
  // Until the rows on screen are those of the filter on screen, it is not clear which rows "these" are.
  const unsettled = keys.length === 0 && (!rows.value || state.gap !== undefined);
  const atField = state.filter !== undefined && rows.problem?.path !== undefined;
  // A filter that needs mending opens its editor, which then stays open while it is mended.
  if ((atField || state.gap) && !editing) setEditing(true);

  return (
    <div className="flex min-h-96 min-w-0 flex-1 flex-col">
      <div className="flex shrink-0 flex-wrap items-center gap-2 border-b px-3 py-2 md:px-4">
        <SearchInput
          label="Search rows"
          maxLength={500}
          className="w-64 max-sm:w-full"
          value={state.search}
          onChange={(event) => state.setSearch(event.target.value)}
        />
        <Button aria-expanded={editing} className="aria-expanded:bg-hover" onClick={() => setEditing(!editing)}>
          <ListFilter aria-hidden />
          Filter
        </Button>
        <ColumnsMenu table={table} shown={state.columns} onChange={state.setColumns} />
        <IconButton label="Reload rows" size="md" className="mr-auto" onClick={rows.retry}>
          <RefreshCw className={cn(rows.loading && "motion-safe:animate-spin")} />
        </IconButton>
        <ExportMenu
          table={table}
          filter={chosen}
          columns={state.columns}
          disabled={unsettled}
          which={keys.length > 0 ? "Ticked rows" : chosen ? "Matching rows" : "All rows"}
        />
        {changeable && (
          <ChangeButton
            table={table}
            where={chosen ?? NO_FILTER}
            disabled={unsettled || (keys.length === 0 && page?.rows.length === 0)}
          >
            {chosen || state.search ? "Change these rows" : "Change rows"}
          </ChangeButton>
        )}
      </div>
      {whyReadOnly && (
        <p className="wrap-anywhere flex shrink-0 gap-2 border-b bg-subtle px-3 py-2 text-muted md:px-4">
          <Info aria-hidden className="mt-0.5" />
          {whyReadOnly}
        </p>
      )}
      <FilterBar
        table={table}
        state={state}
        open={editing}
        onOpen={() => setEditing(true)}
        problem={atField ? rows.problem : undefined}
      />
      <div
        ref={scroller}
        aria-busy={rows.loading}
        className="relative isolate flex min-h-0 flex-1 basis-0 flex-col overflow-auto transition-opacity aria-busy:opacity-60 aria-busy:delay-500"
      >
        <ProblemMessage
          className="m-4"
          problem={state.damaged}
          action={<Button onClick={() => state.setFilter(NO_FILTER)}>Show all rows</Button>}
        />
        {atField ? (
          <p className="p-8 text-center text-muted">The rows will show once the filter is put right.</p>
        ) : (
          <ProblemMessage
            className="m-4"
            problem={rows.problem}
            action={<Button onClick={rows.retry}>Try again</Button>}
          />
        )}
        {!page && rows.loading && (
          <div className="p-4">
            <SkeletonRows rows={12} />
          </div>
        )}
        {page && (
          <RowsTable
            table={table}
            page={page}
            sort={state.sort}
            onSort={state.setSort}
            selected={changeable && page.rows[0]?.key ? selected : null}
            onSelectionChange={(next) => rows.value && setSelection({ of: state.selectionId, rows: next })}
            onOpen={(index) => setOpen({ request: rows.request, page, index })}
          />
        )}
        {page?.rows.length === 0 && (
          <div className="sticky left-0">
            <NoRows table={table} state={state} />
          </div>
        )}
      </div>
      {keys.length > 0 && (
        <div className="flex shrink-0 flex-wrap items-center gap-x-3 border-t bg-accent-soft px-3 py-1 md:px-4">
          <p role="status">
            <span className="font-medium">{plural(keys.length, "row")} ticked.</span>
            {wholePage && " The header ticks this page only. To take every matching row, clear the ticks."}
          </p>
          <Button variant="ghost" size="sm" onClick={() => setSelection({ of: "", rows: NONE })}>
            Clear ticks
          </Button>
        </div>
      )}
      <GridFooter state={state} rows={rows} page={page} />
      {open && <RowPanel table={table} open={open} changeable={changeable} onClose={() => setOpen(null)} />}
    </div>
  );
}
