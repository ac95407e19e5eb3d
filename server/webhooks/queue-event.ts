import { and, arrayContains, eq } from "drizzle-orm";
import { webhookDeliveries, webhooks } from "../db/schema/review";
import type { Transaction } from "../db/transaction";
import type { WebhookEvent, WebhookPayload } from "../db/types/webhook";

/** Queues a message for each webhook that wants it. It is sent only if the transaction commits. */
export async function queueWebhookEvent(
  tx: Transaction,
  event: WebhookEvent,
  { type, ...rest }: Omit<WebhookPayload, "database">,
): Promise<void> {
  const payload: WebhookPayload = { type, database: tx.database.name, ...rest };
  // The lock keeps a webhook from being removed before its message is in.
  const wanting = await tx.orm
    .select({ webhookId: webhooks.id })
    .from(webhooks)
    .where(and(eq(webhooks.enabled, true), arrayContains(webhooks.events, [event])))
    .for("key share");
  if (wanting.length > 0) await tx.orm.insert(webhookDeliveries).values(wanting.map((each) => ({ ...each, payload })));
}
