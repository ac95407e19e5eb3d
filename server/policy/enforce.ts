import { and, countDistinct, eq, gt, sql } from "drizzle-orm";
import { tableLabel } from "../catalog/lookup";
import { reviewEntries, reviewRequests, reviewRevisions } from "../db/schema/review";
import type { Run } from "../db/schema/runs";
import type { Transaction } from "../db/transaction";
import type { Footprint } from "../db/types/run";
import { counted } from "../kernel/counted";
import { Refusal } from "../kernel/refusal";
import { applicablePolicies } from "./applicable";
import type { Verdict } from "./judge";
import { judge, totalRows } from "./judge";
import { movedCounts } from "./moved-counts";

/** What policy says about a change of this size. Read-only. */
export async function policyVerdict(tx: Transaction, footprint: Footprint): Promise<Verdict> {
  return judge(await applicablePolicies(tx, footprint), totalRows(footprint));
}

async function enforceRequest(
  tx: Transaction,
  run: Run,
  id: number,
  footprint: Footprint,
  verdict: Verdict,
): Promise<void> {
  // Held until the run commits, so that an edit or a withdrawal comes wholly before it or wholly after.
  const [request] = await tx.orm.select().from(reviewRequests).where(eq(reviewRequests.id, id)).for("no key update");
  if (request?.status !== "open" || request.runKey !== run.idempotencyKey) {
    throw new Refusal("not-approved", `Request ${id}, as it now stands, does not cover this run.`);
  }

  // A batched run that began in time may go on after its approvals have expired.
  const [approvals] = await tx.orm
    .select({ count: countDistinct(reviewEntries.actorId) })
    .from(reviewEntries)
    .where(
      and(
        eq(reviewEntries.requestId, id),
        eq(reviewEntries.revision, request.revision),
        eq(reviewEntries.kind, "approved"),
        gt(reviewEntries.expiresAt, run.startedAt ?? sql`now()`),
      ),
    );
  const needed = Math.max(request.approvers, verdict.approvers);
  if ((approvals?.count ?? 0) < needed) {
    throw new Refusal(
      "not-approved",
      `Request ${id} has ${approvals?.count} of the ${needed} approvals that it needs.`,
    );
  }

  const [revision] = await tx.orm
    .select({ options: reviewRevisions.options, outline: reviewRevisions.outline })
    .from(reviewRevisions)
    .where(and(eq(reviewRevisions.requestId, id), eq(reviewRevisions.revision, request.revision)));
  const atMost = revision?.options.guard?.atMost;
  if (atMost !== undefined) {
    if (totalRows(footprint) <= atMost) return;
    const message = `It was approved for at most ${counted(atMost, "row")}, and now affects ${counted(totalRows(footprint), "row")}.`;
    throw new Refusal("rows-moved", message);
  }
  // The run's own guard checks the fingerprint. This keeps its cascades, too, within what the reviewer saw.
  const grown = movedCounts(revision?.outline.footprint ?? [], footprint).find((count) => count.now > count.was);
  if (!grown) return;
  const message = `It was approved to ${grown.action} ${counted(grown.was, "row")} in ${tableLabel(grown.table)}, and would now ${grown.action} ${counted(grown.now, "row")}.`;
  throw new Refusal("rows-moved", message);
}

const SETTLE = "An admin must say in Settings which table that policy belongs to.";

/** Throws unless policy allows all that the run has changed so far, or an approved request covers it. */
export async function enforcePolicy(tx: Transaction, run: Run, footprint: Footprint): Promise<void> {
  const policies = await applicablePolicies(tx, footprint);
  const rows = totalRows(footprint);
  const verdict = judge(policies, rows);
  const reasons = verdict.reasons.join(" ");
  const sure = judge(
    policies.filter(({ lost }) => !lost),
    rows,
  );
  if (verdict.overCap && !sure.overCap) throw new Refusal("name-lost", `${reasons} ${SETTLE}`);
  if (verdict.overCap) throw new Refusal("over-cap", `${reasons} Narrow the change, or ask an admin to raise the cap.`);
  if (run.requestId !== null) return enforceRequest(tx, run, run.requestId, footprint, verdict);
  if (!verdict.review) return;
  if (!sure.review) throw new Refusal("name-lost", `${reasons} ${SETTLE} Until then, request a review.`);
  const where = run.via === "command" ? "Open it in the console and request" : "Request";
  throw new Refusal("review-required", `${reasons} ${where} a review.`);
}
