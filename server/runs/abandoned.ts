import { and, inArray, sql as orm } from "drizzle-orm";
import type { Database } from "../db/database";
import { type Run, runs } from "../db/schema/runs";
import { type Transaction, transaction } from "../db/transaction";
import { applyStopRequest } from "./control";
import { setRunStatus, tryLockRun } from "./record";

/** Between two transactions of a run nobody holds its lock, but whoever has it shows a sign of life every second. */
const SILENT = orm`greatest(${runs.seenAt}, ${runs.startAt}) < now() - interval '8 seconds'`;

/** Returns whether a worker should take it. */
async function recover(tx: Transaction, found: Run): Promise<boolean> {
  const run = await applyStopRequest(tx, found);
  if (run.status !== "queued" && run.status !== "running") return false;
  if (run.via === "browser" && !run.redacted) return true;
  // Someone who ended the command does not expect a server to carry on with it.
  const message = "The process that ran it ended.";
  if (run.options.batching && !run.redacted) {
    await setRunStatus(tx, run, "paused", {
      problem: { code: "cut-off", message: `${message} Resume it, or undo it.` },
    });
  } else {
    const outcome = run.changed === 0 ? "Nothing was changed." : "Its earlier batches stay changed.";
    await setRunStatus(tx, run, "failed", { problem: { code: "cut-off", message: `${message} ${outcome}` } });
  }
  return false;
}

/** Finds unfinished runs that nobody is working on. Returns those that need a worker, and stops the others. */
export async function recoverAbandoned(database: Database): Promise<number[]> {
  const silent = await database.orm
    .select({ id: runs.id, seenAt: runs.seenAt })
    .from(runs)
    .where(and(inArray(runs.status, ["queued", "running"]), SILENT));
  const due: number[] = [];
  for (const { id, seenAt } of silent) {
    await transaction(database, {}, async (tx) => {
      const run = await tryLockRun(tx, id);
      if (run?.seenAt.getTime() === seenAt.getTime() && (await recover(tx, run))) due.push(id);
    });
  }
  return due;
}
