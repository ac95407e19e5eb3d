import { eq, exists, sql as orm } from "drizzle-orm";
import { currentCatalog } from "../catalog/load";
import type { Database } from "../db/database";
import { insertedKeys, uploads } from "../db/schema/uploads";
import { type Transaction, transaction } from "../db/transaction";
import { deleteUpload, dropLines, leaveToSweep } from "../files/stage/discard";
import { uploadsWithSecrets } from "../files/stage/secrets";
import { workUnderReview } from "../review/pending-work";
import { uploadsOf, uploadsOfUnfinishedRuns } from "../runs/secret-files";

async function neededUploads(tx: Transaction): Promise<string[]> {
  // In this order, so that a request which starts to run meanwhile is seen as the one or the other.
  const reviewed = await workUnderReview(tx.orm);
  return [...reviewed.flatMap(uploadsOf), ...(await uploadsOfUnfinishedRuns(tx))];
}

/** Leaves alone an upload that a review request or an unfinished run needs, or that someone is reading just now. */
async function unlessNeeded(database: Database, id: string, body: (tx: Transaction) => Promise<void>): Promise<void> {
  await transaction(database, { lockTimeoutMs: 200 }, async (tx) => {
    await tx.orm.select({ id: uploads.id }).from(uploads).where(eq(uploads.id, id)).for("update");
    if (!(await neededUploads(tx)).includes(id)) await body(tx);
  }).catch(leaveToSweep);
}

/** Drops the lines of an upload's readings, but for the one that is in use. */
export function dropReadings(database: Database, upload: string, except?: string): Promise<void> {
  return unlessNeeded(database, upload, (tx) => dropLines(tx, upload, except));
}

export function discardUpload(database: Database, upload: string): Promise<void> {
  return unlessNeeded(database, upload, (tx) => deleteUpload(tx, upload));
}

/**
 * Removes files that have run, and those that nobody has touched for a day. One that inserted rows stays that day. One
 * with values that are not audited stays only until it has run, or for an hour.
 */
export async function sweepUploads(database: Database): Promise<void> {
  const { orm: db } = database;
  const found = await db
    .select({
      id: uploads.id,
      idleHours: orm<number>`extract(epoch FROM now() - greatest(${uploads.usedAt}, ${uploads.ranAt}))::float8 / 3600`,
      ran: orm<boolean | null>`${uploads.ranAt} > ${uploads.usedAt}`,
      actorId: uploads.actorId,
      inserted: exists(db.select().from(insertedKeys).where(eq(insertedKeys.uploadId, uploads.id))),
    })
    .from(uploads);
  if (found.length === 0) return;
  const secret = await uploadsWithSecrets(
    database,
    await currentCatalog(database),
    found.map(({ id }) => id),
  );
  for (const { id, idleHours, ran, actorId, inserted } of found) {
    const keptForKeys = inserted && (actorId === null || !secret.includes(id));
    if (idleHours > (secret.includes(id) ? 1 : 24) || (ran && !keptForKeys)) await discardUpload(database, id);
    else if (ran) await dropReadings(database, id);
  }
}
