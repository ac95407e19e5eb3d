import { memo, type ReactElement } from "react";
import { CellValue } from "@/components/values/cell-value";
import { VisibleText } from "@/components/values/visible-text";
import type { DiffColumn } from "@/server/diffs/types";
import type { Cell } from "@/server/plan/types";

interface GridCellProps {
  value: Cell;
  column: DiffColumn;
  clipped: boolean;
}

/** Memoised, so that selecting a row or typing in the search box does not draw every cell again. */
export const GridCell = memo(function GridCell({ value, column, clipped }: GridCellProps): ReactElement {
  if (clipped && !value) return <span className="text-muted">Large value: open the row</span>;
  const code = column.family === "json" || column.family === "array";
  return (
    // Inline, since a browser draws no ellipsis for a box that overflows.
    <div className="max-w-80 truncate *:inline [&>*>span+span]:ml-1.5 [&>*>a+span]:ml-1.5">
      {clipped ? (
        <span className={code ? "font-mono text-xs" : undefined}>
          <VisibleText text={`${value}…`} />
        </span>
      ) : (
        <CellValue value={value} column={column} />
      )}
    </div>
  );
});
