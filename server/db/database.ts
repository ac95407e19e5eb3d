import { drizzle, type NodePgDatabase } from "drizzle-orm/node-postgres";
import pg from "pg";

export interface Database {
  /** The first segment of every page's path. */
  readonly name: string;
  /** Holds the password: never send it to the browser or a log. */
  readonly url: string;
  readonly pool: pg.Pool;
  /** For single statements on Setwise's own tables. */
  readonly orm: NodePgDatabase;
  /** Cancels what a backend is running, even when the pool is exhausted. */
  cancel(pid: number): Promise<void>;
  close(): Promise<void>;
}

export function openDatabase(name: string, url: string): Database {
  const pool = new pg.Pool({ connectionString: url, application_name: "setwise" });
  pool.on("error", () => {});
  return {
    name,
    url,
    pool,
    orm: drizzle(pool),
    cancel: async (pid) => void (await pool.query("select pg_cancel_backend($1)", [pid])),
    close: () => pool.end(),
  };
}
