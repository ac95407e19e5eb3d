import type { ErrorCode } from "../../kernel/error-codes";
import type { EntryKind } from "./review";
import type { Footprint } from "./run";

export type WebhookEvent = "request" | "decision" | "run";

/**
 * Names, counts and codes only. Sentences, reasons, comments and error messages can all quote a row's values, so
 * none of them has a place here.
 */
export interface WebhookPayload {
  type:
    | `request.${"opened" | "revised" | Exclude<EntryKind, "comment">}`
    | `run.${"done" | "failed" | "cancelled"}`
    | "test";
  database: string;
  actor: string;
  request?: { id: number; revision?: number; approvals?: number; approvers?: number; atMost?: number };
  run?: { id: number; kind: string; changed: number; undoes?: number; error?: ErrorCode };
  tables: Footprint;
}
