import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import type pg from "pg";
import { createPool, withConnection } from "./connect";
import { poolOrm } from "./orm";

export interface Database {
  /** The first segment of every page's path. */
  readonly name: string;
  /** Holds the password: never send it to the browser or a log. */
  readonly url: string;
  /** Only the promise forms of `connect` and `query` work. */
  readonly pool: pg.Pool;
  /** For single statements on Setwise's own tables. */
  readonly orm: NodePgDatabase;
  /** Cancels what a backend is running, even when the pool is exhausted. It never throws. */
  cancel(pid: number): Promise<void>;
  close(): Promise<void>;
}

/** Connects only when first used. */
export function openDatabase(name: string, url: string): Database {
  const pool = createPool(url, Math.max(4, Number(process.env.SETWISE_POOL_SIZE) || 10));
  return {
    name,
    url,
    pool,
    orm: poolOrm(pool),
    cancel: async (pid) => {
      // Where the server cannot be reached, the statement's own connection reports that.
      await withConnection(url, (client) => client.query("SELECT pg_cancel_backend($1)", [pid])).catch(() => {});
    },
    close: async () => {
      if (!pool.ending) await pool.end();
    },
  };
}
