import { eq, sql } from "drizzle-orm";
import { connectionRefusal } from "../../db/connection-refusal";
import type { Database } from "../../db/database";
import { runs } from "../../db/schema/runs";
import { log } from "../../kernel/log";

const EVERY_MS = 400;

export interface Watch {
  /** Aborts when someone cancels the run. */
  signal: AbortSignal;
  /** Says which backend does the work. */
  follow(pid: number): void;
  /** Who last stood in its way, in words. */
  blocker(): string | null;
  stop(): void;
}

const DESCRIBE = `
  SELECT concat('process ', pid, ' of the role ' || usename::text, ' (' || nullif(application_name, '') || ')',
    ', which is ' || state, ' and began its transaction ' || round(extract(epoch FROM now() - xact_start))::text || ' s ago') AS words
  FROM pg_catalog.pg_stat_activity WHERE pid = $1`;

/** Keeps an eye on a run's transaction from another connection. */
export function watchRun(database: Database, id: number): Watch {
  const cancelled = new AbortController();
  let pid: number | null = null;
  let blocker: string | null = null;
  let looking = false;
  const look = async (): Promise<void> => {
    if (looking) return;
    looking = true;
    try {
      const { orm, pool } = database;
      // Once a lock timeout has struck, nobody is in the way any more, so that has to be seen while the run waits.
      const [seen] = await orm
        .select({ asked: runs.asked, blocker: sql<number | null>`(pg_blocking_pids(${pid}))[1]` })
        .from(runs)
        .where(eq(runs.id, id));
      if (seen?.blocker)
        blocker = (await pool.query<{ words: string }>(DESCRIBE, [seen.blocker])).rows[0]?.words ?? blocker;
      if (seen?.asked === "cancel") cancelled.abort();
    } catch (error) {
      // The run's own connection meets the same trouble, and reports it.
      if (!connectionRefusal(error)) log.warn("run-not-watched", { run: id }, error);
    }
    looking = false;
  };
  const timer = setInterval(look, EVERY_MS);
  return {
    signal: cancelled.signal,
    follow: (backend) => {
      pid = backend;
    },
    blocker: () => blocker,
    stop: () => clearInterval(timer),
  };
}
