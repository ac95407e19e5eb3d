import { and, eq, sql } from "drizzle-orm";
import { reviewRequests } from "../db/schema/review";
import type { Run } from "../db/schema/runs";
import type { Transaction } from "../db/transaction";
import { queueWebhookEvent } from "../webhooks/queue-event";

/** Drops the sample of rows that its request kept, and queues its webhooks. */
export async function afterRunEnded(tx: Transaction, run: Run): Promise<void> {
  const { status, requestId } = run;
  if (status !== "done" && status !== "failed" && status !== "cancelled") return;
  if (status === "done" && requestId !== null) {
    await tx.orm
      .update(reviewRequests)
      .set({ sample: null, updatedAt: sql`now()` })
      .where(and(eq(reviewRequests.id, requestId), eq(reviewRequests.runKey, run.idempotencyKey ?? "")));
  }
  await queueWebhookEvent(tx, "run", {
    type: `run.${status}`,
    actor: run.actorName,
    request: requestId === null ? undefined : { id: requestId },
    run: {
      id: run.id,
      kind: run.kind,
      changed: run.changed,
      undoes: run.undoes ?? undefined,
      error: run.problem?.code,
    },
    tables: run.footprint,
  });
}
