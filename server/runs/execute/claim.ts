import { and, eq, gt, sql } from "drizzle-orm";
import type { Database } from "../../db/database";
import type { Run } from "../../db/schema/runs";
import { runs } from "../../db/schema/runs";
import { type Transaction, transaction } from "../../db/transaction";
import { applyStopRequest } from "../control";
import { cancelIfAccessLost } from "../lost-access";
import { setRunStatus, tryLockRun, updateRun } from "../record";

/** A statement that brings the server down, or that its DBA keeps ending, is not tried for ever. */
const MOST_ATTEMPTS = 3;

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
    const attempts = run.attempts + (run.options.batching ? 0 : 1);
    if (attempts > MOST_ATTEMPTS) {
      const message = `It was cut off ${MOST_ATTEMPTS} times, so it is not tried again. Nothing was changed.`;
      return setRunStatus(tx, run, "failed", { problem: { code: "cut-off", message } });
    }
    return run.status === "queued" ? setRunStatus(tx, run, "running", { attempts }) : updateRun(tx, run, { attempts });
  });
}
