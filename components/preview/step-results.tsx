"use client";

import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { formatCount, plural } from "@/components/ui/number";
import { ConflictTable } from "@/components/values/conflict-table";
import { ConsequenceTree } from "@/components/values/consequence-tree";
import { DiffTable } from "@/components/values/diff-table";
import { tableName } from "@/components/values/table-name";
import type { Consequence } from "@/server/db/types/review";
import type { Diff, DiffRow } from "@/server/diffs/types";
import type { StepPreview } from "@/server/engine/types";
import type { Step } from "@/server/plan/types";
import { type LivePreview, PAGE_SIZE } from "./use-preview";

export interface StepHandlers {
  /** Offered on the rows that a step itself chose. */
  onLeaveOut?: (row: DiffRow, diff: Diff, step: number) => void;
  onDeleteBlockers?: (step: number) => void;
  onAcceptDifferences?: () => void;
}

function blocks({ effect, rows, children }: Consequence): boolean {
  return (effect === "block" && rows > 0) || children.some(blocks);
}

function blockersFirst(consequences: Consequence[]): Consequence[] {
  return consequences
    .map((branch) => ({ ...branch, children: blockersFirst(branch.children) }))
    .toSorted((a, b) => Number(blocks(b)) - Number(blocks(a)));
}

const DONE = { insert: "will be inserted", update: "will change", delete: "will be deleted" } as const;
const BECAUSE = { step: "", cascade: " by a foreign key", dependent: " first" } as const;

interface StepResultsProps extends StepHandlers {
  result: StepPreview;
  index: number;
  /** Missing in an undo. */
  step: Step | undefined;
  numbered: boolean;
  turnPage: LivePreview["turnPage"];
}

export function StepResults({
  result,
  index,
  step,
  numbered,
  turnPage,
  onLeaveOut,
  onDeleteBlockers,
}: StepResultsProps): ReactElement {
  const captioned = result.diffs.filter(({ total }) => total > 0).length > 1 || !step;
  // A table with the panel to itself scrolls within it, so that its headers, scroll bar and pager stay in sight.
  const alone = !captioned && !numbered && result.consequences.length === 0;
  return (
    <div data-alone={alone || undefined} className="flex flex-col gap-3 data-alone:min-h-32">
      {numbered && step && (
        <h3 className="wrap-anywhere font-semibold">
          Step {index + 1}: {step.action} {step.table}{" "}
          <span className="ml-1 font-normal text-muted tabular-nums">
            {formatCount(result.matched)} match · {formatCount(result.changed)} will{" "}
            {step.action === "delete" ? "be deleted" : "change"}
          </span>
        </h3>
      )}
      {result.consequences.length > 0 && (
        <div className="flex flex-col gap-2 rounded-lg border p-3">
          <h3 className="font-medium">Effects on other rows</h3>
          <ConsequenceTree consequences={blockersFirst(result.consequences)} />
          {onDeleteBlockers &&
            step?.action === "delete" &&
            step.dependents !== "delete" &&
            result.consequences.some(blocks) && (
              <Button size="sm" className="self-start" onClick={() => onDeleteBlockers(index)}>
                Delete the blocking rows first
              </Button>
            )}
        </div>
      )}
      {result.differences.map((differences, at) => (
        <div key={at} className="flex flex-col gap-1.5">
          <h3 className="wrap-anywhere font-medium">
            {plural(differences.total, "row")} of {tableName(differences.table)} would not be as before
          </h3>
          <ConflictTable
            afterUndo
            conflicts={differences}
            pageSize={PAGE_SIZE}
            onPage={(offset) => turnPage(index, "differences", at, offset)}
          />
        </div>
      ))}
      {result.conflicts.map(
        (conflicts, at) =>
          conflicts.total > 0 && (
            <div key={at} className="flex flex-col gap-1.5">
              <h3 className="wrap-anywhere font-medium">
                {plural(conflicts.total, "conflict")} in {tableName(conflicts.table)}
              </h3>
              <ConflictTable
                conflicts={conflicts}
                pageSize={PAGE_SIZE}
                onPage={(offset) => turnPage(index, "conflicts", at, offset)}
              />
            </div>
          ),
      )}
      {result.diffs.map((diff, at) => {
        const keyed = diff.cause === "step" && step?.action !== "import" && !diff.key.some(({ withheld }) => withheld);
        return (
          diff.total > 0 && (
            <div key={at} className="flex min-h-0 flex-col gap-1.5">
              {captioned && (
                <h3 className="wrap-anywhere font-medium">
                  {plural(diff.total, "row")} of {tableName(diff.table)} {DONE[diff.action]}
                  {BECAUSE[diff.cause]}
                </h3>
              )}
              <DiffTable
                diff={diff}
                pageSize={PAGE_SIZE}
                onPage={(offset) => turnPage(index, "diffs", at, offset)}
                onLeaveOut={onLeaveOut && keyed ? (row) => onLeaveOut(row, diff, index) : undefined}
              />
            </div>
          )
        );
      })}
    </div>
  );
}
