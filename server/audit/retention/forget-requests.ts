import { and, eq, inArray, isNotNull } from "drizzle-orm";
import { reviewRequests, reviewRevisions } from "../../db/schema/review";
import { runs } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import { withhold } from "../withhold-revision";

/** Drops the rows that open requests keep. They can then tell that rows have moved, but not which. */
export async function forgetSamples(tx: Transaction): Promise<void> {
  await tx.orm.update(reviewRequests).set({ sample: null }).where(isNotNull(reviewRequests.sample));
}

/** Takes the plans, sentences and SQL out of the requests behind these runs, which can then never run again. */
export async function forgetRequests(tx: Transaction, runIds: number[]): Promise<void> {
  if (runIds.length === 0) return;
  const behind = tx.orm.select({ id: runs.requestId }).from(runs).where(inArray(runs.id, runIds));
  await tx.orm
    .update(reviewRequests)
    .set({ status: "withdrawn", sample: null })
    .where(and(inArray(reviewRequests.id, behind), eq(reviewRequests.status, "open")));
  const revisions = await tx.orm.select().from(reviewRevisions).where(inArray(reviewRevisions.requestId, behind));
  for (const revision of revisions) {
    await tx.orm
      .update(reviewRevisions)
      .set({ ...withhold(revision), summary: "Its plan has been erased." })
      .where(and(eq(reviewRevisions.requestId, revision.requestId), eq(reviewRevisions.revision, revision.revision)));
  }
}
