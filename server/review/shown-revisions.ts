import { asc, eq } from "drizzle-orm";
import type { Concealment } from "../audit/concealment";
import { withhold } from "../audit/withhold-revision";
import type { Actor } from "../auth/caller";
import { type Revision, reviewRequests, reviewRevisions } from "../db/schema/review";
import { runs } from "../db/schema/runs";
import type { Transaction } from "../db/transaction";
import { Refusal } from "../kernel/refusal";
import { isVisibleRequest, isWithheld } from "./concealed";
import { OWN_RUN } from "./requests";

export type ShownRevision = Revision & { withheld: boolean };

/** A request's revisions as this person may see them. One on a hidden table gets the same answer as a missing one. */
export async function shownRevisions(
  tx: Transaction,
  concealment: Concealment,
  actor: Actor,
  id: number,
): Promise<{ revisions: ShownRevision[]; present: ShownRevision }> {
  const rows = await tx.orm
    .select({
      revision: reviewRevisions,
      visible: isVisibleRequest(concealment),
      withheld: isWithheld(concealment, actor),
    })
    .from(reviewRequests)
    .innerJoin(reviewRevisions, eq(reviewRevisions.requestId, reviewRequests.id))
    .leftJoin(runs, OWN_RUN)
    .where(eq(reviewRequests.id, id))
    .orderBy(asc(reviewRevisions.revision));
  const revisions = rows.map(({ revision, visible, withheld }) =>
    withheld || !visible ? { ...withhold(revision), withheld: true } : { ...revision, withheld: false },
  );
  const present = revisions.at(-1);
  if (!present || !rows.at(-1)?.visible) throw new Refusal("unknown-request", `There is no request ${id}.`);
  return { revisions, present };
}
