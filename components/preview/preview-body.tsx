"use client";

import { FlaskConical, SearchX } from "lucide-react";
import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { Callout } from "@/components/ui/feedback/callout";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import { DiffTable } from "@/components/values/diff-table";
import { Notices, OtherWrites } from "@/components/values/notices";
import type { Violation } from "@/server/engine/types";
import type { Work } from "@/server/plan/work";
import { type StepHandlers, StepResults } from "./step-results";
import type { LivePreview } from "./use-preview";

function BrokenConstraint({ violation, numbered }: { violation: Violation; numbered: boolean }): ReactElement {
  const { step, constraint, message, detail, examples } = violation;
  const title = `${numbered ? `Step ${step + 1}` : "It"} ${constraint ? `breaks ${constraint}` : "fails"}`;
  return (
    <>
      <ProblemMessage title={title} problem={{ code: "violation", message, detail }} />
      {examples && examples.rows.length > 0 && (
        <div className="flex flex-col gap-1.5">
          <h3 className="font-medium">Rows that break it</h3>
          <DiffTable diff={examples} />
        </div>
      )}
    </>
  );
}

export function PreviewBody({
  work,
  live,
  onAcceptDifferences,
  ...handlers
}: { work: Work; live: LivePreview } & StepHandlers): ReactElement {
  const anyway = onAcceptDifferences && (
    <Button size="sm" onClick={onAcceptDifferences}>
      Undo anyway
    </Button>
  );
  if (live.problem) {
    const again = (
      <Button size="sm" onClick={live.restart}>
        Try again
      </Button>
    );
    return <ProblemMessage problem={live.problem} action={(live.problem.code === "differences" && anyway) || again} />;
  }
  if (live.phase === "unrehearsed") {
    return (
      <EmptyState icon={<FlaskConical />} title="Rehearse to see what changes" className="my-auto">
        The counts of this plan can only be had by really running it and rolling back. That locks its rows for a moment.
        A rollback cannot take back numbers drawn from sequences, or what a trigger does outside the database.
      </EmptyState>
    );
  }
  if (!live.result) return <SkeletonRows rows={8} />;

  const { preview } = live.result;
  const numbered = preview.steps.length > 1 || (work.kind === "plan" && work.plan.steps.length > 1);
  const blockers = preview.notices.filter(
    ({ level, message }) => level === "blocker" && !(preview.violation && message.includes(preview.violation.message)),
  );
  const differing = blockers.find(({ code }) => code === "differences");
  // Differences come first, since they are what has to be decided on.
  const otherWrites = <OtherWrites writes={preview.otherWrites} />;
  const stale = live.phase !== "ready";
  return (
    <div
      inert={stale}
      className={`flex flex-1 flex-col gap-3 transition-opacity has-data-alone:min-h-0 ${stale ? "opacity-50" : ""}`}
    >
      {preview.violation && <BrokenConstraint violation={preview.violation} numbered={numbered} />}
      <Notices notices={blockers.filter((notice) => notice !== differing)} />
      {differing && (
        <Callout role="alert" tone="danger" title="Triggers keep this from being fully undone" action={anyway}>
          {differing.message}
        </Callout>
      )}
      {preview.differences === 0 && otherWrites}
      {preview.changed === 0 && preview.conflicts + preview.differences === 0 && !preview.violation && !numbered && (
        <EmptyState
          icon={<SearchX />}
          title={preview.matched === 0 ? "No row matches" : "No row would change"}
          className="my-auto"
        />
      )}
      {preview.steps.map((result, index) => (
        <StepResults
          key={index}
          {...handlers}
          result={result}
          index={index}
          step={work.kind === "plan" ? work.plan.steps[index] : undefined}
          numbered={numbered}
          turnPage={live.turnPage}
        />
      ))}
      {preview.differences > 0 && otherWrites}
    </div>
  );
}
