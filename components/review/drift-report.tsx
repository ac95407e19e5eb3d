import type { ReactElement } from "react";
import { Badge } from "@/components/ui/feedback/badge";
import { formatCount, plural } from "@/components/ui/number";
import { tableName } from "@/components/values/table-name";
import type { Cell } from "@/server/plan/types";
import type { Drift, MovedRow } from "@/server/review/types";

function Value({ value }: { value: Cell }): ReactElement {
  if (value === null || value === "") return <Badge>{value === null ? "NULL" : "empty"}</Badge>;
  return <code className="whitespace-pre-wrap rounded border bg-surface px-1 font-mono text-xs">{value}</code>;
}

function RowDescription({ row }: { row: MovedRow }): ReactElement {
  if (row.how === "joined") return <>would now change too</>;
  if (row.how === "left") return <>would no longer change</>;
  const [was, now] = row.how === "old-value" ? ["was", "is now"] : ["was to become", "would now become"];
  return (
    <>
      {row.cells.map((cell, at) => (
        <span key={cell.column}>
          {at > 0 && "; "}
          {cell.column} {was} <Value value={cell.was} /> and {now} <Value value={cell.now} />
        </span>
      ))}
    </>
  );
}

/** How the rows differ from those that were asked for. */
export function DriftReport({ drift }: { drift: Drift }): ReactElement {
  return (
    <div className="mt-1 flex flex-col gap-1.5">
      {drift.counts.map(({ table, action, was, now }) => (
        <p key={`${action} ${tableName(table)}`}>
          It was to {action} {plural(was, "row")} in {tableName(table)}, and would now {action} {formatCount(now)}.
        </p>
      ))}
      {drift.counts.length === 0 && <p>The count is the same, but not the rows or their values.</p>}
      {drift.rows.length > 0 && (
        <ul aria-label="Rows that moved" className="flex list-disc flex-col gap-1 pl-4">
          {drift.rows.map((row, at) => (
            <li key={at}>
              <span className="font-medium">
                {tableName(row.table)}, {row.key}:
              </span>{" "}
              <RowDescription row={row} />
            </li>
          ))}
        </ul>
      )}
      {drift.partial && (
        <p className="text-muted">
          {drift.rows.length > 0
            ? "Other rows may have moved too."
            : "What moved is not among the first rows, which are all that a request keeps."}
        </p>
      )}
    </div>
  );
}
