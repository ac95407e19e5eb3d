import { and, eq, gt, inArray, ne, or } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import { type Run, runs } from "../db/schema/runs";
import { type Transaction, transaction } from "../db/transaction";
import { findRun } from "../journal/find-run";
import { type Problem, Refusal } from "../kernel/refusal";
import { lockRun, setRunStatus, tryLockRun, updateRun } from "./record";
import { requireNext, UNFINISHED } from "./status";

/** Does what has been asked of a run, if anything. The caller holds its lock. */
export async function applyStopRequest(tx: Transaction, run: Run): Promise<Run> {
  return run.asked ? setRunStatus(tx, run, run.asked === "pause" ? "paused" : "cancelled") : run;
}

/** Ends a run with its problem, and says what stays changed. The caller holds its lock. */
export function failRun(tx: Transaction, run: Run, problem: Problem): Promise<Run> {
  const outcome =
    run.changed === 0
      ? "Nothing was changed."
      : `The ${run.changed.toLocaleString("en")} rows of earlier batches stay changed: resume run ${run.id}, or undo it.`;
  return setRunStatus(tx, run, "failed", { problem: { ...problem, message: `${problem.message} ${outcome}` } });
}

function requireMayControl({ actor }: Caller, run: Run): void {
  if (actor.recipes !== null && run.actorId !== actor.id)
    throw new Refusal("forbidden", "You may only stop or resume your own runs.");
}

/** A run that someone is working on stops as soon as they notice, which is after this returns. */
async function requestStop(caller: Caller, id: number, asked: "pause" | "cancel"): Promise<Run> {
  requireRole(caller.actor, "operator");
  const { database } = caller;
  const run = await findRun(database, id);
  requireMayControl(caller, run);
  requireNext(run, asked === "pause" ? "paused" : "cancelled");
  if (asked === "pause" && run.status === "running" && !run.options.batching) {
    throw new Refusal("wrong-status", `Run ${id} is one transaction, so it can be cancelled but not paused.`);
  }
  const unfinished = inArray(runs.status, asked === "pause" ? ["queued", "running"] : UNFINISHED);
  await database.orm
    .update(runs)
    .set({ asked })
    .where(and(eq(runs.id, id), unfinished));
  return transaction(database, {}, async (tx) => {
    const idle = await tryLockRun(tx, id);
    return idle ? applyStopRequest(tx, idle) : findRun(tx, id);
  });
}

export function pauseRun(caller: Caller, id: number): Promise<Run> {
  return requestStop(caller, id, "pause");
}

export function cancelRun(caller: Caller, id: number): Promise<Run> {
  return requestStop(caller, id, "cancel");
}

/** Puts a batched run that was paused, or that failed on its way, back in the queue. */
export function resumeRun(caller: Caller, id: number): Promise<Run> {
  requireRole(caller.actor, "operator");
  return transaction(caller.database, {}, async (tx) => {
    const run = await lockRun(tx, id);
    requireMayControl(caller, run);
    if (run.status === "running" && run.options.batching) return updateRun(tx, run, { attempts: 0 });
    if (run.status === "running" || run.status === "queued") return run;
    requireNext(run, "queued");
    if (run.redacted)
      throw new Refusal(
        "not-audited",
        `Run ${id} sets values that are not stored anywhere, so it cannot be resumed. Run its plan again.`,
      );
    const undoing = or(gt(runs.changed, 0), and(ne(runs.status, "failed"), ne(runs.status, "cancelled")));
    const [undo] = await tx.orm
      .select({ id: runs.id })
      .from(runs)
      .where(and(eq(runs.undoes, id), undoing));
    if (undo)
      throw new Refusal(
        "wrong-status",
        `Run ${undo.id} undoes run ${id}, so that cannot be resumed. Run its plan again.`,
      );
    return setRunStatus(tx, run, "queued", { problem: null, attempts: 0 });
  });
}

/** A run must hold still while it is undone. This waits for the batch that is under way. */
export async function pauseBeforeUndo(caller: Caller, id: number): Promise<void> {
  const run = await findRun(caller.database, id);
  if (!run.cursor || (run.status !== "running" && run.status !== "queued")) return;
  await pauseRun(caller, id);
  await transaction(caller.database, {}, async (tx) => applyStopRequest(tx, await lockRun(tx, id)));
}
