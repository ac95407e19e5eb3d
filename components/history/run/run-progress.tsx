"use client";

import { Ban, Pause, Play } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactElement, useCallback, useState } from "react";
import { controlRun } from "@/app/[database]/runs/[id]/actions";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { type QueryResult, useOutcomeQuery } from "@/components/client/queries/use-api-query";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { Callout } from "@/components/ui/feedback/callout";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { ProgressBar } from "@/components/ui/feedback/progress-bar";
import { Card } from "@/components/ui/layout/card";
import { formatCount, formatDuration, plural } from "@/components/ui/number";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { Time } from "@/components/values/time";
import type { LiveRun } from "@/server/audit/history/live-run";
import type { ShownRun } from "@/server/audit/shown-run";

function hasStopped(status: ShownRun["status"]): boolean {
  return status === "paused" || status === "failed";
}

/** Asks again and again how far the run is, and loads the page again when its status is no longer the page's. */
function useLiveRun({ id, status }: ShownRun): QueryResult<LiveRun> {
  const { database } = useConsole();
  const router = useRouter();
  const load = useCallback(
    async (signal: AbortSignal) => {
      const outcome = await callApi<LiveRun>(paths.api(database, `runs/${id}/progress`), { signal });
      if (!signal.aborted && outcome.ok && outcome.value.status !== status) router.refresh();
      return outcome;
    },
    [database, id, status, router],
  );
  return useOutcomeQuery(load, {
    pollMs: (last) =>
      (last?.ok && last.value.status !== status) || hasStopped(status) || document.hidden ? 3000 : 700,
  });
}

function progressText(run: ShownRun, live: LiveRun | undefined): string {
  const { done, total, rowsPerSecond, secondsLeft } = live?.progress ?? {
    done: run.changed + run.skipped,
    total: run.total,
  };
  const skipped = live?.skipped ?? run.skipped;
  const running = run.status === "running";
  const moving = running && !live?.progress.holding;
  const count = total === null ? plural(done, "row") : `${formatCount(done)} of ${plural(total, "row")}`;
  return [
    running && !run.options.batching ? `About ${count}` : count,
    skipped > 0 && `${formatCount(skipped)} skipped`,
    moving && rowsPerSecond && `${plural(Math.round(rowsPerSecond), "row")} a second`,
    moving && secondsLeft && `about ${formatDuration(Math.ceil(secondsLeft) * 1000)} left`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function StatusExplanation({ run }: { run: ShownRun }): ReactElement {
  if (run.status === "queued" && run.startAt && !run.startedAt) {
    return (
      <>
        It starts at <Time value={run.startAt} />.
      </>
    );
  }
  if (run.status === "queued") return <>It is waiting for a worker.</>;
  if (hasStopped(run.status)) return <>The batches so far are committed. It can be resumed, or undone, but not both.</>;
  const commits = run.options.batching
    ? "Each batch commits by itself."
    : "It is one transaction: nothing shows until all of it commits.";
  return <>{commits} Closing this tab does not stop it.</>;
}

function whatCancellingDoes({ startedAt, options }: ShownRun): string {
  if (!startedAt) return "It has not started, so nothing is changed.";
  return options.batching
    ? "It cannot be resumed afterwards. The batches that it has committed stay, and can be undone."
    : "Its transaction is rolled back, so nothing is changed.";
}

interface RunProgressProps {
  run: ShownRun;
  resumable: boolean;
  mayControl: boolean;
}

export function RunProgress({ run, resumable, mayControl }: RunProgressProps): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { latest: live, problem: pollProblem } = useLiveRun(run);
  const { run: act, busy, problem } = useAction();
  const [confirming, setConfirming] = useState(false);
  const control = async (verb: "pause" | "resume" | "cancel"): Promise<void> => {
    await act(() => controlRun(database, run.id, verb));
    setConfirming(false);
    router.refresh();
  };
  const asked = run.status === "running" ? (live?.asked ?? run.asked) : null;
  const total = live?.progress.total ?? run.total;
  const done = live?.progress.done ?? run.changed + run.skipped;
  const buttons = (
    <>
      {resumable && (
        <Button variant="primary" disabled={busy} onClick={() => control("resume")}>
          <Play />
          Resume
        </Button>
      )}
      {!hasStopped(run.status) && run.options.batching && (
        <Button busy={asked === "pause"} disabled={busy || asked !== null} onClick={() => control("pause")}>
          <Pause />
          {asked === "pause" ? "Pausing…" : "Pause"}
        </Button>
      )}
      {run.status !== "failed" && (
        <Button busy={asked === "cancel"} disabled={busy} onClick={() => setConfirming(true)}>
          <Ban />
          {asked === "cancel" ? "Cancelling…" : "Cancel run"}
        </Button>
      )}
    </>
  );
  return (
    <Card title="Progress" actions={mayControl && buttons}>
      <div className="flex flex-col gap-2.5">
        <p className="font-medium tabular-nums">{progressText(run, live)}</p>
        <ProgressBar
          label="Rows dealt with"
          value={run.status === "running" && !(total && done) ? null : done}
          max={total ?? 0}
        />
        <p className="text-muted">
          <StatusExplanation run={run} />
        </p>
        {live?.progress.holding && (
          <Callout role="status" tone="warning" title="It is waiting, and will go on by itself">
            {live.progress.holding}
          </Callout>
        )}
        <ProblemMessage problem={problem} />
        <ProblemMessage problem={pollProblem} title="These figures may be out of date" />
      </div>
      <Dialog open={confirming} onOpenChange={setConfirming} size="sm" title={`Cancel run ${run.id}?`}>
        {whatCancellingDoes(run)}
        <DialogActions cancel="Keep the run">
          <Button variant="danger" busy={busy} onClick={() => control("cancel")}>
            Cancel the run
          </Button>
        </DialogActions>
      </Dialog>
    </Card>
  );
}
