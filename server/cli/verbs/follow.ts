import { setTimeout as sleep } from "node:timers/promises";
import type { Caller } from "../../auth/caller";
import { connectionRefusal } from "../../db/connection-refusal";
import type { Run } from "../../db/schema/runs";
import type { RunStatus } from "../../db/types/run";
import { differencesIn } from "../../engine/footprint";
import { findRun } from "../../journal/find-run";
import { counted } from "../../kernel/counted";
import { isPassingTrouble, isRefusal, type Problem, Refusal } from "../../kernel/refusal";
import type { Work } from "../../plan/work";
import { cancelRun, pauseRun } from "../../runs/control";
import { type ExecuteOptions, executeRun } from "../../runs/execute/execute";
import { runProgress } from "../../runs/progress";
import { interruptible } from "../terminal/interrupt";
import { describeProblem, printNote, type VerbOutput } from "../terminal/output";
import { noticeLines, tableText } from "../terminal/preview-text";
import { withProgressLine } from "../terminal/progress-line";

const MOST_TRIES = 60;

function isUnderWay(run: Run): boolean {
  return run.status === "queued" || run.status === "running";
}

async function progressLine(caller: Caller, id: number): Promise<string> {
  const { done, total, rowsPerSecond, secondsLeft, holding } = (await runProgress(caller.database, id)).progress;
  const parts = [
    total === null ? "working" : `${done.toLocaleString("en")} of ${counted(total, "row")}`,
    rowsPerSecond && `${Math.round(rowsPerSecond).toLocaleString("en")} a second`,
    secondsLeft && `${Math.ceil(secondsLeft)} s left`,
    holding,
  ];
  return `Run ${id}: ${parts.filter(Boolean).join(", ")}`;
}

function whyNotDone(run: Run, status: Exclude<RunStatus, "done">): Problem {
  if (run.status === "failed" && run.problem) return run.problem;
  return { code: status, message: `Run ${run.id} is ${status}.` };
}

export function runFields(run: Run): Record<string, unknown> {
  const { status, changed, skipped, conflicts, fingerprint, footprint, otherWrites, notices, workedMs } = run;
  return {
    run: String(run.id),
    status,
    changed,
    skipped,
    conflicts,
    differences: differencesIn(notices),
    fingerprint,
    footprint,
    otherWrites,
    notices,
    workedMs,
  };
}

function runAnswer(run: Run): VerbOutput {
  const changed = counted(run.changed, "row");
  if (run.status !== "done") {
    const next = run.status === "paused" ? `"setwise resume ${run.id}" continues it, and ` : "";
    const state =
      run.changed > 0 || next
        ? `Run ${run.id} has changed ${changed}: ${next}"setwise undo ${run.id}" puts them back.`
        : "Nothing was changed.";
    const error = whyNotDone(run, run.status);
    printNote(`error: ${describeProblem(error)}${run.status === "failed" ? "" : `\n${state}`}`);
    return { json: { error, ...runFields(run) }, failed: true };
  }
  const lines = [
    `Run ${run.id} is done: ${changed} changed in ${(run.workedMs / 1000).toFixed(1)} s.`,
    ...(run.footprint.length > 1
      ? run.footprint.map(({ table, action, rows }) => `  ${tableText(table)}: ${counted(rows, action)}`)
      : []),
    run.skipped > 0 && `Skipped: ${counted(run.skipped, "row")} that no longer matched.`,
    run.conflicts > 0 && `In conflict with later edits: ${counted(run.conflicts, "row")}.`,
    ...noticeLines(run.notices, run.otherWrites),
    run.changed > 0 && `To put it back: setwise undo ${run.id} --reason "…"`,
  ];
  return { json: runFields(run), text: lines.filter(Boolean).join("\n") };
}

/** Only the run's own row can tell whether a commit arrived, so a database that restarts is worth waiting for. */
async function executeThroughOutage(caller: Caller, id: number, options: ExecuteOptions): Promise<Run> {
  for (let tries = 1; ; tries++) {
    try {
      return await executeRun(caller.database, id, options);
    } catch (error) {
      const problem = connectionRefusal(error)?.problem;
      if (!problem) throw error;
      if (!isPassingTrouble(problem) || tries === MOST_TRIES || options.signal?.aborted) {
        throw new Refusal(problem.code, `${problem.message} "setwise history" will show how far run ${id} got.`);
      }
      if (tries === 1) printNote(`Run ${id} has lost the database, and waits for it.`);
      await sleep(1000);
    }
  }
}

async function workOn(caller: Caller, run: Run, work: Work | undefined, signal: AbortSignal): Promise<Run> {
  let now = run;
  while (isUnderWay(now) && !signal.aborted) {
    now = await executeThroughOutage(caller, run.id, { work, signal });
    // A worker has it.
    if (isUnderWay(now) && !signal.aborted) await sleep(500);
  }
  if (!isUnderWay(now)) return now;
  return (run.options.batching ? pauseRun : cancelRun)(caller, run.id).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    return findRun(caller.database, run.id);
  });
}

/** Works on a run until it ends. Ctrl-C pauses a batched run, and cancels any other. */
export async function followRun(caller: Caller, run: Run, work?: Work): Promise<VerbOutput> {
  // Where the database is in trouble, the run itself says so.
  const line = (): Promise<string> =>
    progressLine(caller, run.id).catch(() => `Run ${run.id}: waiting for the database`);
  const last = await withProgressLine(line, () => interruptible((signal) => workOn(caller, run, work, signal)));
  return runAnswer(last);
}
