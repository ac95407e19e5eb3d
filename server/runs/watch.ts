import { connectionRefusal } from "../db/connection-refusal";
import type { Database } from "../db/database";
import { log } from "../jobs/log";

const EVERY_MS = 250;

export interface Watch {
  /** Aborts when someone cancels the run. */
  signal: AbortSignal;
  /** Says which backend does the work. */
  follow(pid: number): void;
  /** Who last stood in its way, in words. */
  blocker(): string | null;
  stop(): void;
}

// Once a lock timeout has struck, nobody is in the way any more, so that has to be seen while the run waits.
const LOOK = `
  SELECT (SELECT asked FROM setwise.runs WHERE id = $1) AS asked,
    (SELECT concat('process ', other.pid, ' of the role ' || other.usename, ' (' || nullif(other.application_name, '') || ')',
        ', which is ' || other.state, ' and began its transaction ' || round(extract(epoch FROM now() - other.xact_start)) || ' s ago')
     FROM pg_catalog.pg_stat_activity AS own, pg_catalog.pg_stat_activity AS other
     WHERE own.pid = $2 AND CASE WHEN own.wait_event_type = 'Lock' THEN other.pid = ANY (pg_blocking_pids(own.pid)) END
     LIMIT 1) AS blocker`;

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
      const [seen] = (await database.pool.query<{ asked: string | null; blocker: string | null }>(LOOK, [id, pid]))
        .rows;
      blocker = seen?.blocker ?? blocker;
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
