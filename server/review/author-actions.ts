import { eq } from "drizzle-orm";
import { type Actor, type Caller, hasRole, requireRole } from "../auth/caller";
import { reviewEntries, reviewRequests, reviewRevisions } from "../db/schema/review";
import { transaction } from "../db/transaction";
import { parseId } from "../inputs/parse-input";
import type { ProposalInput } from "../inputs/review";
import { Refusal } from "../kernel/refusal";
import { propose } from "./propose";
import { accountOf, recordRequestEvent } from "./record-event";
import { findRequest, lockRequest, newRunKey, requireRevision, requireState, type StoredRequest } from "./requests";
import { EDITABLE } from "./state-words";

export async function openRequest(caller: Caller, input: ProposalInput): Promise<number> {
  const { actor } = caller;
  requireRole(actor, "operator");
  const authorId = accountOf(actor);
  const { revision, approvers, sample } = await propose(caller, input);
  return transaction(caller.database, {}, async (tx) => {
    const [{ id }] = (await tx.orm
      .insert(reviewRequests)
      .values({ authorId, authorName: actor.name, approvers, sample, runKey: newRunKey() })
      .returning({ id: reviewRequests.id })) as [{ id: number }];
    await tx.orm.insert(reviewRevisions).values({ ...revision, requestId: id, revision: 1 });
    await recordRequestEvent(tx, actor, id, "opened");
    return id;
  });
}

/** Were anyone else to edit it, they could then approve their own words. */
function requireAuthor(actor: Actor, request: StoredRequest): void {
  if (request.authorId === actor.id) return;
  throw new Refusal("forbidden", `Only its author, ${request.authorName}, can change request ${request.id}.`);
}

/**
 * Adds a revision on the rows as they now are, which voids every approval. What `edits` leaves out stays as it was,
 * so with none this asks again.
 */
export async function reviseRequest(
  caller: Caller,
  id: number,
  seen: number,
  edits: Partial<ProposalInput>,
): Promise<void> {
  requireRole(caller.actor, "operator");
  const check = (request: StoredRequest): void => {
    requireAuthor(caller.actor, request);
    requireRevision(request, seen);
    requireState(request, EDITABLE, "edited");
  };
  const request = await findRequest(caller.database.orm, parseId("The request", id));
  check(request);
  const { work, reason, ticket, options } = request.present;
  const kept = { work, reason, ticket, options, atMost: options.guard?.atMost };
  // What a stopped run changed may well match again, and "raise by 10%" would then raise it twice.
  if (request.state === "stopped" && edits?.work === undefined) {
    const message = `Run ${request.runId} changed some of the rows. Undo it and open a new request, or edit the plan to leave them out.`;
    throw new Refusal("request-state", message);
  }
  const { revision, approvers, sample } = await propose(caller, { ...kept, ...edits });
  await transaction(caller.database, {}, async (tx) => {
    const locked = await lockRequest(tx, id);
    check(locked);
    if (locked.runId !== request.runId) requireState(locked, [request.state], "edited");
    await tx.orm.insert(reviewRevisions).values({ ...revision, requestId: id, revision: seen + 1 });
    await tx.orm
      .update(reviewRequests)
      .set({ status: "open", revision: seen + 1, approvers, sample, runKey: newRunKey() })
      .where(eq(reviewRequests.id, id));
    await recordRequestEvent(tx, caller.actor, id, "revised");
  });
}

/** An admin may too, since the author may have left. */
export async function withdrawRequest(caller: Caller, id: number): Promise<void> {
  const { actor } = caller;
  requireRole(actor, "operator");
  await transaction(caller.database, {}, async (tx) => {
    const request = await lockRequest(tx, parseId("The request", id));
    if (!hasRole(actor, "admin")) requireAuthor(actor, request);
    requireState(request, EDITABLE, "withdrawn");
    await tx.orm.update(reviewRequests).set({ status: "withdrawn", sample: null }).where(eq(reviewRequests.id, id));
    await tx.orm.insert(reviewEntries).values({
      requestId: id,
      revision: request.revision,
      kind: "withdrawn",
      actorId: accountOf(actor),
      actorName: actor.name,
      body: "",
    });
    await recordRequestEvent(tx, actor, id, "withdrawn");
  });
}
