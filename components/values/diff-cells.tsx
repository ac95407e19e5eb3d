"use client";

import { type CellContext, type HeaderContext, metaHelper, tableFeatures } from "@tanstack/react-table";
import { Minus, Plus, X } from "lucide-react";
import Link from "next/link";
import type { ReactElement, ReactNode } from "react";
import { IconButton } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import type { Diff, DiffColumn, DiffRow } from "@/server/diffs/types";
import type { Cell } from "@/server/plan/types";
import { CellValue } from "./cell-value";
import { shortened } from "./differing-part";
import { NewValue, ValueChange } from "./value-change";

export interface DiffRowActions {
  selection?: { has(row: DiffRow): boolean; set(rows: DiffRow[], selected: boolean): void };
  onLeaveOut?: (row: DiffRow) => void;
  /** Where a row's key leads. */
  rowHref?: (row: DiffRow) => string;
}

interface DiffColumnMeta {
  headerClass?: string;
  cellClass?: string;
  /** The database's column, and its position in a row's key or values. The table's own columns have none. */
  source?: { column: DiffColumn; index: number };
  setByDatabase?: boolean;
}

/**
 * The library mounts a header or a cell as a component, so one made during a render would lose its focus and its open
 * dialog at the next. These are fixed, and read what varies from the table's and the column's meta.
 */
export const diffFeatures = tableFeatures({
  tableMeta: metaHelper<DiffRowActions & { action: Diff["action"] }>(),
  columnMeta: metaHelper<DiffColumnMeta>(),
});

type HeaderProps<Value = unknown> = HeaderContext<typeof diffFeatures, DiffRow, Value>;
type CellProps<Value = unknown> = CellContext<typeof diffFeatures, DiffRow, Value>;

export function SelectPageHeader({ table }: HeaderProps): ReactElement {
  const selection = table.options.meta?.selection;
  const rows = table.getRowModel().rows.map((row) => row.original);
  const selected = rows.filter((row) => selection?.has(row)).length;
  return (
    <Checkbox
      aria-label="Tick the rows of this page"
      checked={selected > 0 && (selected === rows.length || "indeterminate")}
      onCheckedChange={(on) => selection?.set(rows, on)}
    />
  );
}

export function SelectRowCell({ table, row: { original } }: CellProps): ReactElement {
  const selection = table.options.meta?.selection;
  return (
    <Checkbox
      aria-label={`Tick row ${original.key.join(", ")}`}
      checked={selection?.has(original) ?? false}
      onCheckedChange={(on) => selection?.set([original], on)}
    />
  );
}

export function ActionHeader(): ReactElement {
  return <span className="sr-only">Action</span>;
}

export function ActionCell({ table }: CellProps): ReactElement {
  if (table.options.meta?.action === "insert")
    return <Plus role="img" aria-label="inserted" className="size-3.5 text-success" />;
  return <Minus role="img" aria-label="deleted" className="size-3.5 text-danger" />;
}

export function ColumnNameHeader({ column }: HeaderProps<Cell>): ReactElement {
  const { meta } = column.columnDef;
  return (
    <>
      {meta?.source?.column.name}
      {meta?.setByDatabase && (
        <span
          className="ml-1.5 font-normal italic"
          title="The plan does not set it: a trigger or its own formula does."
        >
          by the database
        </span>
      )}
    </>
  );
}

export function KeyCell({ table, column, row, getValue }: CellProps<Cell>): ReactNode {
  const source = column.columnDef.meta?.source;
  if (!source) return null;
  const href = table.options.meta?.rowHref?.(row.original);
  const value = <CellValue value={getValue()} column={source.column} links={!href} />;
  if (!href) return value;
  return (
    <Link prefetch={false} href={href} className="link inline-block min-w-6 py-0.5" title="The timeline of this row">
      {value}
    </Link>
  );
}

export function LabelCell({ getValue }: CellProps<string>): ReactElement {
  return <div className="max-w-24 truncate sm:max-w-56">{shortened(getValue())}</div>;
}

export function BeforeAfterCell({ column: { columnDef }, row: { original: row } }: CellProps<Cell>): ReactNode {
  if (!columnDef.meta?.source) return null;
  const { column, index } = columnDef.meta.source;
  const before = row.before?.[index] ?? null;
  const after = row.after?.[index] ?? null;
  if (!row.after) return <CellValue value={before} column={column} />;
  if (!row.before) return <NewValue value={after} column={column} />;
  // The journal keeps nothing of a column that a trigger left alone.
  if (column.incidental && before === null && after === null) return <i className="text-muted">unchanged</i>;
  return <ValueChange before={before} after={after} column={column} />;
}

export function LeaveOutHeader(): ReactElement {
  return <span className="sr-only">Leave out</span>;
}

export function LeaveOutCell({ table, row: { original } }: CellProps): ReactElement {
  return (
    <IconButton
      label={`Leave out row ${original.key.join(", ")}`}
      onClick={() => table.options.meta?.onLeaveOut?.(original)}
    >
      <X />
    </IconButton>
  );
}
