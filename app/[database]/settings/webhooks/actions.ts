"use server";

import type { WebhookChoices, WebhookInput } from "@/server/inputs/webhook";
import type { Outcome } from "@/server/kernel/refusal";
import { serveAction } from "@/server/web/action";
import {
  addWebhook,
  queueTest,
  removeWebhook,
  renewSecret,
  retryDelivery,
  updateWebhook,
} from "@/server/webhooks/settings";

export async function createWebhook(database: string, input: WebhookInput): Promise<Outcome<string>> {
  return serveAction(database, "admin", (caller) => addWebhook(caller, input));
}

export async function saveWebhook(database: string, id: number, input: WebhookChoices): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => updateWebhook(caller, id, input));
}

export async function renewWebhookSecret(database: string, id: number): Promise<Outcome<string>> {
  return serveAction(database, "admin", (caller) => renewSecret(caller, id));
}

export async function deleteWebhook(database: string, id: number): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => removeWebhook(caller, id));
}

export async function testWebhook(database: string, id: number): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => queueTest(caller, id));
}

export async function sendAgain(database: string, id: number): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => retryDelivery(caller, id));
}
