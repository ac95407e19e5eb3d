"use client";

import Link from "next/link";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import { Card } from "@/components/ui/layout/card";
import { formatCount, plural } from "@/components/ui/number";
import { ConflictTable } from "@/components/values/conflict-table";
import { ConsequenceTree } from "@/components/values/consequence-tree";
import { DiffTable } from "@/components/values/diff-table";
import { Notices, OtherWrites } from "@/components/values/notices";
import { SqlBlock } from "@/components/values/sql-block";
import { tableName } from "@/components/values/table-name";
import type { Diff } from "@/server/diffs/types";
import type { Conflicts, StepPreview } from "@/server/engine/types";
import type { RequestView } from "@/server/review/view";
import { footprintText } from "./footprint-text";
import type { LiveInspection } from "./use-inspection";

const PAGE_ROWS = 25;

const CAUSES = { step: "", cascade: ", by a cascade", dependent: ", which would block the delete" };

type ResultTable = { id: string; step: number } & ({ diff: Diff } | { conflicts: Conflicts });

function resultTablesOf(steps: StepPreview[]): ResultTable[] {
  return steps.flatMap(({ diffs, conflicts }, step) => [
    ...conflicts
      .filter((each) => each.total > 0)
      .map((each, at) => ({ id: `${step}-conflicts-${at}`, step, conflicts: each })),
    ...diffs.filter((each) => each.total > 0).map((diff, at) => ({ id: `${step}-diff-${at}`, step, diff })),
  ]);
}

function captionOf(part: ResultTable): string {
  if ("conflicts" in part) return `${plural(part.conflicts.total, "conflict")} in ${tableName(part.conflicts.table)}`;
  return footprintText([{ ...part.diff, rows: part.diff.total }]) + CAUSES[part.diff.cause];
}

function Rows({ request, live }: { request: RequestView; live: LiveInspection }): ReactElement {
  const { database } = useConsole();
  if (live.problem) {
    const retry = (
      <Button size="sm" onClick={live.reload}>
        Try again
      </Button>
    );
    return <ProblemMessage className="m-4" problem={live.problem} title="The rows cannot be shown" action={retry} />;
  }
  if (!request.may.inspect) {
    const ran = request.state === "done" || request.state === "running";
    const closed = request.state === "rejected" || request.state === "withdrawn";
    return (
      <p className="p-4 text-muted">
        {ran && request.run ? (
          <>
            The rows are on the page of{" "}
            <Link className="link" href={paths.run(database, request.run.id)}>
              run {request.run.id}
            </Link>
            .
          </>
        ) : closed ? (
          "A closed request keeps its counts and its SQL, but no rows."
        ) : request.present.withheld ? (
          "Only its author and reviewers see the rows."
        ) : (
          "Previewing the rows needs the operator role."
        )}
      </p>
    );
  }
  if (!live.inspection) {
    // As tall as the rows that were asked for, with their headings, so that the conversation stays where it is.
    const { footprint } = request.present.outline;
    return <SkeletonRows rows={footprint.reduce((sum, { rows }) => sum + Math.min(rows, PAGE_ROWS) + 2, 0)} />;
  }

  const { steps } = live.inspection.preview;
  const turned =
    live.paged && resultTablesOf(live.paged.inspection.preview.steps).find(({ id }) => id === live.paged?.id);
  const parts = resultTablesOf(steps).map((part) => (turned && part.id === turned.id ? turned : part));
  if (parts.length === 0) return <p className="p-4 text-muted">No row would change now.</p>;
  return (
    <div aria-busy={live.loading} className={cn("divide-y", live.loading && "opacity-70")}>
      {parts.map((part) => {
        const pager = { pageSize: PAGE_ROWS, onPage: (offset: number) => live.onPage(part.id, offset) };
        return (
          <div key={part.id}>
            {parts.length > 1 && (
              <h3 className="wrap-anywhere px-4 py-2 font-medium">
                {steps.length > 1 && `Step ${part.step + 1}: `}
                {captionOf(part)}
              </h3>
            )}
            {"diff" in part ? (
              <DiffTable diff={part.diff} {...pager} />
            ) : (
              <ConflictTable conflicts={part.conflicts} {...pager} />
            )}
          </div>
        );
      })}
    </div>
  );
}

/** The effects, the SQL and the rows: live while the request is open, and as they were asked for after that. */
export function RequestChange({ request, live }: { request: RequestView; live: LiveInspection }): ReactElement {
  const shown = live.inspection?.preview ?? request.present.outline;
  const consequences = shown.steps.flatMap((step) => step.consequences);
  const text = shown.steps.map((step) => step.sql).join("\n\n");
  const unchanged = shown.matched - shown.changed;
  const counts = [
    `${formatCount(shown.changed)} ${request.may.inspect ? "will" : "to"} change`,
    ...(unchanged > 0 ? [`${formatCount(unchanged)} more match and stay as they are`] : []),
    ...(shown.conflicts > 0 ? [plural(shown.conflicts, "conflict")] : []),
  ];
  return (
    <>
      {shown.notices.length > 0 && <Notices notices={shown.notices} />}
      {(consequences.length > 0 || shown.otherWrites.length > 0) && (
        <Card title="Effects on other rows">
          <div className="flex flex-col gap-3">
            {consequences.length > 0 && <ConsequenceTree consequences={consequences} />}
            {shown.otherWrites.length > 0 && <OtherWrites writes={shown.otherWrites} />}
          </div>
        </Card>
      )}
      {text.trim() !== "" && (
        <Card title="SQL">
          <SqlBlock sql={text} className="max-h-64" />
        </Card>
      )}
      <Card flush title="Rows" actions={<span className="text-muted tabular-nums">{counts.join(" · ")}</span>}>
        <Rows request={request} live={live} />
      </Card>
    </>
  );
}
