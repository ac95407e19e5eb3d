"use client";

import { Eye } from "lucide-react";
import { type ReactElement, type ReactNode, useEffect, useEffectEvent, useMemo, useRef } from "react";
import { useConsole } from "@/components/client/console";
import { cn } from "@/components/ui/cn";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { Notices } from "@/components/values/notices";
import { SqlBlock } from "@/components/values/sql-block";
import type { Preview } from "@/server/engine/types";
import type { Problem } from "@/server/kernel/refusal";
import { describeWork } from "@/server/plan/describe/describe";
import type { Work } from "@/server/plan/work";
import { PreviewBody } from "./preview-body";
import { PreviewHeading } from "./preview-heading";
import { RunBar } from "./run-bar";
import { type Verb, verbOf } from "./run-wording";
import type { StepHandlers } from "./step-results";
import { usePreview } from "./use-preview";

interface WorkPanelProps extends StepHandlers {
  /** Null while there is nothing whole to preview. */
  work: Work | null;
  /** What is still missing. */
  incomplete?: string;
  /** The button's verb while there is no work to tell it from. */
  verb?: Verb;
  /** Stands in place of the preview while there is no work. */
  placeholder?: ReactNode;
  /** Both are called with null as soon as the work changes. */
  onProblem?: (problem: Problem | null) => void;
  onPreview?: (preview: Preview | null) => void;
  /** Every preview is a rehearsal, without being asked for. */
  rehearsed?: boolean;
  className?: string;
}

/** The preview of some work, and the bar that runs it. Given a height, it keeps counts, SQL and button in sight. */
export function WorkPanel({
  work: given,
  incomplete,
  verb: fallback,
  placeholder,
  onProblem,
  onPreview,
  className,
  onLeaveOut,
  onDeleteBlockers,
  onAcceptDifferences,
  rehearsed,
}: WorkPanelProps): ReactElement {
  const { timeZone } = useConsole();
  const work = useMemo(
    () => (given?.kind === "plan" ? { ...given, timeZone: given.timeZone ?? timeZone } : given),
    [given, timeZone],
  );
  const live = usePreview(work, rehearsed);
  const names = live.explanation?.names;
  const sentence = useMemo(() => (work ? describeWork(work, names) : ""), [work, names]);
  const verb = work ? verbOf(work) : (fallback ?? "Change");

  const problem = live.problem ?? null;
  const preview = (live.phase === "ready" && live.result?.preview) || null;
  const tellProblem = useEffectEvent((told: Problem | null) => onProblem?.(told));
  const tellPreview = useEffectEvent((told: Preview | null) => onPreview?.(told));
  useEffect(() => void tellProblem(problem), [problem]);
  useEffect(() => void tellPreview(preview), [preview]);

  // Each of these takes away the button that had the focus.
  const changes = useRef<HTMLElement>(null);
  const leaveOut: StepHandlers["onLeaveOut"] = (row, diff, step) => {
    changes.current?.focus({ preventScroll: true });
    // An offset pages every diff, so it can be kept only where there is one.
    const alone = preview?.steps.flatMap(({ diffs }) => diffs).length === 1;
    if (alone && diff.offset < diff.total - 1) live.stayAt(diff.offset);
    onLeaveOut?.(row, diff, step);
  };
  const deleteBlockers = (step: number): void => {
    changes.current?.focus({ preventScroll: true });
    onDeleteBlockers?.(step);
  };
  const acceptDifferences = (): void => {
    changes.current?.focus({ preventScroll: true });
    onAcceptDifferences?.();
  };

  const steps = work?.kind === "plan" ? work.plan.steps : [];
  const conditional = steps.some((step) => step.action === "update" && step.set.some(({ when }) => when));
  const statements = live.explanation?.steps ?? [];
  const sql = statements
    .map((step, index) => (statements.length > 1 ? `-- Step ${index + 1}\n${step.sql}` : step.sql))
    .join("\n\n");
  const notices =
    (live.result?.preview ?? live.explanation)?.notices.filter(({ level }) => level !== "blocker" || !live.result) ??
    [];
  return (
    <section aria-label="Preview" className={cn("flex min-h-0 min-w-0 flex-col bg-surface", className)}>
      <PreviewHeading live={live} verb={verb} sentence={sentence} conditional={conditional} />
      <section
        ref={changes}
        aria-label="Changes"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
        tabIndex={0}
        className="relative flex min-h-40 flex-auto flex-col overflow-y-auto p-4 -outline-offset-2"
      >
        {work ? (
          <PreviewBody
            work={work}
            live={live}
            onLeaveOut={onLeaveOut && leaveOut}
            onDeleteBlockers={onDeleteBlockers && deleteBlockers}
            onAcceptDifferences={onAcceptDifferences && acceptDifferences}
          />
        ) : (
          (placeholder ?? (
            <EmptyState icon={<Eye />} title="The changes will show here" className="my-auto">
              {incomplete}
            </EmptyState>
          ))
        )}
      </section>
      {(sql || notices.length > 0) && (
        <div className="flex shrink-0 flex-col gap-2 border-t px-4 py-3">
          {notices.length > 0 && (
            // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
            <section aria-label="Notices" tabIndex={0} className="max-h-24 overflow-y-auto rounded-lg">
              <Notices notices={notices} />
            </section>
          )}
          {sql && <SqlBlock sql={sql} className={cn("max-h-[21dvh]", live.phase === "explaining" && "opacity-50")} />}
        </div>
      )}
      <RunBar work={work} live={live} verb={verb} incomplete={incomplete} />
    </section>
  );
}
