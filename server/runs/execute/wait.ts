import { setTimeout as sleep } from "node:timers/promises";
import { and, eq } from "drizzle-orm";
import type { Database } from "../../db/database";
import { runs } from "../../db/schema/runs";
import { NOW } from "../record";

const SIGN_OF_LIFE_MS = 1000;

/** Waits between batches, and says why. It ends early if the run is stopped, or `signal` aborts. */
export async function waitBetweenBatches(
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
