import type PgBoss from "pg-boss";
import { applyRetention } from "../audit/retention/retention";
import { currentCatalog } from "../catalog/load";
import type { Database } from "../db/database";
import { log } from "../kernel/log";
import { restageLostLines } from "../uploads/restage";
import { sweepUploads } from "../uploads/sweep";

/** Each is done once in its period, by whichever worker comes first. */
const CHORES: { name: string; seconds: number; perform(database: Database, queue: PgBoss): Promise<unknown> }[] = [
  { name: "uploads", seconds: 300, perform: (database) => sweepUploads(database) },
  { name: "lost-lines", seconds: 60, perform: (database) => restageLostLines(database) },
  // Reading the catalog records renames, so that a backup holds them even if nobody opens the console.
  { name: "names", seconds: 60, perform: (database) => currentCatalog(database) },
  { name: "retention", seconds: 3600, perform: (database) => applyRetention(database) },
  { name: "queue", seconds: 300, perform: (_, queue) => queue.maintain() },
];

export async function runHousekeeping(database: Database, queue: PgBoss): Promise<void> {
  for (const { name, seconds } of CHORES) {
    await queue.send("housekeeping", { name }, { singletonKey: name, singletonSeconds: seconds });
  }
  for (const job of await queue.fetch<{ name: string }>("housekeeping", { batchSize: CHORES.length })) {
    try {
      await CHORES.find(({ name }) => name === job.data.name)?.perform(database, queue);
      await queue.complete("housekeeping", job.id);
    } catch (error) {
      log.error("chore-failed", { database: database.name, chore: job.data.name }, error);
      await queue.fail("housekeeping", job.id);
    }
  }
}
