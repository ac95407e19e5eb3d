import { and, eq, isNotNull } from "drizzle-orm";
import { type Revision, reviewEntries, reviewRequests, reviewRevisions } from "../../db/schema/review";
import type { Transaction } from "../../db/transaction";
import { withhold } from "../withhold-revision";
import { erasedNotices } from "./erase-from-runs";
import { quotesRow, type RowMarks, withoutMarks, workQuotesRow } from "./row-marks";

/** Drops the rows that open requests keep. They can then tell that rows have moved, but not which. */
export async function forgetSamples(tx: Transaction): Promise<void> {
  await tx.orm.update(reviewRequests).set({ sample: null }).where(isNotNull(reviewRequests.sample));
}

function erasedRevision(marks: RowMarks, revision: Revision, plans: boolean, whole: boolean): Revision {
  const { outline, reason, ticket } = revision;
  const tables = outline.footprint.map(({ table }) => table);
  const kept = whole
    ? { ...withhold(revision), summary: "Its plan has been erased." }
    : { ...revision, outline: { ...outline, notices: erasedNotices(marks, tables, outline.notices) } };
  return plans ? { ...kept, reason: withoutMarks(marks, reason), ticket: ticket && withoutMarks(marks, ticket) } : kept;
}

async function eraseComments(tx: Transaction, marks: RowMarks, request: number): Promise<boolean> {
  const entries = await tx.orm.select().from(reviewEntries).where(eq(reviewEntries.requestId, request));
  const quoting = entries.filter(({ body }) => quotesRow(marks, body));
  for (const { id, body } of quoting)
    await tx.orm
      .update(reviewEntries)
      .set({ body: withoutMarks(marks, body) })
      .where(eq(reviewEntries.id, id));
  return quoting.length > 0;
}

/**
 * Takes the row out of requests' notices. With `plans`, also out of their reasons and comments; and those whose plans quote
 * it, or that are `behind` a run whose plan went, lose their plans and can never run again. Returns how many were altered.
 */
export async function forgetRequests(
  tx: Transaction,
  marks: RowMarks,
  plans: boolean,
  behind: number[],
): Promise<number> {
  let altered = 0;
  for (const { id } of await tx.orm.select({ id: reviewRequests.id }).from(reviewRequests)) {
    const its = eq(reviewRevisions.requestId, id);
    const revisions = await tx.orm.select().from(reviewRevisions).where(its);
    const quoting = ({ work, summary, outline }: Revision): boolean =>
      workQuotesRow(marks, work) || quotesRow(marks, [summary, outline.steps]);
    const whole = plans && (behind.includes(id) || revisions.some(quoting));
    if (whole) {
      await tx.orm
        .update(reviewRequests)
        .set({ status: "withdrawn" })
        .where(and(eq(reviewRequests.id, id), eq(reviewRequests.status, "open")));
    }
    let touched = plans && (await eraseComments(tx, marks, id));
    for (const revision of revisions) {
      const erased = erasedRevision(marks, revision, plans, whole);
      if (JSON.stringify(erased) === JSON.stringify(revision)) continue;
      await tx.orm
        .update(reviewRevisions)
        .set(erased)
        .where(and(its, eq(reviewRevisions.revision, revision.revision)));
      touched = true;
    }
    if (touched) altered++;
  }
  return altered;
}
