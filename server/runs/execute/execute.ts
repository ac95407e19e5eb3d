import { setTimeout as sleep } from "node:timers/promises";
import { toProblem } from "../../catalog/explain-failure";
import type { Catalog } from "../../catalog/types";
import { connectionRefusal } from "../../db/connection-refusal";
import type { Database } from "../../db/database";
import type { Run } from "../../db/schema/runs";
import { type Transaction, transaction } from "../../db/transaction";
import { changesAtFault } from "../../engine/apply/apply";
import { compileWork } from "../../engine/compile/compile-work";
import { lockedCatalog } from "../../engine/compile/locked-catalog";
import { locateError } from "../../engine/locate-error";
import type { Program } from "../../engine/program";
import { findRun } from "../../journal/find-run";
import type { ErrorCode } from "../../kernel/error-codes";
import { sql } from "../../kernel/fragment";
import { type Problem, Refusal } from "../../kernel/refusal";
import type { Work } from "../../plan/work";
import { applyStopRequest, failRun } from "../control";
import { lockRun, tryLockRun } from "../record";
import { requireSameDates } from "../same-dates";
import { tellTriggers } from "../tell-triggers";
import { DEFAULT_TIMEOUTS, timeZoneOf } from "../with-program";
import { runBatch } from "./batch";
import { claim, cutOff, isLastAttempt, release } from "./claim";
import { startBatches, startStep } from "./freeze-step";
import { runInOneTransaction } from "./one-transaction";
import { replicaLag } from "./replicas";
import { waitBetweenBatches } from "./wait";
import { type Watch, watchRun } from "./watch";

export interface ExecuteOptions {
  /** Needed where the stored work is redacted. */
  work?: Work;
  /** Rolls back what is under way, and leaves the run to be picked up. */
  signal?: AbortSignal;
  /** After this long no further batch is begun. */
  forMs?: number;
}

/** What one call keeps from batch to batch. */
interface Job extends ExecuteOptions {
  database: Database;
  compiled?: { catalog: Catalog; program: Program };
  catalog?: Catalog;
  /** Batches in a row that had to give way. */
  retries: number;
}

const MOST_RETRIES = 10;
const RETRIED = new Set<ErrorCode>(["lock-timeout", "deadlock", "rows-busy"]);
const BUSY_MS = 250;

/** A batch holds locks while it waits, and others wait for those, so it gives way sooner. */
const BATCH_LOCK_TIMEOUT_MS = 1000;

// Room to sort the journal; and an end to the transaction, with its locks, soon after this process dies.
const SETTINGS = sql`
  SELECT set_config('work_mem', greatest(pg_size_bytes(current_setting('work_mem')) / 1024, 65536)::text, true),
    set_config('idle_in_transaction_session_timeout', '20s', true),
    set_config('tcp_keepalives_idle', '10', true), set_config('tcp_keepalives_interval', '3', true),
    set_config('tcp_keepalives_count', '3', true),
    CASE WHEN version() ~* 'linux' THEN set_config('client_connection_check_interval', '1s', true) END`;

async function work(job: Job, tx: Transaction, run: Run): Promise<Run> {
  if (run.redacted && !job.work)
    throw new Refusal("not-audited", "It sets values that were not stored, so it cannot be picked up.");
  const { batching } = run.options;
  await tx.rows(SETTINGS);
  await tellTriggers(tx, run);
  const catalog = await lockedCatalog(tx, job.work ?? run.work, job.catalog);
  job.catalog = catalog;
  const compile = (batched: boolean): Promise<Program> => compileWork(tx, catalog, job.work ?? run.work, batched);
  if (job.compiled?.catalog !== catalog) {
    const program = await compile(batching !== undefined);
    await requireSameDates(tx, program, run.notices);
    job.compiled = { catalog, program };
  }
  const context = { tx, run, ...job.compiled };
  if (!batching) return runInOneTransaction(context);
  if (!run.cursor) return startBatches(context, await compile(false), batching);
  return run.cursor.sizes ? runBatch(context, run.cursor, batching) : startStep(context, run.cursor);
}

/** Whether its next transaction judges a step and freezes its rows, which has to be done on one snapshot. */
function freezesNext({ options, cursor }: Run): boolean {
  return options.batching !== undefined && !cursor?.sizes;
}

/** One transaction's work on the run. Null where someone else is at it. */
function workOneTransaction(job: Job, known: Run, watch: Watch): Promise<Run | null> {
  const { batching, lockTimeoutMs, statementTimeoutMs } = known.options;
  const options = {
    mode: freezesNext(known) ? "snapshot" : "write",
    timeZone: timeZoneOf(known.work),
    lockTimeoutMs: lockTimeoutMs ?? (batching ? BATCH_LOCK_TIMEOUT_MS : DEFAULT_TIMEOUTS.lockTimeoutMs),
    statementTimeoutMs: statementTimeoutMs ?? DEFAULT_TIMEOUTS.statementTimeoutMs,
    signal: AbortSignal.any([watch.signal, ...(job.signal ? [job.signal] : [])]),
  } as const;
  return transaction(job.database, options, async (tx) => {
    watch.follow(tx.pid);
    const run = await tryLockRun(tx, known.id);
    const moved = run?.status !== "running" || run.asked || freezesNext(run) !== freezesNext(known);
    return moved ? run : work(job, tx, run);
  });
}

async function describe(job: Job, run: Run, error: unknown, watch: Watch): Promise<Problem> {
  const changes = changesAtFault(error);
  if (changes.length > 0)
    await transaction(job.database, { mode: "read", timeZone: timeZoneOf(run.work) }, (tx) =>
      locateError(tx, changes, error),
    );
  const problem = toProblem(error, job.catalog);
  const blocker = RETRIED.has(problem.code) || problem.code === "statement-timeout" ? watch.blocker() : null;
  return blocker ? { ...problem, message: `${problem.message} In the way was ${blocker}.` } : problem;
}

/** Records why the run stopped, or what was asked of it. By now its transaction has rolled back. */
function stop(database: Database, id: number, problem?: Problem): Promise<Run> {
  return transaction(database, {}, async (tx) => {
    const run = await applyStopRequest(tx, await lockRun(tx, id));
    return run.status === "running" && problem ? failRun(tx, run, problem) : run;
  });
}

async function advance(job: Job, run: Run): Promise<Run> {
  const { database, signal } = job;
  const { batching } = run.options;
  const lag = batching && (await replicaLag(database, batching));
  if (lag) {
    await waitBetweenBatches(database, run.id, 1000, lag, signal);
    return findRun(database, run.id);
  }
  const watch = watchRun(database, run.id);
  try {
    const next = await workOneTransaction(job, run, watch).finally(watch.stop);
    job.retries = 0;
    if (next?.asked) return await stop(database, run.id);
    const rest = next
      ? next.changed + next.skipped > run.changed + run.skipped
        ? (batching?.restMs ?? 0)
        : 0
      : BUSY_MS;
    if (next && next.status === "running") await waitBetweenBatches(database, run.id, rest, null, signal);
    else if (!next) await sleep(rest);
    return next ?? (await findRun(database, run.id));
  } catch (error) {
    if (signal?.aborted) return findRun(database, run.id);
    const lost = connectionRefusal(error)?.problem;
    if (lost?.code === "connection-lost" && isLastAttempt(run)) return stop(database, run.id, cutOff(lost.detail));
    // Whether it committed is not known. Whoever takes the run next finds out from its row.
    if (lost) throw error;
    const problem = await describe(job, run, error, watch);
    const retried = problem.code === "schema-moved" || (batching && RETRIED.has(problem.code));
    if (!retried || ++job.retries > MOST_RETRIES) return stop(database, run.id, problem);
    await waitBetweenBatches(
      database,
      run.id,
      Math.min(10_000, 100 * 2 ** job.retries),
      `${batching ? "A batch" : "It"} gave way, and is tried again. ${problem.message.replace(/ Try again[^.]*\./, "")}`,
      signal,
    );
    return findRun(database, run.id);
  }
}

/**
 * Works on a run until it ends or is paused. Any number of processes may do so at once. A run that fails is returned
 * with its problem; only a lost connection is thrown.
 */
export async function executeRun(database: Database, id: number, options: ExecuteOptions = {}): Promise<Run> {
  const job: Job = { ...options, database, retries: 0 };
  const deadline = Date.now() + (options.forMs ?? Number.POSITIVE_INFINITY);
  const goesOn = (): boolean => !options.signal?.aborted && Date.now() < deadline;
  let run = await claim(database, id);
  while (!run && goesOn()) run = await sleep(BUSY_MS).then(() => claim(database, id));
  // A batch that keeps giving way stays with this call, which is counting its setbacks.
  while (run?.status === "running" && !options.signal?.aborted) {
    run = await advance(job, run);
    if (!goesOn() && job.retries === 0) break;
  }
  if (run?.status === "running" && run.options.batching) await release(database, id);
  return run ?? findRun(database, id);
}
