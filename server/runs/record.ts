import { eq, sql as orm } from "drizzle-orm";
import { frozenKeys, type Run, runs } from "../db/schema/runs";
import type { Transaction } from "../db/transaction";
import type { RunStatus } from "../db/types/run";
import { sealRun } from "../journal/chain";
import { findRun } from "../journal/find-run";
import { sql } from "../kernel/fragment";
import { afterRunEnded } from "./after-run-ended";
import { discardSecretFiles } from "./secret-files";
import { hasEnded, requireNext } from "./status";

/** "setw" in ASCII. */
const RUN_LOCKS = 0x73657477;

export const NOW = orm`clock_timestamp()`;

/**
 * Whoever works on a run or changes its status holds this lock until commit, and reads the run only afterwards. It
 * ends with the connection, so a dead worker holds nothing.
 */
export async function lockRun(tx: Transaction, id: number): Promise<Run> {
  await tx.rows(sql`SELECT pg_advisory_xact_lock(${RUN_LOCKS}, ${id % 2 ** 31})`);
  return findRun(tx, id);
}

/** Null where someone is working on it. */
export async function tryLockRun(tx: Transaction, id: number): Promise<Run | null> {
  const [[locked] = []] = await tx.rows(sql`SELECT pg_try_advisory_xact_lock(${RUN_LOCKS}, ${id % 2 ** 31})`);
  return locked === "t" ? findRun(tx, id) : null;
}

export type RunPatch = Partial<Omit<Run, "id" | "status">>;

export async function updateRun(tx: Transaction, run: Run, patch: RunPatch): Promise<Run> {
  await tx.orm
    .update(runs)
    .set({ ...patch, seenAt: NOW })
    .where(eq(runs.id, run.id));
  return { ...run, ...patch };
}

/** The one way a run's status changes. Where it stops, this seals it, so nothing may follow in the transaction. */
export async function setRunStatus(tx: Transaction, run: Run, status: RunStatus, patch: RunPatch = {}): Promise<Run> {
  requireNext(run, status);
  const times = {
    seenAt: NOW,
    endedAt: hasEnded(status) ? NOW : null,
    ...(status === "running" && !run.startedAt && { startedAt: NOW }),
  };
  // A pause or a cancel is asked for without the lock, so one that has come in since the run was read has to stay.
  const asked = status === "running" ? undefined : null;
  const [moved = run] = await tx.orm
    .update(runs)
    .set({ ...patch, ...times, status, asked, holding: null })
    .where(eq(runs.id, run.id))
    .returning();
  if (run.cursor && (status === "done" || status === "cancelled"))
    await tx.orm.delete(frozenKeys).where(eq(frozenKeys.runId, run.id));
  if (hasEnded(status)) {
    await discardSecretFiles(tx, moved.work);
    await afterRunEnded(tx, moved);
  }
  if (status !== "running" && (status !== "queued" || run.status === "failed")) await sealRun(tx, run.id);
  return moved;
}
