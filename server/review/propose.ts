import type { Caller } from "../auth/caller";
import { currentCatalog } from "../catalog/load";
import type { Catalog } from "../catalog/types";
import type { Revision } from "../db/schema/review";
import { transaction } from "../db/transaction";
import type { Sample } from "../db/types/review";
import type { Footprint } from "../db/types/run";
import { refuseBlockers } from "../engine/guard";
import { importScope } from "../files/changes/import-scope";
import { parseInput } from "../inputs/parse-input";
import type { ProposalInput } from "../inputs/review";
import { proposalInput } from "../inputs/review";
import { counted } from "../kernel/counted";
import { Refusal } from "../kernel/refusal";
import { describeWork } from "../plan/describe/describe";
import { parseWork } from "../plan/parse/parse-work";
import { redactWork } from "../plan/redact";
import type { Work } from "../plan/work";
import { policyVerdict } from "../policy/enforce";
import { totalRows } from "../policy/judge";
import { preview } from "../runs/preview";
import { SAMPLE_ROWS, takeSample } from "./sample";

export interface Proposal {
  revision: Omit<Revision, "requestId" | "revision" | "createdAt">;
  approvers: number;
  sample: Sample;
}

/** The largest change that an approval would allow, which is what policy has to judge. */
export function largestAllowed(footprint: Footprint, atMost: number | undefined): Footprint {
  const spare = atMost === undefined ? 0 : atMost - totalRows(footprint);
  const first = footprint.findIndex((part) => part.rows > 0);
  return footprint.map((part, at) => (at === first ? { ...part, rows: part.rows + spare } : part));
}

/** A request keeps its plan, and its files, for as long as it waits. */
async function requireStorable({ database }: Caller, catalog: Catalog, work: Work): Promise<void> {
  if (work.kind !== "plan") return;
  let holdsSecret = redactWork(work, catalog).redacted;
  for (const [at, step] of work.plan.steps.entries()) {
    if (step.action !== "import") continue;
    const { fields } = await transaction(database, { mode: "read", timeZone: work.timeZone }, (tx) =>
      importScope(tx, catalog, step, ["steps", at]),
    );
    holdsSecret ||= fields.some(({ column }) => !column.audited);
  }
  if (!holdsSecret) return;
  const message =
    "This holds values of a column that is not audited, and a request would have to store them. " +
    "Set the column to NULL or to its default instead, or ask an admin about this table's policy.";
  throw new Refusal("cannot-store", message);
}

/** Previews the work as its author. No count or fingerprint is taken from the browser. */
export async function propose(caller: Caller, input: ProposalInput): Promise<Proposal> {
  const { reason, ticket, options, ...given } = parseInput(proposalInput, input);
  const work = parseWork(given.work);
  const atMost = given.atMost ?? undefined;
  const catalog = await currentCatalog(caller.database);
  const seen = await preview(caller, work, { limit: SAMPLE_ROWS });
  await requireStorable(caller, catalog, work);
  refuseBlockers(seen.notices);
  const rows = totalRows(seen.footprint);
  if (rows === 0) throw new Refusal("nothing-to-review", "No row would change, so there is nothing to review.");
  if (atMost !== undefined && atMost < rows) {
    const message = `It already affects ${counted(rows, "row")}, cascades included, which is more than ${atMost.toLocaleString("en-US")}.`;
    throw new Refusal("invalid-request", message, { path: ["atMost"] });
  }
  const verdict = await transaction(caller.database, { mode: "read" }, (tx) =>
    policyVerdict(tx, largestAllowed(seen.footprint, atMost)),
  );
  if (verdict.overCap) throw new Refusal("over-cap", `${verdict.reasons.join(" ")} No approval can lift a cap.`);

  const { matched, changed, conflicts, fingerprint, footprint, notices, otherWrites } = seen;
  const steps = seen.steps.map(({ sql, matched, changed, consequences }) => ({ sql, matched, changed, consequences }));
  return {
    approvers: Math.max(verdict.approvers, 1),
    sample: takeSample(catalog, seen),
    revision: {
      work,
      summary: describeWork(work),
      reason,
      ticket: ticket ?? null,
      options: { ...options, guard: atMost === undefined ? { fingerprint } : { atMost } },
      outline: {
        matched,
        changed,
        conflicts,
        fingerprint,
        footprint,
        notices,
        otherWrites,
        steps,
        reasons: verdict.reasons,
      },
    },
  };
}
