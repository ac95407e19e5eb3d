import { and, eq, inArray, isNull } from "drizzle-orm";
import { hasRole } from "../auth/caller";
import { findMember } from "../auth/members";
import type { Database } from "../db/database";
import { type Run, runs } from "../db/schema/runs";
import { type Transaction, transaction } from "../db/transaction";
import type { ErrorCode } from "../kernel/error-codes";
import { setRunStatus, tryLockRun } from "./record";
import { hasEnded } from "./status";

// No run starts in the name of someone who may no longer run anything. One that has started goes on, since cancelling
// it would leave its change half made for good, and that is for a person to decide.

/** The caller holds the run's lock. */
export async function cancelIfAccessLost(tx: Transaction, run: Run): Promise<Run> {
  if (run.actorId === null || run.startedAt || hasEnded(run.status)) return run;
  const member = await findMember(tx.orm, run.actorId);
  if (!member) return run;
  const cancel = (code: ErrorCode, why: string): Promise<Run> =>
    setRunStatus(tx, run, "cancelled", {
      problem: { code, message: `${why} before it started. Nothing was changed.` },
    });
  if (member.disabled) return cancel("account-disabled", `The account of ${run.actorName} was disabled`);
  if (member.role === null || !hasRole({ role: member.role }, "operator"))
    return cancel("role-lost", `${run.actorName} lost the right to run changes`);
  return run;
}

/** For once the change of access has committed. A run that this misses is cancelled when it is claimed. */
export async function cancelWaitingRuns(database: Database, userId: string): Promise<void> {
  const waiting = await database.orm
    .select({ id: runs.id })
    .from(runs)
    .where(and(eq(runs.actorId, userId), inArray(runs.status, ["queued", "paused"]), isNull(runs.startedAt)));
  for (const { id } of waiting) {
    await transaction(database, {}, async (tx) => {
      const run = await tryLockRun(tx, id);
      if (run) await cancelIfAccessLost(tx, run);
    });
  }
}
