"use client";

import {
  createColumnHelper,
  functionalUpdate,
  type RowSelectionState,
  rowSelectionFeature,
  rowSortingFeature,
  tableFeatures,
  useTable,
} from "@tanstack/react-table";
import { Maximize2 } from "lucide-react";
import { type ReactElement, useMemo } from "react";
import { cn } from "@/components/ui/cn";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { moveBetweenRows } from "@/components/ui/layout/arrow-key-navigation";
import { alignment } from "@/components/values/cell-value";
import type { GridRow, RowsPage } from "@/server/browse/types";
import type { Table } from "@/server/catalog/types";
import type { DiffColumn } from "@/server/diffs/types";
import type { Ordering } from "@/server/plan/types";
import { ColumnHeader } from "./column-header";
import { GridCell } from "./grid-cell";

const features = tableFeatures({ rowSelectionFeature, rowSortingFeature });
const helper = createColumnHelper<typeof features, GridRow>();

interface RowsTableProps {
  table: Table;
  page: RowsPage;
  sort: Required<Ordering>[];
  onSort: (sort: Required<Ordering>[]) => void;
  /** By each row's key as JSON. Null where rows cannot be selected. */
  selected: RowSelectionState | null;
  onSelectionChange: (selected: RowSelectionState) => void;
  onOpen: (index: number) => void;
}

const NONE: RowSelectionState = {};

function isNumeric(column: DiffColumn | undefined): boolean {
  return column !== undefined && alignment(column) !== undefined;
}

/** One page of rows. The server sorts and pages; the table keeps the order of sorting and the selection. */
export function RowsTable({
  table,
  page,
  sort,
  onSort,
  selected,
  onSelectionChange,
  onOpen,
}: RowsTableProps): ReactElement {
  // Ids are prefixed, since the library keys plain objects by them and a column may be called `__proto__`.
  const columns = useMemo(
    () =>
      helper.columns(
        page.columns.map((column, index) =>
          helper.accessor((row) => row.cells[index], {
            id: `:${column.name}`,
            enableSorting: !column.withheld,
            cell: ({ row: { original } }) => (
              <GridCell
                value={original.cells[index] ?? null}
                column={column}
                clipped={original.clipped.includes(index)}
              />
            ),
          }),
        ),
      ),
    [page.columns],
  );
  const sorting = useMemo(
    () => sort.map(({ column, direction }) => ({ id: `:${column}`, desc: direction === "desc" })),
    [sort],
  );
  const grid = useTable({
    features,
    columns,
    data: page.rows,
    getRowId: (row, index) => JSON.stringify(row.key ?? index),
    manualSorting: true,
    sortDescFirst: false,
    maxMultiSortColCount: 8,
    state: { sorting, rowSelection: selected ?? NONE },
    onSortingChange: (update) =>
      onSort(
        functionalUpdate(update, sorting).map(({ id, desc }) => ({
          column: id.slice(1),
          direction: desc ? "desc" : "asc",
        })),
      ),
    onRowSelectionChange: (update) => onSelectionChange(functionalUpdate(update, selected ?? NONE)),
  });
  const { rows } = grid.getRowModel();
  const pageSelected = grid.getIsAllPageRowsSelected() || (rows.some((row) => row.getIsSelected()) && "indeterminate");

  return (
    <table aria-label={`Rows of ${table.name}`} className="data-table whitespace-nowrap" onKeyDown={moveBetweenRows}>
      <thead>
        <tr>
          <th scope="col" className="left-0 z-2 w-0 border-r px-1.5">
            {selected && rows.length > 0 && (
              <Checkbox
                aria-label="Tick this page"
                title="Tick this page"
                checked={pageSelected}
                onCheckedChange={(checked) => grid.toggleAllPageRowsSelected(checked)}
              />
            )}
            <span className="sr-only">Row</span>
          </th>
          {grid.getLeafHeaders().map(({ column: sortable }, index) => {
            const column = table.columns.find((each) => `:${each.name}` === sortable.id);
            if (!column) return null;
            const onSort = sortable.getCanSort() ? sortable.getToggleSortingHandler() : undefined;
            return (
              <ColumnHeader
                key={sortable.id}
                table={table}
                column={column}
                sorted={sortable.getIsSorted()}
                numeric={isNumeric(page.columns[index])}
                onSort={onSort}
              />
            );
          })}
          <td className="sticky top-0 z-1 w-full bg-subtle p-0" />
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => {
          const name = row.original.key?.join(", ") ?? page.offset + row.index + 1;
          const checked = row.getIsSelected();
          return (
            <tr
              key={row.id}
              onDoubleClick={(event) => (event.target as Element).closest("button, a") || onOpen(row.index)}
              className={cn("*:border-b", checked ? "bg-accent-soft" : "bg-canvas hover:bg-subtle")}
            >
              <td className="sticky left-0 border-r bg-inherit px-1.5 py-0">
                <div className="flex items-center gap-0.5">
                  {selected && (
                    <Checkbox
                      aria-label={`Tick row ${name}`}
                      checked={checked}
                      // The library selects a range when it sees Shift, and expects a native checkbox's event.
                      onClick={({ shiftKey }) =>
                        row.getToggleSelectedHandler()({ shiftKey, target: { checked: !checked } })
                      }
                    />
                  )}
                  <button
                    type="button"
                    aria-label={`Open row ${name}`}
                    title="Open this row"
                    onClick={() => onOpen(row.index)}
                    className="grid size-6 place-items-center rounded-md text-faint hover:bg-hover hover:text-ink"
                  >
                    <Maximize2 aria-hidden className="size-3.5" />
                  </button>
                </div>
              </td>
              {row.getAllCells().map((cell, index) => (
                <td
                  key={cell.id}
                  className={cn("border-r py-0", isNumeric(page.columns[index]) && "numeric *:ml-auto")}
                >
                  <grid.FlexRender cell={cell} />
                </td>
              ))}
              <td className="p-0" />
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
