import { inArray } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import { reviewRequests, reviewRevisions } from "../db/schema/review";
import { runs } from "../db/schema/runs";
import type { Work } from "../plan/work";
import { OWN_RUN, PRESENT_REVISION, STATE } from "./requests";
import { EDITABLE } from "./state-words";

/** The work of every request that may yet run. The files that it imports have to be kept. */
export async function workUnderReview(orm: NodePgDatabase): Promise<Work[]> {
  const open = await orm
    .select({ work: reviewRevisions.work })
    .from(reviewRequests)
    .innerJoin(reviewRevisions, PRESENT_REVISION)
    .leftJoin(runs, OWN_RUN)
    .where(inArray(STATE, [...EDITABLE, "running"]));
  return open.map(({ work }) => work);
}
