import type pg from "pg";
import type PgBoss from "pg-boss";
import type { Transaction } from "../db/transaction";
import type { QueueName } from "./queues";

export type JobOptions = Pick<
  PgBoss.SendOptions,
  "startAfter" | "singletonKey" | "singletonSeconds" | "retryLimit" | "retryDelay" | "retryBackoff"
>;

/** pg-boss over a connection of ours. `migrate` has made its tables, and our worker does the polling. */
export async function queueOn(client: pg.Pool | pg.PoolClient): Promise<PgBoss> {
  const { default: Boss } = await import("pg-boss");
  const db = { executeSql: (text: string, values: unknown[]) => client.query(text, values) };
  return new Boss({
    db,
    schema: "setwise",
    migrate: false,
    archiveCompletedAfterSeconds: 2 * 3600,
    deleteAfterDays: 1,
  });
}

/** The job exists if, and only if, the transaction commits. */
export async function enqueue(
  tx: Transaction,
  queue: QueueName,
  data: object,
  options: JobOptions = {},
): Promise<void> {
  await (await queueOn(tx.client)).send(queue, data, options);
}
