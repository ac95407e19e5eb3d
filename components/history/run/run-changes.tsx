"use client";

import { Undo2 } from "lucide-react";
import { parseAsInteger, useQueryStates } from "nuqs";
import { type ReactElement, useState } from "react";
import { useConsole } from "@/components/client/console";
import { cn } from "@/components/ui/cn";
import { Button, ButtonLink } from "@/components/ui/controls/button";
import { Card } from "@/components/ui/layout/card";
import { formatCount, plural } from "@/components/ui/number";
import { tableName } from "@/components/values/table-name";
import type { PartSummary } from "@/server/audit/history/run-report";
import { undoLink } from "../undo-link";
import { ChangedRows, ROWS_IN_LINK, type SelectedRows } from "./changed-rows";
import { ColumnSummaries } from "./column-summaries";

export const PAST = { insert: "inserted", update: "updated", delete: "deleted" };
export const CAUSES = { step: "", cascade: " by a cascade", dependent: " as a dependent" };

interface RunChangesProps {
  run: number;
  parts: [PartSummary, ...PartSummary[]];
  undoable: boolean;
}

/** A run's journal, one part at a time, with the rows and columns that are selected for an undo. */
export function RunChanges({ run, parts, undoable }: RunChangesProps): ReactElement {
  const { database } = useConsole();
  const [place, setPlace] = useQueryStates({ part: parseAsInteger, ...ROWS_IN_LINK });
  const [rows, setRows] = useState<SelectedRows["rows"]>([]);
  const [columns, setColumns] = useState<string[]>([]);
  const part = parts.find((each) => each.part === place.part) ?? parts[0];
  const severalSteps = parts.some(({ step }) => step !== part.step);
  const choosable = undoable && part.cause === "step";
  // A run that is under way has more rows each time the page is loaded again.
  const version = `${part.part}:${part.rows}`;

  const selectedText = [
    columns.length > 0 && plural(columns.length, "column"),
    rows.length > 0 && plural(rows.length, "row"),
  ]
    .filter(Boolean)
    .join(" of ");
  const link = undoLink(database, run, {
    rows: rows.length > 0 ? rows : undefined,
    columns: columns.length > 0 ? columns : undefined,
  });
  const clearSelection = (): void => {
    setRows([]);
    setColumns([]);
  };
  return (
    <div className="flex flex-col gap-4">
      {parts.length > 1 && (
        <fieldset aria-label="Parts of the run" className="flex min-w-0 flex-wrap gap-2">
          {parts.map((each) => (
            <Button
              key={each.part}
              aria-pressed={each === part}
              className={cn(
                "h-auto max-w-full flex-col items-start gap-0 py-1.5",
                each === part && "border-accent bg-accent-soft ring-1 ring-accent",
              )}
              onClick={() => setPlace({ part: each.part, page: 0 })}
            >
              <span className="max-w-full truncate">
                {severalSteps && `Step ${each.step + 1} · `}
                {tableName(each.table)}
              </span>
              <span className="font-normal text-muted text-xs">
                {formatCount(each.rows)} {PAST[each.action]}
                {CAUSES[each.cause]}
              </span>
            </Button>
          ))}
        </fieldset>
      )}
      {part.action === "update" && (
        <Card flush title="Columns">
          <ColumnSummaries
            key={version}
            run={run}
            part={part.part}
            selection={choosable ? { names: columns, onChange: setColumns } : undefined}
          />
        </Card>
      )}
      <ChangedRows
        key={version}
        run={run}
        part={part}
        selection={choosable ? { rows, onChange: setRows } : undefined}
      />
      {selectedText && (
        <div className="sticky bottom-4 z-10 mx-auto flex flex-wrap items-center justify-center gap-2 rounded-lg border bg-raised py-2 pr-2 pl-4 shadow-overlay">
          <span role="status" className="mr-2">
            {link ? `${selectedText} ticked` : `${selectedText} are too many for one undo. Untick some.`}
          </span>
          <Button variant="ghost" onClick={clearSelection}>
            Clear
          </Button>
          {link && (
            <ButtonLink variant="primary" href={link}>
              <Undo2 />
              Undo these
            </ButtonLink>
          )}
        </div>
      )}
    </div>
  );
}
