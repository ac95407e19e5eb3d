"use client";

import { History } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { Button, ButtonLink } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import type { Timeline } from "@/server/audit/history/timeline";
import type { TableName } from "@/server/plan/types";
import { EraseDialog } from "./erase-dialog";
import { TimelineItem } from "./timeline-item";

interface RowTimelineProps {
  row: { table: TableName; key: string[] };
  newest: Timeline;
}

export function RowTimeline({ row, newest }: RowTimelineProps): ReactElement {
  const { database, actor } = useConsole();
  // What was on screen when older changes were last asked for.
  const [before, setBefore] = useState<Timeline>();
  const url = before ? paths.api(database, "journal/timeline") : null;
  const { value: page, problem, loading, retry } = useApiQuery<Timeline>(url, { ...row, from: before?.older });
  const timeline = before && page ? { ...page, entries: [...before.entries, ...page.entries] } : (before ?? newest);
  const { entries, older } = timeline;
  const key = newest.keyColumns.map((column, index) => ({ column, op: "eq" as const, value: row.key[index] ?? "" }));
  const name = key.map(({ column, value }) => `${column} ${value}`).join(", ");
  return (
    <>
      <div className="flex flex-wrap items-start justify-between gap-3">
        <div className="wrap-anywhere min-w-0 grow basis-64">
          <h2 className="font-semibold text-base">Timeline of the row with {name}</h2>
          <p className="text-muted">
            Only changes made through Setwise are known here, for as long as the journal keeps them.
          </p>
        </div>
        <div className="flex gap-2">
          <ButtonLink href={paths.table(database, row.table, { all: key })}>Show the row</ButtonLink>
          {actor.role === "admin" && entries.length > 0 && <EraseDialog row={row} name={name} />}
        </div>
      </div>
      {entries.length === 0 ? (
        <Card>
          <EmptyState icon={<History />} title="The journal holds no change of this row">
            Your application, or someone in psql, may still have changed it.
          </EmptyState>
        </Card>
      ) : (
        <ol aria-label="Changes, newest first">
          {entries.map((entry) => (
            <TimelineItem key={entry.id} entry={entry} table={row.table} />
          ))}
        </ol>
      )}
      <ProblemMessage problem={problem} />
      {older && (
        <Button className="self-center" busy={loading} onClick={problem ? retry : () => setBefore(timeline)}>
          Show older changes
        </Button>
      )}
    </>
  );
}
