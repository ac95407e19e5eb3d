import { and, eq } from "drizzle-orm";
import { journalChunks, journalSections, type Section } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";

/** Takes back a section that this transaction wrote and has since written anew. It is not sealed yet. */
export async function retractSection({ orm }: Transaction, { runId, section }: Section): Promise<void> {
  for (const table of [journalChunks, journalSections])
    await orm.delete(table).where(and(eq(table.runId, runId), eq(table.section, section)));
}
