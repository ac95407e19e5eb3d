"use client";

import { useTable } from "@tanstack/react-table";
import { type ReactElement, useMemo } from "react";
import { cn } from "@/components/ui/cn";
import { DataTable } from "@/components/ui/layout/table";
import type { Diff } from "@/server/diffs/types";
import { type DiffRowActions, diffFeatures } from "./diff-cells";
import { diffColumns, hasKeys } from "./diff-columns";
import { type Paging, PagingFooter } from "./paging-footer";

interface DiffTableProps extends Paging, DiffRowActions {
  diff: Diff;
  className?: string;
}

/** One page of rows, before → after. */
export function DiffTable({
  diff,
  onLeaveOut,
  selection,
  rowHref,
  className,
  ...paging
}: DiffTableProps): ReactElement {
  const identifiable = hasKeys(diff) && diff.key.every((column) => !column.withheld);
  const actions: DiffRowActions = identifiable ? { selection, onLeaveOut, rowHref } : {};
  const canSelect = actions.selection !== undefined;
  const canLeaveOut = actions.onLeaveOut !== undefined;
  const columns = useMemo(() => diffColumns(diff, canSelect, canLeaveOut), [diff, canSelect, canLeaveOut]);
  const table = useTable({
    features: diffFeatures,
    columns,
    data: diff.rows,
    getRowId: (_, index) => String(diff.offset + index),
    meta: { ...actions, action: diff.action },
  });
  return (
    <div className={cn("flex min-h-0 min-w-0 flex-col", className)}>
      <DataTable label={`Rows of ${diff.table.name}: ${diff.action}`} className="min-h-0">
        <thead>
          <tr>
            {table.getLeafHeaders().map((header) => {
              const { meta } = header.column.columnDef;
              return (
                <th key={header.id} title={meta?.source?.column.type} className={meta?.headerClass}>
                  <table.FlexRender header={header} />
                </th>
              );
            })}
          </tr>
        </thead>
        <tbody>
          {table.getRowModel().rows.map((row) => (
            <tr key={row.id} className={cn(actions.selection?.has(row.original) && "bg-accent-soft")}>
              {row.getAllCells().map((cell) => (
                <td key={cell.id} className={cell.column.columnDef.meta?.cellClass}>
                  <table.FlexRender cell={cell} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </DataTable>
      <PagingFooter page={diff} {...paging} />
    </div>
  );
}
