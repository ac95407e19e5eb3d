import { type ColumnDef, createColumnHelper } from "@tanstack/react-table";
import { cn } from "@/components/ui/cn";
import type { Diff, DiffColumn, DiffRow } from "@/server/diffs/types";
import { alignment } from "./cell-value";
import {
  ActionCell,
  ActionHeader,
  BeforeAfterCell,
  ColumnNameHeader,
  type diffFeatures,
  KeyCell,
  LabelCell,
  LeaveOutCell,
  LeaveOutHeader,
  SelectPageHeader,
  SelectRowCell,
} from "./diff-cells";

const helper = createColumnHelper<typeof diffFeatures, DiffRow>();

const SELECT = helper.display({
  id: "select",
  header: SelectPageHeader,
  cell: SelectRowCell,
  meta: { headerClass: "w-0 pr-0", cellClass: "py-0 pr-0" },
});

const ACTION = helper.display({
  id: "action",
  header: ActionHeader,
  cell: ActionCell,
  meta: { headerClass: "w-0 pr-0", cellClass: "pr-0" },
});

const LABEL = helper.accessor((row) => row.label ?? "", {
  id: "label",
  header: "Row",
  cell: LabelCell,
  meta: { headerClass: "w-0" },
});

const LEAVE_OUT = helper.display({
  id: "leave-out",
  header: LeaveOutHeader,
  cell: LeaveOutCell,
  meta: { headerClass: "right-0 w-0", cellClass: "sticky right-0 bg-surface px-1 py-0" },
});

export function hasKeys(diff: Diff): boolean {
  return diff.key.length > 0 && diff.rows.every((row) => row.key.length > 0);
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

/**
 * The ids of the database's columns are prefixed: one may be called `select` or `__proto__`, and a key that an update
 * sets stands in the table twice.
 */
export function diffColumns(
  diff: Diff,
  canSelect: boolean,
  canLeaveOut: boolean,
): ColumnDef<typeof diffFeatures, DiffRow>[] {
  const keyed = hasKeys(diff);
  const isUpdate = diff.action === "update";
  const keys = (keyed ? diff.key : []).map((column, index) =>
    helper.accessor((row) => row.key[index] ?? null, {
      id: `key:${column.name}`,
      header: ColumnNameHeader,
      cell: KeyCell,
      meta: { source: { column, index }, headerClass: cn("w-0", alignment(column)), cellClass: alignment(column) },
    }),
  );
  const values = shownColumns(diff, keyed).map(({ column, index }) =>
    helper.accessor((row) => (row.after ?? row.before)?.[index] ?? null, {
      id: `value:${column.name}`,
      header: ColumnNameHeader,
      cell: BeforeAfterCell,
      meta: {
        source: { column, index },
        headerClass: alignment(column),
        cellClass: alignment(column),
        setByDatabase: column.incidental && isUpdate && diff.cause === "step" && keyed,
      },
    }),
  );
  const labelled = isUpdate && diff.rows.some((row) => row.label && !showsLabel(row));
  return helper.columns([
    ...(canSelect ? [SELECT] : []),
    ...(isUpdate ? [] : [ACTION]),
    ...keys,
    ...(labelled ? [LABEL] : []),
    ...values,
    ...(canLeaveOut ? [LEAVE_OUT] : []),
  ]);
}
