import { setTimeout as sleep } from "node:timers/promises";
import { and, eq } from "drizzle-orm";
import type { Database } from "../db/database";
import { runs } from "../db/schema/runs";
import { NOW } from "./record";
import type { Batching } from "./types";

const DEFAULT_LAG_SECONDS = 30;
const SIGN_OF_LIFE_MS = 1000;

/** Waits between batches, and says why. It ends early if the run is stopped, or `signal` aborts. */
export async function hold(
  database: Database,
  id: number,
  ms: number,
  why: string | null,
  signal?: AbortSignal,
): Promise<void> {
  for (let left = ms; left > 0 && !signal?.aborted; left -= SIGN_OF_LIFE_MS) {
    const running = await database.orm
      .update(runs)
      .set({ holding: why, seenAt: NOW })
      .where(and(eq(runs.id, id), eq(runs.status, "running")))
      .returning({ id: runs.id });
    if (running.length === 0) return;
    await sleep(Math.min(left, SIGN_OF_LIFE_MS), undefined, { signal }).catch(() => signal?.aborted);
  }
}

/** Why the replicas need a break, if they do. A role without `pg_read_all_stats` sees no lag. */
export async function replicaLag(
  database: Database,
  { maxLagSeconds = DEFAULT_LAG_SECONDS }: Batching,
): Promise<string | null> {
  const query = "SELECT extract(epoch FROM max(replay_lag))::float8 AS lag FROM pg_catalog.pg_stat_replication";
  const lag = (await database.pool.query<{ lag: number | null }>(query)).rows[0]?.lag ?? 0;
  return lag > maxLagSeconds ? `A replica is ${Math.round(lag)} s behind, and the limit is ${maxLagSeconds} s.` : null;
}
