import { and, count, desc, eq, inArray, lt, notInArray, type SQL, sql } from "drizzle-orm";
import { loadConcealment, WITHHELD_SUMMARY } from "../audit/concealment";
import { type Actor, type Caller, hasRole } from "../auth/caller";
import { reviewRequests, reviewRevisions } from "../db/schema/review";
import { runs } from "../db/schema/runs";
import { transaction } from "../db/transaction";
import type { Footprint } from "../db/types/run";
import { isVisibleRequest, isWithheld } from "./concealed";
import { APPROVALS, approvalsWhere, OWN_RUN, PRESENT_REVISION, STATE } from "./requests";
import { CLOSED, EDITABLE } from "./state-words";
import type { RequestState } from "./types";

export const INBOX_VIEWS = ["yours", "open", "closed"] as const;

export type InboxView = (typeof INBOX_VIEWS)[number];

const PAGE = 50;

export interface RequestSummary {
  id: number;
  revision: number;
  state: RequestState;
  author: string;
  summary: string;
  reason: string;
  ticket: string | null;
  footprint: Footprint;
  atMost: number | null;
  approvals: number;
  approvers: number;
  updatedAt: Date;
}

/** Others' requests that this person could approve, and their own that wait for them to run or edit. */
function needs(actor: Actor): SQL {
  const approved = approvalsWhere(sql`e.actor_id = ${actor.id} AND e.expires_at > now()`);
  return sql`CASE WHEN ${reviewRequests.authorId} = ${actor.id}
    THEN ${STATE} IN ('approved', 'changes-requested', 'drifted', 'failed', 'stopped')
    ELSE ${hasRole(actor, "reviewer")} AND ${STATE} IN ('waiting', 'expired') AND ${approved} = 0 END`;
}

export async function inboxCount({ actor, database }: Caller): Promise<number> {
  const countWhere = async (where: SQL | undefined): Promise<number> => {
    const [row] = await database.orm
      .select({ count: count() })
      .from(reviewRequests)
      .innerJoin(reviewRevisions, PRESENT_REVISION)
      .leftJoin(runs, OWN_RUN)
      .where(where);
    return row?.count ?? 0;
  };
  // Every page asks, and mostly there is nothing, so the catalog is read only when it can matter.
  if ((await countWhere(needs(actor))) === 0) return 0;
  const concealment = await transaction(database, { mode: "read" }, loadConcealment);
  return countWhere(and(needs(actor), isVisibleRequest(concealment)));
}

async function summaries({ actor, database }: Caller, where: SQL | undefined): Promise<RequestSummary[]> {
  const concealment = await transaction(database, { mode: "read" }, loadConcealment);
  return database.orm
    .select({
      id: reviewRequests.id,
      revision: reviewRequests.revision,
      state: STATE,
      author: reviewRequests.authorName,
      summary: sql<string>`CASE WHEN ${isWithheld(concealment, actor)} THEN ${WITHHELD_SUMMARY} ELSE ${reviewRevisions.summary} END`,
      reason: reviewRevisions.reason,
      ticket: reviewRevisions.ticket,
      footprint: sql<Footprint>`${reviewRevisions.outline} -> 'footprint'`,
      atMost: sql<number | null>`${reviewRevisions.options} -> 'guard' -> 'atMost'`,
      approvals: APPROVALS,
      approvers: reviewRequests.approvers,
      updatedAt: reviewRequests.updatedAt,
    })
    .from(reviewRequests)
    .innerJoin(reviewRevisions, PRESENT_REVISION)
    .leftJoin(runs, OWN_RUN)
    .where(and(where, isVisibleRequest(concealment)))
    .orderBy(desc(reviewRequests.id))
    .limit(PAGE + 1);
}

/** Newest first. `older` is where the next page starts, if there is one. */
export async function listRequests(
  caller: Caller,
  view: InboxView,
  before?: number,
): Promise<{ requests: RequestSummary[]; older: number | null }> {
  const shown = {
    yours: needs(caller.actor),
    open: notInArray(STATE, [...CLOSED]),
    closed: inArray(STATE, [...CLOSED]),
  };
  const found = await summaries(
    caller,
    and(shown[view], before === undefined ? undefined : lt(reviewRequests.id, before)),
  );
  const requests = found.slice(0, PAGE);
  return { requests, older: found.length > PAGE ? (requests.at(-1)?.id ?? null) : null };
}

/** Those that the caller could send an edited plan to. */
export function editableRequests(caller: Caller): Promise<RequestSummary[]> {
  return summaries(caller, and(eq(reviewRequests.authorId, caller.actor.id ?? ""), inArray(STATE, [...EDITABLE])));
}
