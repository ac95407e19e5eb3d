import { and, asc, eq, inArray, lte, sql } from "drizzle-orm";
import type { Database } from "../db/database";
import { type Delivery, type Webhook, webhookDeliveries, webhooks } from "../db/schema/review";
import { signedMessage } from "./message";
import { post } from "./post";

/** Seconds until the next attempt, after each that fails: about a day in all. */
const BACKOFF = [5, 30, 120, 600, 3600, 14_400, 64_800];

const KEPT_DAYS = 30;

/** Pushing its time on is the lease: if this process dies, another sends it a minute later. */
async function claim({ orm }: Database, webhook: Webhook): Promise<Delivery | undefined> {
  const next = orm
    .select({ id: webhookDeliveries.id })
    .from(webhookDeliveries)
    .where(
      and(
        eq(webhookDeliveries.webhookId, webhook.id),
        eq(webhookDeliveries.status, "pending"),
        lte(webhookDeliveries.dueAt, sql`now()`),
      ),
    )
    .orderBy(asc(webhookDeliveries.id))
    .limit(1)
    .for("update", { skipLocked: true });
  const [delivery] = await orm
    .update(webhookDeliveries)
    .set({ attempts: sql`${webhookDeliveries.attempts} + 1`, dueAt: sql`now() + interval '1 minute'` })
    .where(eq(webhookDeliveries.id, sql`(${next})`))
    .returning();
  return delivery;
}

/** Stops at the first failure, so that a receiver that is down costs one timeout a round. */
async function drain(database: Database, webhook: Webhook): Promise<number> {
  for (let sent = 0; ; sent++) {
    const delivery = await claim(database, webhook);
    if (!delivery) return sent;
    const { ok, outcome } = await post(webhook.url, signedMessage(webhook, delivery));
    const wait = BACKOFF[delivery.attempts - 1];
    const status = ok ? "delivered" : wait === undefined ? "failed" : "pending";
    await database.orm
      .update(webhookDeliveries)
      .set({ status, outcome, dueAt: sql`now() + make_interval(secs => ${status === "pending" ? wait : 0})` })
      .where(eq(webhookDeliveries.id, delivery.id));
    if (!ok) return sent;
  }
}

/** Sends what is due, at least once each, and says how many arrived. Any number of processes may call it at once. */
export async function deliverDue(database: Database): Promise<number> {
  const { orm } = database;
  const due = orm
    .select({ id: webhookDeliveries.webhookId })
    .from(webhookDeliveries)
    .where(and(eq(webhookDeliveries.status, "pending"), lte(webhookDeliveries.dueAt, sql`now()`)));
  const waiting = await orm
    .select()
    .from(webhooks)
    .where(and(eq(webhooks.enabled, true), inArray(webhooks.id, due)));
  if (waiting.length === 0) return 0;
  const sent = await Promise.all(waiting.map((webhook) => drain(database, webhook)));
  await orm
    .delete(webhookDeliveries)
    .where(lte(webhookDeliveries.dueAt, sql`now() - make_interval(days => ${KEPT_DAYS})`));
  return sent.reduce((sum, count) => sum + count, 0);
}
