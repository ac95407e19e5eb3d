import { and, asc, eq, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/pg-core";
import { isVisibleRun, loadConcealment } from "../audit/concealment";
import { readShownRun } from "../audit/shown-run";
import { type Caller, hasRole } from "../auth/caller";
import { reviewEntries } from "../db/schema/review";
import { runs } from "../db/schema/runs";
import { transaction } from "../db/transaction";
import type { EntryKind } from "../db/types/review";
import type { RunStatus } from "../db/types/run";
import { parseId } from "../inputs/parse-input";
import type { Problem } from "../kernel/refusal";
import { type Edits, findEdits } from "./edits";
import { findRequest } from "./requests";
import { type ShownRevision, shownRevisions } from "./shown-revisions";
import { DECIDABLE, EDITABLE, RUNNABLE } from "./state-words";
import type { RequestState } from "./types";

export type TimelineEvent = { id: string; actor: string; at: Date } & (
  | { kind: "opened" }
  | { kind: "revised"; edits: Edits }
  | { kind: EntryKind; body: string; lapsed: "voided" | "expired" | null }
  | { kind: "run"; run: number; status: RunStatus; changed: number; problem: Problem | null }
);

export interface RequestView {
  id: number;
  state: RequestState;
  author: string;
  createdAt: Date;
  present: ShownRevision;
  approvers: number;
  /** Those that still hold, the longest-lived first. */
  approvals: { name: string; expiresAt: Date }[];
  run: { id: number; problem: Problem | null } | null;
  timeline: TimelineEvent[];
  may: Record<"inspect" | "comment" | "approve" | "askChanges" | "reject" | "edit" | "withdraw" | "run", boolean>;
  own: boolean;
}

export function viewRequest({ actor, database }: Caller, id: number): Promise<RequestView> {
  return transaction(database, { mode: "read" }, async (tx) => {
    const { orm } = tx;
    const request = await findRequest(orm, parseId("The request", id));
    const { state, authorName: author } = request;
    const concealment = await loadConcealment(tx);
    const { revisions, present } = await shownRevisions(tx, concealment, actor, id);
    const entries = await orm
      .select()
      .from(reviewEntries)
      .where(eq(reviewEntries.requestId, id))
      .orderBy(asc(reviewEntries.id));
    const attempts: Omit<Extract<TimelineEvent, { kind: "run" }>, "id" | "kind">[] = [];
    const visible = sql.raw(isVisibleRun(concealment).text);
    const r = alias(runs, "r");
    for (const run of await orm
      .select({ id: r.id })
      .from(r)
      .where(and(eq(r.requestId, id), visible))) {
      const { actorName, createdAt, status, changed, problem } = await readShownRun(tx, concealment, run.id);
      attempts.push({ run: run.id, actor: actorName, at: createdAt, status, changed, problem });
    }

    // Once the run has started, the approvals are shown as they stood then.
    const own = attempts.find(({ run }) => run === request.runId);
    const moment = own && (state === "done" || state === "running") ? own.at : new Date();
    const holding = new Map<string, RequestView["approvals"][number]>();
    const timeline: TimelineEvent[] = entries.map(({ kind, expiresAt, ...entry }) => {
      const lapsed = !expiresAt
        ? null
        : entry.revision < request.revision
          ? "voided"
          : expiresAt <= moment
            ? "expired"
            : null;
      if (expiresAt && !lapsed) holding.set(entry.actorId, { name: entry.actorName, expiresAt });
      return { id: `entry-${entry.id}`, kind, actor: entry.actorName, at: entry.createdAt, body: entry.body, lapsed };
    });
    revisions.forEach((revision, at) => {
      const earlier = revisions[at - 1];
      const base = { id: `revision-${revision.revision}`, actor: author, at: revision.createdAt };
      timeline.push(
        earlier ? { ...base, kind: "revised", edits: findEdits(earlier, revision) } : { ...base, kind: "opened" },
      );
    });
    for (const attempt of attempts) timeline.push({ ...attempt, id: `run-${attempt.run}`, kind: "run" });

    const mine = request.authorId === actor.id;
    const operator = hasRole(actor, "operator");
    const judge = hasRole(actor, "reviewer") && !mine;
    const editable = EDITABLE.includes(state);
    return {
      id,
      state,
      author,
      createdAt: request.createdAt,
      present,
      approvers: request.approvers,
      approvals: [...holding.values()].sort((a, b) => +b.expiresAt - +a.expiresAt),
      run: own ? { id: own.run, problem: own.problem } : null,
      timeline: timeline.sort((a, b) => +a.at - +b.at),
      own: mine,
      may: {
        inspect: operator && editable && !present.withheld,
        comment: operator,
        approve: judge && DECIDABLE.includes(state) && !holding.has(actor.id ?? ""),
        askChanges: judge && DECIDABLE.includes(state),
        reject: judge && editable,
        edit: operator && mine && editable,
        withdraw: ((operator && mine) || hasRole(actor, "admin")) && editable,
        run: ((operator && mine) || judge) && RUNNABLE.includes(state),
      },
    };
  });
}
