import { createHash } from "node:crypto";
import type { Actor } from "../auth/caller";
import type { Transaction } from "../db/transaction";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import { queueWebhookEvent } from "../webhooks/queue-event";
import { findRequest } from "./requests";

const VERBS = {
  opened: "opened",
  revised: "edited",
  approved: "approved",
  "changes-requested": "asked for changes to",
  rejected: "rejected",
  withdrawn: "withdrew",
};

/** "Nobody approves their own" means something only between accounts. */
export function accountOf(actor: Actor): string {
  if (actor.id !== null) return actor.id;
  throw new Refusal("needs-account", "Requests are made and decided in the console, by people who have signed in.");
}

/** Puts what has just happened to a request in the webhooks' queue and the audit trail. Call it last. */
export async function recordRequestEvent(
  tx: Transaction,
  actor: Actor,
  id: number,
  what: keyof typeof VERBS,
): Promise<void> {
  const { revision, approvals, approvers, present } = await findRequest(tx.orm, id);
  const { guard } = present.options;
  await queueWebhookEvent(
    tx,
    what === "opened" || what === "revised" || what === "withdrawn" ? "request" : "decision",
    {
      type: `request.${what}`,
      actor: actor.name,
      request: { id, revision, approvals, approvers, atMost: guard?.atMost },
      tables: present.outline.footprint,
    },
  );
  // The trail can never be erased, so it takes a digest of the work and none of its values.
  const work = createHash("sha256").update(JSON.stringify(present.work)).digest("hex");
  await appendEvent(tx, {
    kind: `request-${what}`,
    actor,
    summary: `${actor.name} ${VERBS[what]} request ${id}${revision > 1 ? ` (revision ${revision})` : ""}.`,
    details: { request: id, revision, approvals, approvers, guard, work, footprint: present.outline.footprint },
  });
}
