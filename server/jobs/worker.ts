import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { connectionRefusal } from "../db/connection-refusal";
import { type Database, openDatabase } from "../db/database";
import { migrate } from "../db/migrate";
import { log } from "../kernel/log";
import { isRefusal } from "../kernel/refusal";
import { recoverAbandoned } from "../runs/abandoned";
import { deliverDue } from "../webhooks/deliver";
import { executeAndLog } from "./execute-and-log";
import { runHousekeeping } from "./housekeeping";
import { queueOf, queueRun } from "./queue";

const RUNS_AT_ONCE = 3;

/** A batched run goes back into the queue after this long, so that a backfill of hours starves no other run. */
const SLICE_MS = 30_000;

/** After a lost connection. */
const RETRY_MS = 2000;

/** How long a stop waits for a webhook or a chore. Either is taken up again if it is cut off. */
const GRACE_MS = 5000;

async function workOn(database: Database, signal: AbortSignal): Promise<void> {
  const queue = await queueOf(database);
  const running = new Map<number, Promise<void>>();
  let ready = false;

  /** Calls `body` again and again. Trouble is logged when it starts and when it ends, not on every call. */
  const every = async (ms: number, task: string, body: () => Promise<unknown>): Promise<void> => {
    let failing = false;
    while (!signal.aborted) {
      const due = ready || task === "connect";
      try {
        if (due) await body();
        if (due && failing) log.info("worker-recovered", { database: database.name, task });
        if (due) failing = false;
      } catch (error) {
        const cause = connectionRefusal(error) ?? error;
        if (!failing)
          log[isRefusal(cause) ? "warn" : "error"]("worker-trouble", { database: database.name, task }, cause);
        failing = true;
      }
      await sleep(due ? ms : 100, null, { signal }).catch(() => {});
    }
  };

  // It also stops a worker whose schema a newer release has upgraded.
  const connect = async (): Promise<void> => {
    await migrate(database).catch((error: unknown) => {
      ready = false;
      throw error;
    });
    ready = true;
  };

  const slice = async (id: number): Promise<void> => {
    const run = await executeAndLog(database, id, { forMs: SLICE_MS, signal });
    if (!run) await queueRun(database, { id, startAt: new Date(Date.now() + RETRY_MS) });
    else if (run.status === "running" && (run.options.batching || signal.aborted)) await queueRun(database, { id });
  };

  const takeRuns = async (): Promise<void> => {
    if (running.size >= RUNS_AT_ONCE) return;
    for (const job of await queue.fetch<{ id: number }>("run", { batchSize: RUNS_AT_ONCE - running.size })) {
      const { id } = job.data;
      await queue.deleteJob("run", job.id);
      if (running.has(id)) continue;
      const done = slice(id).catch((error: unknown) =>
        log.warn("run-not-queued", { database: database.name, run: id }, error),
      );
      running.set(
        id,
        done.finally(() => running.delete(id)),
      );
    }
  };

  const recover = async (): Promise<void> => {
    for (const id of await recoverAbandoned(database)) if (!running.has(id)) await queueRun(database, { id });
  };

  const chores = Promise.all([
    every(3000, "connect", connect),
    every(2000, "recover", recover),
    every(3000, "webhooks", () => deliverDue(database)),
    every(60_000, "housekeeping", () => runHousekeeping(database, queue)),
  ]);
  await every(500, "runs", takeRuns);
  await Promise.all(running.values());
  await Promise.race([chores.then(database.close), sleep(GRACE_MS, null, { ref: false })]);
}

/** Works on each database, apart from the others, until `signal` aborts. Runs then roll back to their last commit. */
export async function runWorker(databases: { name: string; url: string }[], signal: AbortSignal): Promise<void> {
  setMaxListeners(0, signal);
  const opened = databases.map(({ name, url }) => openDatabase(name, url));
  log.info("worker-started", { databases: databases.map(({ name }) => name).join(",") });
  await Promise.all(opened.map((database) => workOn(database, signal)));
  log.info("worker-stopped");
}
