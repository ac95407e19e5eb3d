import type { Database } from "../../db/database";
import type { Transaction } from "../../db/transaction";
import type { Batching, Notice } from "../../db/types/run";
import { sql } from "../../kernel/fragment";

const DEFAULT_LAG_SECONDS = 30;

/** Why the replicas need a break, if they do. */
export async function replicaLag(
  database: Database,
  { maxLagSeconds = DEFAULT_LAG_SECONDS }: Batching,
): Promise<string | null> {
  // An archiver or a backup streams the log and never replays it, so its lag only grows.
  const query = `SELECT extract(epoch FROM max(replay_lag))::float8 AS lag FROM pg_catalog.pg_stat_replication
    WHERE replay_lsn IS NOT NULL`;
  const lag = (await database.pool.query<{ lag: number | null }>(query)).rows[0]?.lag ?? 0;
  return lag > maxLagSeconds ? `A replica is ${Math.round(lag)} s behind, and the limit is ${maxLagSeconds} s.` : null;
}

/** Without the privilege a role sees that there are replicas, but not how they are doing. */
export async function aboutReplicas(tx: Transaction): Promise<Notice[]> {
  const unseen = await tx.rows(sql`
    SELECT FROM pg_catalog.pg_stat_replication
    WHERE state IS NULL AND application_name NOT IN ('pg_receivewal', 'pg_basebackup')`);
  const message =
    "The database role cannot see how far the replicas are behind, so this run does not wait for them. " +
    "Ask the database's owner to grant it pg_read_all_stats.";
  return unseen.length > 0 ? [{ level: "warning", code: "lag-unseen", message }] : [];
}
