import { and, desc, eq, ne, sql } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import { type Delivery, type Webhook, webhookDeliveries, webhooks } from "../db/schema/review";
import { type Transaction, transaction } from "../db/transaction";
import { parseId, parseInput } from "../inputs/parse-input";
import type { WebhookChoices, WebhookInput } from "../inputs/webhook";
import { webhookChoices, webhookInput } from "../inputs/webhook";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import { newSecret } from "./message";
import { isLinkLocal } from "./post";

export interface WebhookSettings {
  /** Only the host of each: the rest of a URL is often its password. */
  webhooks: (WebhookChoices & { id: number; host: string })[];
  deliveries: Delivery[];
}

function shown({ id, url, format, events, enabled }: Webhook): WebhookSettings["webhooks"][number] {
  return { id, host: new URL(url).host, format, events, enabled };
}

export async function readWebhooks({ actor, database: { orm } }: Caller): Promise<WebhookSettings> {
  requireRole(actor, "admin");
  return {
    webhooks: (await orm.select().from(webhooks).orderBy(webhooks.id)).map(shown),
    deliveries: await orm.select().from(webhookDeliveries).orderBy(desc(webhookDeliveries.id)).limit(100),
  };
}

async function change(caller: Caller, verb: string, write: (tx: Transaction) => Promise<Webhook[]>): Promise<Webhook> {
  const { actor } = caller;
  requireRole(actor, "admin");
  return transaction(caller.database, {}, async (tx) => {
    const [webhook] = await write(tx);
    if (!webhook) throw new Refusal("unknown-webhook", "That webhook has been removed.");
    const summary = `${actor.name} ${verb} webhook ${webhook.id}.`;
    await appendEvent(tx, { kind: "webhook-changed", actor, summary, details: shown(webhook) });
    return webhook;
  });
}

/** Returns the signing secret, which is never shown again. */
export async function addWebhook(caller: Caller, input: WebhookInput): Promise<string> {
  const { secret } = await change(caller, "added", (tx) => {
    const { origin, ...given } = parseInput(webhookInput, input);
    if (isLinkLocal(new URL(given.url).hostname)) {
      throw new Refusal("invalid-request", "A webhook cannot go to a link-local address.", { path: ["url"] });
    }
    return tx.orm
      .insert(webhooks)
      .values({ ...given, origin: new URL(origin).origin, secret: newSecret() })
      .returning();
  });
  return secret;
}

export async function updateWebhook(caller: Caller, id: number, input: WebhookChoices): Promise<void> {
  await change(caller, "changed", (tx) =>
    tx.orm
      .update(webhooks)
      .set(parseInput(webhookChoices, input))
      .where(eq(webhooks.id, parseId("The webhook", id)))
      .returning(),
  );
}

export async function renewSecret(caller: Caller, id: number): Promise<string> {
  const { secret } = await change(caller, "renewed the secret of", (tx) =>
    tx.orm
      .update(webhooks)
      .set({ secret: newSecret() })
      .where(eq(webhooks.id, parseId("The webhook", id)))
      .returning(),
  );
  return secret;
}

export async function removeWebhook(caller: Caller, id: number): Promise<void> {
  await change(caller, "removed", (tx) =>
    tx.orm
      .delete(webhooks)
      .where(eq(webhooks.id, parseId("The webhook", id)))
      .returning(),
  );
}

export async function queueTest({ actor, database }: Caller, id: number): Promise<void> {
  requireRole(actor, "admin");
  const [webhook] = await database.orm
    .select()
    .from(webhooks)
    .where(eq(webhooks.id, parseId("The webhook", id)));
  if (!webhook?.enabled) throw new Refusal("unknown-webhook", "That webhook is switched off, or has been removed.");
  await database.orm
    .insert(webhookDeliveries)
    .values({ webhookId: id, payload: { type: "test", database: database.name, actor: actor.name, tables: [] } });
}

/** Makes a delivery that has not arrived due at once. */
export async function retryDelivery({ actor, database }: Caller, id: number): Promise<void> {
  requireRole(actor, "admin");
  await database.orm
    .update(webhookDeliveries)
    .set({ status: "pending", dueAt: sql`now()` })
    .where(and(eq(webhookDeliveries.id, parseId("The delivery", id)), ne(webhookDeliveries.status, "delivered")));
}
