import { eq, inArray } from "drizzle-orm";
import { loadCatalog } from "../catalog/load";
import { runs } from "../db/schema/runs";
import { uploads } from "../db/schema/uploads";
import { savepoint, type Transaction } from "../db/transaction";
import { deleteUpload, dropLines, leaveToSweep } from "../files/stage/discard";
import { uploadsWithSecrets } from "../files/stage/secrets";
import { literal, sql } from "../kernel/fragment";
import type { Work } from "../plan/work";
import { UNFINISHED } from "./status";

/** The stored files that some work imports. */
export function uploadsOf(work: Work): string[] {
  if (work.kind !== "plan") return [];
  return work.plan.steps.flatMap((step) => (step.action === "import" && step.upload ? step.upload : []));
}

export async function uploadsOfUnfinishedRuns({ orm }: Pick<Transaction, "orm">): Promise<string[]> {
  const unfinished = await orm.select({ work: runs.work }).from(runs).where(inArray(runs.status, UNFINISHED));
  return unfinished.flatMap(({ work }) => uploadsOf(work));
}

/** The end of a run must not wait for whoever else is reading its file. */
async function withoutWaiting(tx: Transaction, body: () => Promise<void>): Promise<void> {
  const [[usual = null] = []] = await tx.rows(sql`SHOW lock_timeout`);
  await savepoint(tx, async () => {
    await tx.execute(sql`SET LOCAL lock_timeout = '200ms'`);
    await body();
    await tx.execute(sql`SET LOCAL lock_timeout = ${literal(usual)}`);
  }).catch(leaveToSweep);
}

/** Removes the files of a run that has just ended, where they hold values that are not audited. */
export async function discardSecretFiles(tx: Transaction, work: Work): Promise<void> {
  const own = uploadsOf(work);
  if (own.length === 0) return;
  await withoutWaiting(tx, async () => {
    for (const id of await uploadsWithSecrets(tx, await loadCatalog(tx), own)) {
      const [upload] = await tx.orm.select().from(uploads).where(eq(uploads.id, id)).for("update");
      if (!upload || (await uploadsOfUnfinishedRuns(tx)).includes(id)) continue;
      // The command stores no copy of its file, and may yet want the inserted keys.
      await (upload.actorId === null ? dropLines : deleteUpload)(tx, id);
    }
  });
}
