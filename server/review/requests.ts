import { and, eq, getTableColumns, type SQL, sql } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import { type Revision, reviewRequests, reviewRevisions } from "../db/schema/review";
import { runs } from "../db/schema/runs";
import type { Transaction } from "../db/transaction";
import { Refusal } from "../kernel/refusal";
import { STATE_WORDS } from "./state-words";
import type { RequestState } from "./types";

/** How many people have approved the present revision and meet `condition`. */
export function approvalsWhere(condition: SQL): SQL<number> {
  return sql<number>`(
    SELECT count(DISTINCT e.actor_id)::int FROM setwise.review_entries e
    WHERE e.request_id = ${reviewRequests.id} AND e.revision = ${reviewRequests.revision}
      AND e.kind = 'approved' AND ${condition})`;
}

export const APPROVALS = approvalsWhere(sql`e.expires_at > now()`);

/** Joins a request to its run, if it has one. */
export const OWN_RUN = eq(runs.idempotencyKey, reviewRequests.runKey);

export const PRESENT_REVISION = and(
  eq(reviewRevisions.requestId, reviewRequests.id),
  eq(reviewRevisions.revision, reviewRequests.revision),
);

/** Derived, so that it can never disagree with the run or the clock. It needs `OWN_RUN` joined. */
export const STATE = sql<RequestState>`CASE
  WHEN ${runs.status} = 'done' THEN 'done'
  WHEN ${reviewRequests.status} <> 'open' THEN ${reviewRequests.status}
  WHEN ${runs.status} IN ('queued', 'running', 'paused') THEN 'running'
  WHEN ${runs.changed} > 0 THEN 'stopped'
  WHEN ${runs.problem} ->> 'code' = 'rows-moved' THEN 'drifted'
  WHEN ${APPROVALS} >= ${reviewRequests.approvers} THEN CASE WHEN ${runs.id} IS NULL THEN 'approved' ELSE 'failed' END
  WHEN ${approvalsWhere(sql`true`)} >= ${reviewRequests.approvers} THEN 'expired'
  ELSE 'waiting' END`;

/** It holds the run's key and a sample of rows, so it stays on the server. */
export type StoredRequest = typeof reviewRequests.$inferSelect & {
  state: RequestState;
  approvals: number;
  runId: number | null;
  present: Revision;
};

export async function findRequest(orm: NodePgDatabase, id: number): Promise<StoredRequest> {
  const [request] = await orm
    .select({
      ...getTableColumns(reviewRequests),
      state: STATE,
      approvals: APPROVALS,
      runId: runs.id,
      present: reviewRevisions,
    })
    .from(reviewRequests)
    .innerJoin(reviewRevisions, PRESENT_REVISION)
    .leftJoin(runs, OWN_RUN)
    .where(eq(reviewRequests.id, id));
  if (!request) throw new Refusal("unknown-request", `There is no request ${id}.`);
  return request;
}

/** Read after the lock is granted, so that it shows what whoever held it did. */
export async function lockRequest(tx: Transaction, id: number): Promise<StoredRequest> {
  await tx.orm.update(reviewRequests).set({ updatedAt: sql`now()` }).where(eq(reviewRequests.id, id));
  return findRequest(tx.orm, id);
}

export function requireState(request: StoredRequest, states: readonly RequestState[], verb: string): void {
  if (states.includes(request.state)) return;
  throw new Refusal("request-state", `Request ${request.id} ${STATE_WORDS[request.state]}, so it cannot be ${verb}.`);
}

/** Nobody decides on, or runs, a revision other than the one on their screen. */
export function requireRevision(request: StoredRequest, revision: number): void {
  if (request.revision === revision) return;
  throw new Refusal("request-edited", `Request ${request.id} has been edited since you opened it. Read it again.`);
}

export function newRunKey(): string {
  return `review-${crypto.randomUUID()}`;
}
