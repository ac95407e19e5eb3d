"use client";

import { Minus, Plus, X } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { cn } from "@/components/ui/cn";
import { IconButton } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { DataTable } from "@/components/ui/layout/table";
import type { Diff, DiffColumn, DiffRow } from "@/server/diffs/types";
import type { Cell } from "@/server/plan/types";
import { alignment, CellValue } from "./cell-value";
import { shortened } from "./differing-part";
import { PageFoot, type Paging } from "./page-foot";
import { NewValue, ValueChange } from "./value-change";

interface RowSelection {
  has(row: DiffRow): boolean;
  set(rows: DiffRow[], ticked: boolean): void;
}

interface DiffTableProps extends Paging {
  diff: Diff;
  onLeaveOut?: (row: DiffRow) => void;
  selection?: RowSelection;
  /** Where a row's key leads. */
  rowHref?: (row: DiffRow) => string;
  className?: string;
}

function Value({ row, column, index }: { row: DiffRow; column: DiffColumn; index: number }): ReactElement {
  const cell = (side: Cell[]): Cell => side[index] ?? null;
  // The journal keeps nothing of a column that a trigger left alone.
  if (row.before && row.after && column.incidental && cell(row.before) === null && cell(row.after) === null) {
    return <i className="text-muted">unchanged</i>;
  }
  if (row.before && row.after) return <ValueChange before={cell(row.before)} after={cell(row.after)} column={column} />;
  if (row.after) return <NewValue value={cell(row.after)} column={column} />;
  return <CellValue value={cell(row.before ?? [])} column={column} />;
}

/** An update's own columns always show. Those that a trigger might have changed show where it did. */
function shownColumns(diff: Diff, keyed: boolean): { column: DiffColumn; index: number }[] {
  return diff.columns
    .map((column, index) => ({ column, index }))
    .filter(({ column, index }) => {
      if (diff.action !== "update") return !keyed || !diff.key.some(({ name }) => name === column.name);
      return !keyed || !column.incidental || diff.rows.some((row) => row.before?.[index] !== row.after?.[index]);
    });
}

/** Where the column that names a row is itself in the diff, its name need not stand there twice. */
function showsLabel({ label, key, before, after }: DiffRow): boolean {
  return [...key, ...(before ?? []), ...(after ?? [])].some((cell) => cell === label);
}

const ACTION_SIGNS = {
  update: null,
  insert: <Plus role="img" aria-label="inserted" className="size-3.5 text-success" />,
  delete: <Minus role="img" aria-label="deleted" className="size-3.5 text-danger" />,
};

export function DiffTable({
  diff,
  onLeaveOut,
  selection,
  rowHref,
  className,
  ...paging
}: DiffTableProps): ReactElement {
  const keyed = diff.key.length > 0 && diff.rows.every((row) => row.key.length > 0);
  const keys = keyed ? diff.key : [];
  const named = keyed && diff.key.every((column) => !column.withheld);
  const [ticks, leaveOut, href] = named ? [selection, onLeaveOut, rowHref] : [];
  const columns = shownColumns(diff, keyed);
  const labelled = diff.action === "update" && diff.rows.some((row) => row.label && !showsLabel(row));
  const ticked = diff.rows.filter((row) => ticks?.has(row)).length;
  const sign = ACTION_SIGNS[diff.action];
  return (
    <div className={cn("flex min-h-0 min-w-0 flex-col", className)}>
      <DataTable label={`Rows of ${diff.table.name}: ${diff.action}`} className="min-h-0">
        <thead>
          <tr>
            {ticks && (
              <th className="w-0 pr-0">
                <Checkbox
                  aria-label="Tick the rows of this page"
                  checked={ticked > 0 && (ticked === diff.rows.length || "indeterminate")}
                  onCheckedChange={(on) => ticks.set(diff.rows, on)}
                />
              </th>
            )}
            {sign && (
              <th className="w-0 pr-0">
                <span className="sr-only">Action</span>
              </th>
            )}
            {keys.map((column) => (
              <th key={column.name} title={column.type} className={cn("w-0", alignment(column))}>
                {column.name}
              </th>
            ))}
            {labelled && <th className="w-0">Row</th>}
            {columns.map(({ column }) => (
              <th key={column.name} title={column.type} className={alignment(column)}>
                {column.name}
                {column.incidental && diff.action === "update" && diff.cause === "step" && keyed && (
                  <span
                    className="ml-1.5 font-normal italic"
                    title="The plan does not set it: a trigger or its own formula does."
                  >
                    by the database
                  </span>
                )}
              </th>
            ))}
            {leaveOut && (
              <th className="right-0 w-0">
                <span className="sr-only">Leave out</span>
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {diff.rows.map((row, position) => (
            <tr key={diff.offset + position} className={cn(ticks?.has(row) && "bg-accent-soft")}>
              {ticks && (
                <td className="py-0 pr-0">
                  <Checkbox
                    aria-label={`Tick row ${row.key.join(", ")}`}
                    checked={ticks.has(row)}
                    onCheckedChange={(on) => ticks.set([row], on)}
                  />
                </td>
              )}
              {sign && <td className="pr-0">{sign}</td>}
              {keys.map((column, index) => {
                const value = <CellValue value={row.key[index] ?? null} column={column} links={!href} />;
                return (
                  <td key={column.name} className={alignment(column)}>
                    {href ? (
                      <Link
                        prefetch={false}
                        href={href(row)}
                        className="link inline-block min-w-6 py-0.5"
                        title="The timeline of this row"
                      >
                        {value}
                      </Link>
                    ) : (
                      value
                    )}
                  </td>
                );
              })}
              {labelled && (
                <td>
                  <div className="max-w-24 truncate sm:max-w-56">{shortened(row.label ?? "")}</div>
                </td>
              )}
              {columns.map(({ column, index }) => (
                <td key={column.name} className={alignment(column)}>
                  <Value row={row} column={column} index={index} />
                </td>
              ))}
              {leaveOut && (
                <td className="sticky right-0 bg-surface px-1 py-0">
                  <IconButton label={`Leave out row ${row.key.join(", ")}`} onClick={() => leaveOut(row)}>
                    <X />
                  </IconButton>
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </DataTable>
      <PageFoot page={diff} {...paging} />
    </div>
  );
}
