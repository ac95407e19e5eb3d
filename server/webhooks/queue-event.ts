import { and, eq, sql } from "drizzle-orm";
import { reviewRequests } from "../db/schema/review";
import type { Run } from "../db/schema/runs";
import type { Transaction } from "../db/transaction";
import type { WebhookEvent, WebhookPayload } from "../review/types";

/** Queues a message for each webhook that wants it. It is sent only if the transaction commits. */
export async function announce(
  tx: Transaction,
  event: WebhookEvent,
  { type, ...rest }: Omit<WebhookPayload, "database">,
): Promise<void> {
  const payload: WebhookPayload = { type, database: tx.database.name, ...rest };
  await tx.orm.execute(sql`
    INSERT INTO setwise.webhook_deliveries (webhook_id, payload)
    SELECT id, ${JSON.stringify(payload)}::json FROM setwise.webhooks
    WHERE enabled AND ${event} = ANY (events)
    FOR KEY SHARE`);
}

export async function announceRunEnded(tx: Transaction, run: Run): Promise<void> {
  const { status, requestId } = run;
  if (status !== "done" && status !== "failed" && status !== "cancelled") return;
  if (status === "done" && requestId !== null) {
    await tx.orm
      .update(reviewRequests)
      .set({ sample: null, updatedAt: sql`now()` })
      .where(and(eq(reviewRequests.id, requestId), eq(reviewRequests.runKey, run.idempotencyKey ?? "")));
  }
  await announce(tx, "run", {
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
