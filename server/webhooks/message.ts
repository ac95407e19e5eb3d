import { createHmac, randomBytes } from "node:crypto";
import { tableLabel } from "../catalog/lookup";
import type { Delivery, Webhook } from "../db/schema/review";
import type { WebhookPayload } from "../db/types/webhook";
import { counted } from "../kernel/counted";

const SECRET_PREFIX = "whsec_";

const LISTED_TABLES = 5;

export function newSecret(): string {
  return SECRET_PREFIX + randomBytes(32).toString("base64");
}

function headline({ type, actor, request, run }: WebhookPayload): string {
  const it = `request ${request?.id}`;
  const headlines: Record<WebhookPayload["type"], string> = {
    "request.opened": `${actor} asks for a review of ${it}`,
    "request.revised": `${actor} edited ${it}, which needs review again`,
    "request.withdrawn": `${actor} withdrew ${it}`,
    "request.approved": `${actor} approved ${it} (${request?.approvals} of ${request?.approvers})`,
    "request.changes-requested": `${actor} asked for changes to ${it}`,
    "request.rejected": `${actor} rejected ${it}`,
    "run.done": `Run ${run?.id} by ${actor} is done`,
    "run.failed": `Run ${run?.id} by ${actor} failed (${run?.error})`,
    "run.cancelled": `Run ${run?.id} by ${actor} was cancelled`,
    test: `${actor} sent a test from Setwise`,
  };
  return headlines[type];
}

function sentence(payload: WebhookPayload): string {
  const parts = payload.tables.filter((part) => part.rows > 0);
  const listed = parts
    .slice(0, LISTED_TABLES)
    .map(({ action, rows, table }) => `${action} ${counted(rows, "row")} in ${tableLabel(table)}`);
  if (parts.length > LISTED_TABLES) listed.push(`and ${parts.length - LISTED_TABLES} more`);
  const atMost = payload.request?.atMost === undefined ? "" : ` (at most ${counted(payload.request.atMost, "row")})`;
  return `[${payload.database}] ${headline(payload)}${listed.length > 0 ? `: ${listed.join(", ")}` : ""}${atMost}.`;
}

/** So that a name such as `<!channel>` stays text. */
function slackText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function body(webhook: Webhook, { payload, createdAt }: Delivery): string {
  const page = payload.run ? `runs/${payload.run.id}` : payload.request ? `reviews/${payload.request.id}` : "reviews";
  const url = `${webhook.origin}/${encodeURIComponent(payload.database)}/${page}`;
  const text = sentence(payload);
  if (webhook.format === "slack") return JSON.stringify({ text: `${slackText(text)} <${url}|Open in Setwise>` });
  const { type, ...data } = payload;
  return JSON.stringify({ type, timestamp: createdAt.toISOString(), data: { ...data, text, url } });
}

/** Signed as the Standard Webhooks specification has it. */
export function signedMessage(webhook: Webhook, delivery: Delivery): { headers: Record<string, string>; body: string } {
  const text = body(webhook, delivery);
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = createHmac("sha256", Buffer.from(webhook.secret.slice(SECRET_PREFIX.length), "base64"))
    .update(`${delivery.messageId}.${timestamp}.${text}`)
    .digest("base64");
  const headers = {
    "content-type": "application/json",
    "user-agent": "Setwise",
    "webhook-id": delivery.messageId,
    "webhook-timestamp": timestamp,
    "webhook-signature": `v1,${signature}`,
  };
  return { headers, body: text };
}
