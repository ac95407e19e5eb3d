import { eq, sql } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import { reviewEntries, reviewRequests } from "../db/schema/review";
import { transaction } from "../db/transaction";
import { parseId, parseInput } from "../inputs/parse-input";
import type { DecisionInput } from "../inputs/review";
import { decisionInput, newComment } from "../inputs/review";
import { Refusal } from "../kernel/refusal";
import { policyVerdict } from "../policy/enforce";
import { hasMoved, previewRequest } from "./inspect";
import { largestAllowed } from "./propose";
import { accountOf, recordRequestEvent } from "./record-event";
import { findRequest, lockRequest, requireRevision, requireState, type StoredRequest } from "./requests";
import { DECIDABLE, EDITABLE } from "./state-words";

export async function decideRequest(caller: Caller, id: number, input: DecisionInput): Promise<void> {
  const { actor, database } = caller;
  requireRole(actor, "reviewer");
  const actorId = accountOf(actor);
  const { revision, decision, comment } = parseInput(decisionInput, input);
  const check = (request: StoredRequest): void => {
    if (request.authorId === actorId) throw new Refusal("own-request", "Nobody decides on their own request.");
    requireRevision(request, revision);
    requireState(request, decision === "rejected" ? EDITABLE : DECIDABLE, "decided on");
  };
  const seen = await findRequest(database.orm, parseId("The request", id));
  check(seen);
  // The reviewer reads live rows, so an approval means nothing unless those are the rows of the request.
  if (decision === "approved" && hasMoved(seen.present, await previewRequest(caller, seen, { limit: 1 }))) {
    throw new Refusal("rows-moved", `The rows have moved since this was asked. ${seen.authorName} has to ask again.`);
  }

  await transaction(database, {}, async (tx) => {
    const request = await lockRequest(tx, id);
    check(request);
    const { outline, options } = request.present;
    const verdict = await policyVerdict(tx, largestAllowed(outline.footprint, options.guard?.atMost));
    await tx.orm.insert(reviewEntries).values({
      requestId: id,
      revision,
      kind: decision,
      actorId,
      actorName: actor.name,
      body: comment,
      expiresAt: decision === "approved" ? sql`now() + make_interval(hours => ${verdict.approvalHours})` : null,
    });
    const outcome =
      decision === "approved"
        ? { approvers: Math.max(request.approvers, verdict.approvers) }
        : { status: decision, sample: decision === "rejected" ? null : undefined };
    await tx.orm.update(reviewRequests).set(outcome).where(eq(reviewRequests.id, id));
    await recordRequestEvent(tx, actor, id, decision);
  });
}

export async function commentOnRequest({ actor, database }: Caller, id: number, comment: string): Promise<void> {
  requireRole(actor, "operator");
  const body = parseInput(newComment, comment);
  const { revision } = await findRequest(database.orm, parseId("The request", id));
  await database.orm
    .insert(reviewEntries)
    .values({ requestId: id, revision, kind: "comment", actorId: accountOf(actor), actorName: actor.name, body });
}
