import type PgBoss from "pg-boss";
import type { Database } from "../db/database";
import type { Run } from "../db/schema/runs";

/** pg-boss over our pool. `migrate` has made its tables, and our worker does the polling. */
export async function queueOf({ pool }: Database): Promise<PgBoss> {
  const { default: Boss } = await import("pg-boss");
  const db = { executeSql: (text: string, values: unknown[]) => pool.query(text, values) };
  return new Boss({
    db,
    schema: "setwise",
    migrate: false,
    archiveCompletedAfterSeconds: 2 * 3600,
    deleteAfterDays: 1,
  });
}

/** Hands a recorded run to a worker. A job that gets lost only delays it: workers also look for runs that lack one. */
export async function queueRun(database: Database, { id, startAt }: Pick<Run, "id"> & Partial<Run>): Promise<void> {
  const options = { singletonKey: String(id), ...(startAt && { startAfter: startAt }) };
  await (await queueOf(database)).send("run", { id }, options);
}
