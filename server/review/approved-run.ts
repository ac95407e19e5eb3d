import { eq } from "drizzle-orm";
import { z } from "zod";
import { type Caller, hasRole, requireRole } from "../auth/caller";
import { reviewRequests } from "../db/schema/review";
import { transaction } from "../db/transaction";
import { wholeNumber } from "../inputs/fields";
import { parseId, parseInput } from "../inputs/parse-input";
import { Refusal } from "../kernel/refusal";
import { policyVerdict } from "../policy/enforce";
import type { Submission } from "../runs/submit";
import { largestAllowed } from "./propose";
import { findRequest, lockRequest, newRunKey, requireRevision, requireState } from "./requests";
import { RUNNABLE } from "./state-words";

const approvedRunInput = z.strictObject({
  revision: wholeNumber("The revision", 1),
  /** The failed run that this is another try after. */
  after: wholeNumber("The run", 1).nullish(),
});

export type ApprovedRunInput = z.input<typeof approvedRunInput>;

/**
 * What to submit to run an approved request: the stored work under the request's own idempotency key, so that any
 * number of clicks make one run. `enforcePolicy` checks it all again inside that run's transaction.
 */
export async function submissionOfRequest(caller: Caller, id: number, input: ApprovedRunInput): Promise<Submission> {
  const { actor, database } = caller;
  requireRole(actor, "operator");
  const { revision, after } = parseInput(approvedRunInput, input);
  let request = await findRequest(database.orm, parseId("The request", id));
  if (request.authorId !== actor.id && !hasRole(actor, "reviewer")) {
    throw new Refusal("forbidden", `Only its author, ${request.authorName}, or a reviewer can run request ${id}.`);
  }
  requireRevision(request, revision);

  if (request.runId === null || request.runId === after) {
    request = await transaction(database, {}, async (tx) => {
      const locked = await lockRequest(tx, id);
      requireRevision(locked, revision);
      if (locked.runId !== null && locked.runId !== after) return locked;
      requireState(locked, RUNNABLE, "run");
      const { outline, options } = locked.present;
      const verdict = await policyVerdict(tx, largestAllowed(outline.footprint, options.guard?.atMost));
      if (verdict.overCap) throw new Refusal("over-cap", `${verdict.reasons.join(" ")} No approval can lift a cap.`);
      // Only a run that failed with nothing changed gives up its key.
      const runKey = locked.runId === null ? locked.runKey : newRunKey();
      const approvers = Math.max(locked.approvers, verdict.approvers);
      await tx.orm.update(reviewRequests).set({ runKey, approvers }).where(eq(reviewRequests.id, id));
      return findRequest(tx.orm, id);
    });
  }
  if (request.runId === null && request.approvals < request.approvers) {
    throw new Refusal(
      "not-approved",
      `Policy now asks for ${request.approvers} approvals, and this has ${request.approvals}.`,
    );
  }

  const { work, reason, options, outline } = request.present;
  return {
    work,
    reason,
    options,
    requestId: id,
    idempotencyKey: request.runKey,
    total: outline.changed,
    reviewed: outline.notices,
  };
}
