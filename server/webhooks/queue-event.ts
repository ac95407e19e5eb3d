import { sql } from "drizzle-orm";
import type { Transaction } from "../db/transaction";
import type { WebhookEvent, WebhookPayload } from "../db/types/webhook";

/** Queues a message for each webhook that wants it. It is sent only if the transaction commits. */
export async function queueWebhookEvent(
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
