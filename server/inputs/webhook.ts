import { z } from "zod";
import { webAddress } from "./fields";

export const webhookChoices = z.strictObject({
  format: z.enum(["json", "slack"]),
  events: z
    .array(z.enum(["request", "decision", "run"]))
    .min(1, "Choose at least one kind of event.")
    .max(3),
  enabled: z.boolean(),
});

export const webhookInput = webhookChoices.extend({
  url: webAddress("The URL"),
  origin: webAddress("The console's address"),
});

export type WebhookChoices = z.input<typeof webhookChoices>;

export type WebhookInput = z.input<typeof webhookInput>;
