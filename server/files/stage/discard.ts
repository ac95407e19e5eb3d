import { and, eq, ne } from "drizzle-orm";
import { insertedKeys, stagings, uploads } from "../../db/schema/uploads";
import type { Transaction } from "../../db/transaction";
import { databaseFailure } from "../../kernel/database-failure";
import { sql } from "../../kernel/fragment";
import { stagingTable } from "./staging";

/** For a `catch`: a lock that is held, or a staging table that another role owns, is left to a later sweep. */
export function leaveToSweep(error: unknown): void {
  if (!["55P03", "40P01", "42501"].includes(databaseFailure(error)?.code ?? "")) throw error;
}

/** Drops the lines of an upload's readings, but for the one with the id `except`. */
export async function dropLines(tx: Transaction, upload: string, except = ""): Promise<void> {
  const dropped = await tx.orm
    .update(stagings)
    .set({ dropped: true })
    .where(and(eq(stagings.uploadId, upload), ne(stagings.id, except), eq(stagings.dropped, false)))
    .returning({ id: stagings.id });
  for (const { id } of dropped) await tx.execute(sql`DROP TABLE IF EXISTS ${stagingTable(id)}`);
}

export async function deleteUpload(tx: Transaction, upload: string): Promise<void> {
  await dropLines(tx, upload);
  await tx.orm.delete(insertedKeys).where(eq(insertedKeys.uploadId, upload));
  await tx.orm.delete(uploads).where(eq(uploads.id, upload));
}
