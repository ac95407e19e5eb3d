import { eq, sql } from "drizzle-orm";
import type { Database } from "../db/database";
import type { Run } from "../db/schema/runs";
import { runs } from "../db/schema/runs";
import { transaction } from "../db/transaction";
import { progressCounterOf } from "../engine/apply/progress-counter";
import { findRun } from "../journal/find-run";

export function runProgress(database: Database, id: number): Promise<{ run: Run; progress: Progress }> {
  return transaction(database, { mode: "read" }, async (tx) => {
    const run = await findRun(tx, id);
    const { total, holding, status } = run;
    const open = status === "running" && !run.options.batching;
    const [live] = open
      ? await tx.orm
          .select({
            counted: sql.raw(progressCounterOf(id).text),
            seconds: sql`extract(epoch FROM now() - ${runs.seenAt})`,
          })
          .from(runs)
          .where(eq(runs.id, id))
      : [];
    const dealtWith = live ? Number(live.counted) : run.changed + run.skipped + run.conflicts;
    const done = Math.min(dealtWith, total ?? dealtWith);
    const seconds = live ? Number(live.seconds) : run.workedMs / 1000;
    const rowsPerSecond = done > 0 && seconds > 0 ? Math.max(1, Math.round(done / seconds)) : null;
    const secondsLeft =
      rowsPerSecond && total !== null && status === "running" ? Math.ceil((total - done) / rowsPerSecond) : null;
    return { run, progress: { done, total, rowsPerSecond, secondsLeft, holding } };
  });
}

export interface Progress {
  /** Rows dealt with, whether changed or skipped. Within one transaction it is an estimate. */
  done: number;
  total: number | null;
  rowsPerSecond: number | null;
  secondsLeft: number | null;
  /** Why it is waiting, if it is. */
  holding: string | null;
}
