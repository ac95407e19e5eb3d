import { and, eq, inArray, isNotNull, or } from "drizzle-orm";
import type { Database } from "../db/database";
import { runs } from "../db/schema/runs";
import { stagings, uploads } from "../db/schema/uploads";
import { transaction } from "../db/transaction";
import { findUpload } from "../files/stage/find-upload";
import { stageFile } from "../files/stage/stage";
import { isLost } from "../files/stage/staging";
import { log } from "../kernel/log";
import type { PlanWork } from "../plan/work";
import { workUnderReview } from "../review/pending-work";
import { UNFINISHED } from "../runs/status";
import { storedSource } from "./uploads";

function uploadsWithLostLines(database: Database): Promise<string[]> {
  return transaction(database, { mode: "read" }, async (tx) => {
    const readings = await tx.orm
      .select({ staging: stagings })
      .from(stagings)
      .innerJoin(uploads, eq(uploads.id, stagings.uploadId))
      .where(and(eq(stagings.dropped, false), isNotNull(uploads.actorId)));
    const lost: string[] = [];
    for (const { staging } of readings) if (await isLost(tx, staging)) lost.push(staging.uploadId);
    return lost;
  });
}

async function restage(database: Database, { plan, timeZone }: PlanWork, lost: string[]): Promise<void> {
  for (const [at, step] of plan.steps.entries()) {
    if (step.action !== "import" || !lost.includes(step.upload ?? "")) continue;
    const upload = await findUpload(database.orm, step);
    await stageFile(database, { step, path: ["steps", at], upload, source: storedSource(database, upload), timeZone });
  }
}

/** Reads again, from their stored copies, the files that a request or a run still needs and whose lines a crash took. */
export async function restageLostLines(database: Database): Promise<void> {
  const lost = await uploadsWithLostLines(database);
  if (lost.length === 0) return;
  const mayGoOn = or(inArray(runs.status, UNFINISHED), and(eq(runs.status, "failed"), isNotNull(runs.cursor)));
  const begun = await database.orm.select({ work: runs.work }).from(runs).where(mayGoOn);
  for (const work of [...(await workUnderReview(database.orm)), ...begun.map((run) => run.work)]) {
    if (work.kind !== "plan") continue;
    await restage(database, work, lost).catch((error: unknown) =>
      log.warn("restaging-failed", { database: database.name }, error),
    );
  }
}
