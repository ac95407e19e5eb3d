import { and, eq, exists, inArray, ne, sql as orm } from "drizzle-orm";
import type { Database } from "../db/database";
import { runs } from "../db/schema/runs";
import { insertedKeys, stagings, uploads } from "../db/schema/uploads";
import { type Transaction, transaction } from "../db/transaction";
import { stagingTable } from "../files/stage/staging";
import { databaseFailure } from "../kernel/database-failure";
import { sql } from "../kernel/fragment";
import { workUnderReview } from "../review/pending-work";
import { UNFINISHED } from "../runs/status";

/** A lock that is held, or a staging table that another role owns. */
const NOT_NOW = new Set(["55P03", "40P01", "42501"]);

async function neededUploads({ orm: db }: Pick<Database, "orm">): Promise<Set<string | undefined>> {
  // In this order, so that a request which starts to run meanwhile is seen as the one or the other.
  const reviewed = await workUnderReview(db);
  const unfinished = await db.select({ work: runs.work }).from(runs).where(inArray(runs.status, UNFINISHED));
  const steps = [...reviewed, ...unfinished.map(({ work }) => work)].flatMap((work) =>
    work.kind === "plan" ? work.plan.steps : [],
  );
  return new Set(steps.map((step) => (step.action === "import" ? step.upload : undefined)));
}

/** Leaves alone an upload that a review request or an unfinished run needs, or that someone is reading just now. */
async function unlessNeeded(database: Database, id: string, body: (tx: Transaction) => Promise<void>): Promise<void> {
  await transaction(database, { lockTimeoutMs: 200 }, async (tx) => {
    await tx.orm.select({ id: uploads.id }).from(uploads).where(eq(uploads.id, id)).for("update");
    if (!(await neededUploads(tx)).has(id)) await body(tx);
  }).catch((error: unknown) => {
    if (!NOT_NOW.has(databaseFailure(error)?.code ?? "")) throw error;
  });
}

async function dropTables(tx: Transaction, upload: string, except = ""): Promise<void> {
  const dropped = await tx.orm
    .update(stagings)
    .set({ dropped: true })
    .where(and(eq(stagings.uploadId, upload), ne(stagings.id, except), eq(stagings.dropped, false)))
    .returning({ id: stagings.id });
  for (const { id } of dropped) await tx.execute(sql`DROP TABLE IF EXISTS ${stagingTable(id)}`);
}

/** Drops the lines of an upload's readings, but for the one that is in use. */
export function dropReadings(database: Database, upload: string, except?: string): Promise<void> {
  return unlessNeeded(database, upload, (tx) => dropTables(tx, upload, except));
}

export function discardUpload(database: Database, upload: string): Promise<void> {
  return unlessNeeded(database, upload, async (tx) => {
    await dropTables(tx, upload);
    await tx.orm.delete(insertedKeys).where(eq(insertedKeys.uploadId, upload));
    await tx.orm.delete(uploads).where(eq(uploads.id, upload));
  });
}

/** Removes files that have run, and those that nobody has touched for a day. One that inserted rows stays that day. */
export async function sweepUploads(database: Database): Promise<void> {
  const { orm: db } = database;
  const found = await db
    .select({
      id: uploads.id,
      old: orm<boolean>`greatest(${uploads.usedAt}, ${uploads.ranAt}) < now() - interval '1 day'`,
      ran: orm<boolean | null>`${uploads.ranAt} > ${uploads.usedAt}`,
      inserted: exists(db.select().from(insertedKeys).where(eq(insertedKeys.uploadId, uploads.id))),
    })
    .from(uploads);
  for (const { id, old, ran, inserted } of found) {
    if (old || (ran && !inserted)) await discardUpload(database, id);
    else if (ran) await dropReadings(database, id);
  }
}
