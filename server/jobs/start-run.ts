import { setTimeout as sleep } from "node:timers/promises";
import type { Caller } from "../auth/caller";
import type { Run } from "../db/schema/runs";
import { findRun } from "../journal/find-run";
import { submitRun } from "../runs/submit";
import { executeAndLog } from "./execute-and-log";
import { queueRun } from "./queue";

/** Up to here a run is over sooner than a worker would have found it. */
const SHORT_RUN_ROWS = 20_000;

/** After this the browser gets the run's page, and watches it there. */
const WAIT_MS = 4000;

/** Records a run and sets it going. A short one has usually ended by the time this returns. */
export async function startRun(caller: Caller, submission: Parameters<typeof submitRun>[1]): Promise<Run> {
  const { database } = caller;
  const run = await submitRun(caller, submission);
  if (run.status !== "queued") return run;

  const later = run.startAt !== null && run.startAt > new Date();
  const long = run.options.batching !== undefined || (run.total ?? 0) > SHORT_RUN_ROWS;
  // Values that may not be stored exist only here, so no worker could do a redacted run.
  if (later || (long && !run.redacted)) {
    await queueRun(database, run);
    return run;
  }
  const ended = executeAndLog(database, run.id, { work: run.redacted ? submission.work : undefined });
  return (await Promise.race([ended, sleep(WAIT_MS, null, { ref: false })])) ?? findRun(database, run.id);
}
