import { eq, max, sum } from "drizzle-orm";
import { journalChunks, journalSections } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";

/** The number for a run's next section. */
export async function nextSection({ orm }: Transaction, runId: number): Promise<number> {
  const [found] = await orm
    .select({ last: max(journalSections.section) })
    .from(journalSections)
    .where(eq(journalSections.runId, runId));
  return (found?.last ?? -1) + 1;
}

async function sumRows(
  { orm }: Transaction,
  table: typeof journalSections | typeof journalChunks,
  runId: number,
): Promise<number> {
  const [found] = await orm
    .select({ rows: sum(table.rows) })
    .from(table)
    .where(eq(table.runId, runId));
  return Number(found?.rows ?? 0);
}

/** The rows of a run whose values the journal still holds. */
export function countKeptRows(tx: Transaction, runId: number): Promise<number> {
  return sumRows(tx, journalChunks, runId);
}

/** How many rows the run journalled, and how many of those retention and erasure have taken. It needs one snapshot. */
export async function countJournal(tx: Transaction, runId: number): Promise<{ journalled: number; missing: number }> {
  const journalled = await sumRows(tx, journalSections, runId);
  return { journalled, missing: journalled - (await countKeptRows(tx, runId)) };
}
