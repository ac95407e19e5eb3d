"use client";

import type { ReactElement } from "react";
import { cn } from "@/components/ui/cn";
import { Badge } from "@/components/ui/feedback/badge";
import { DataTable } from "@/components/ui/layout/table";
import type { DiffColumn } from "@/server/diffs/types";
import type { ConflictKind, Conflicts, DifferenceKind } from "@/server/engine/types";
import type { Cell } from "@/server/plan/types";
import { CellValue } from "./cell-value";
import { type Paging, PagingFooter } from "./paging-footer";

const KINDS: Record<ConflictKind | DifferenceKind, string> = {
  edited: "Edited since",
  gone: "Row is gone",
  "key-taken": "Key is taken",
  "parent-missing": "Parent is missing",
  "has-children": "Has new children",
  altered: "Altered by a trigger",
  "kept-out": "Kept out",
  stays: "Not removed",
};

type Rows = Conflicts<ConflictKind | DifferenceKind>;
type Row = Rows["rows"][number];

/** The columns that show the conflict: those whose value now is not the one expected, or else all. */
function relevantColumns(columns: DiffColumn[], row: Row): { column: DiffColumn; index: number }[] {
  const all = columns.map((column, index) => ({ column, index }));
  const expected = row.left ?? row.before;
  const telling = all.filter(({ column, index }) => {
    if (row.kind === "parent-missing") return column.parent;
    return row.now && expected
      ? row.now[index] !== expected[index]
      : row.before && row.left && row.before[index] !== row.left[index];
  });
  return telling.length > 0 ? telling : all;
}

function Side({ cells, column, index }: { cells?: Cell[]; column: DiffColumn; index: number }): ReactElement {
  return cells ? (
    <CellValue value={cells[index] ?? null} column={column} />
  ) : (
    <i className="whitespace-nowrap text-muted">no row</i>
  );
}

interface ConflictTableProps extends Paging {
  conflicts: Rows;
  /** The rows are as an undo would leave them, not as they are now. */
  afterUndo?: boolean;
}

export function ConflictTable({ conflicts, afterUndo, ...paging }: ConflictTableProps): ReactElement {
  return (
    <div className="flex min-h-0 min-w-0 flex-col">
      <DataTable label={`${afterUndo ? "Differences" : "Conflicts"} in ${conflicts.table.name}`} className="min-h-0">
        <thead>
          <tr>
            <th>{conflicts.key.map(({ name }) => name).join(", ") || "Row"}</th>
            <th>{afterUndo ? "Difference" : "Conflict"}</th>
            <th>Column</th>
            <th>Before the run</th>
            {!afterUndo && <th>What the run left</th>}
            <th>{afterUndo ? "After the undo" : "Now"}</th>
          </tr>
        </thead>
        <tbody>
          {conflicts.rows.flatMap((row, position) => {
            const lines = relevantColumns(conflicts.columns, row);
            return lines.map((line, nth) => (
              <tr key={`${conflicts.offset + position}:${line.index}`}>
                {nth === 0 && (
                  <>
                    <th scope="row" rowSpan={lines.length} className="space-x-2 whitespace-nowrap pt-2 align-top">
                      {conflicts.key.map((column, index) => (
                        <CellValue key={column.name} value={row.key[index] ?? null} column={column} />
                      ))}
                    </th>
                    <td rowSpan={lines.length} className="pt-2 align-top">
                      <Badge tone="warning">{KINDS[row.kind]}</Badge>
                    </td>
                  </>
                )}
                <td className="whitespace-nowrap text-muted">{line.column.name}</td>
                <td>
                  <Side cells={row.before} {...line} />
                </td>
                {!afterUndo && (
                  <td>
                    <Side cells={row.left} {...line} />
                  </td>
                )}
                <td
                  className={cn(
                    (afterUndo || row.now?.[line.index] !== row.left?.[line.index]) && "bg-warning-soft font-medium",
                  )}
                >
                  <Side cells={row.now} {...line} />
                </td>
              </tr>
            ));
          })}
        </tbody>
      </DataTable>
      <PagingFooter page={conflicts} {...paging} />
    </div>
  );
}
