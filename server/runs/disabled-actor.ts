import { and, eq, inArray, isNull } from "drizzle-orm";
import type { Database } from "../db/database";
import { members } from "../db/schema/accounts";
import { type Run, runs } from "../db/schema/runs";
import { type Transaction, transaction } from "../db/transaction";
import { moveRun, tryLockRun } from "./record";
import { hasEnded } from "./status";

// No run starts in the name of a disabled account. One that has started goes on, since cancelling it would leave its
// change half made for good, and that is for a person to decide.

/** The caller holds the run's lock. */
export async function cancelIfActorDisabled(tx: Transaction, run: Run): Promise<Run> {
  if (run.actorId === null || run.startedAt || hasEnded(run.status)) return run;
  const disabled = await tx.orm.$count(members, and(eq(members.userId, run.actorId), eq(members.disabled, true)));
  if (disabled === 0) return run;
  const message = `The account of ${run.actorName} was disabled before it started. Nothing was changed.`;
  return moveRun(tx, run, "cancelled", { problem: { code: "account-disabled", message } });
}

/** For once the disabling has committed. A run that this misses is cancelled when it is claimed. */
export async function cancelWaitingRuns(database: Database, userId: string): Promise<void> {
  const waiting = await database.orm
    .select({ id: runs.id })
    .from(runs)
    .where(and(eq(runs.actorId, userId), inArray(runs.status, ["queued", "paused"]), isNull(runs.startedAt)));
  for (const { id } of waiting) {
    await transaction(database, {}, async (tx) => {
      const run = await tryLockRun(tx, id);
      if (run) await cancelIfActorDisabled(tx, run);
    });
  }
}
