import { and, eq, gt, sql } from "drizzle-orm";
import type { Database } from "../../db/database";
import type { Run } from "../../db/schema/runs";
import { runs } from "../../db/schema/runs";
import { type Transaction, transaction } from "../../db/transaction";
import type { Problem } from "../../kernel/refusal";
import { applyStopRequest, failRun } from "../control";
import { cancelIfAccessLost } from "../lost-access";
import { setRunStatus, tryLockRun, updateRun } from "../record";

/** A statement that brings the server down, or that its DBA keeps ending, is not tried for ever. */
const MOST_ATTEMPTS = 3;

export function isLastAttempt(run: Run): boolean {
  return run.attempts >= MOST_ATTEMPTS;
}

/** `cause` is why the last connection ended, where a process was left to hear it. */
export function cutOff(cause = "Its process or the database server went down each time"): Problem {
  const message = `It was cut off ${MOST_ATTEMPTS} times in a row, so it is not tried again. ${cause.replace(/\.$/, "")}.`;
  return { code: "cut-off", message };
}

/** Takes back the attempt of someone who leaves a batched run in good order, for whoever takes it next. */
export async function release(database: Database, id: number): Promise<void> {
  await database.orm
    .update(runs)
    .set({ attempts: sql`greatest(${runs.attempts} - 1, 0)` })
    .where(eq(runs.id, id));
}

/** Several clicks may each claim a run before the first has begun its work. A retry waits for longer than this. */
async function justClaimed(tx: Transaction, run: Run): Promise<boolean> {
  const recent = gt(runs.seenAt, sql`clock_timestamp() - interval '1 second'`);
  return (await tx.orm.$count(runs, and(eq(runs.id, run.id), recent))) > 0;
}

/** Marks the run as running, for all to see. Null where it is not due, or someone else is at it. */
export function claim(database: Database, id: number): Promise<Run | null> {
  return transaction(database, {}, async (tx) => {
    const found = await tryLockRun(tx, id);
    const run = found && (await cancelIfAccessLost(tx, await applyStopRequest(tx, found)));
    if (!run || (run.status !== "queued" && run.status !== "running")) return run;
    if (run.status === "queued" && run.startAt && run.startAt > new Date()) return null;
    if (run.status === "running" && (await justClaimed(tx, run))) return run;
    if (isLastAttempt(run)) return failRun(tx, run, cutOff());
    const attempts = run.attempts + 1;
    return run.status === "queued" ? setRunStatus(tx, run, "running", { attempts }) : updateRun(tx, run, { attempts });
  });
}
