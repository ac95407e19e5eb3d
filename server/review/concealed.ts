import { type SQL, sql } from "drizzle-orm";
import { type Concealment, isVisibleRun, quotesSecret } from "../audit/concealment";
import { type Actor, hasRole } from "../auth/caller";
import { reviewRequests, reviewRevisions } from "../db/schema/review";
import { runs } from "../db/schema/runs";
import type { Sql } from "../kernel/fragment";
import { STATE } from "./requests";
import { EDITABLE } from "./state-words";

/** Puts a test that history makes of a run to a revision, so that a request conceals what its run would. */
function asRun(test: Sql): SQL<boolean> {
  return sql<boolean>`(
    SELECT ${sql.raw(test.text)} FROM (
      SELECT coalesce(${runs.id}, 0) AS id, ${reviewRevisions.work} AS work, ${reviewRevisions.outline} -> 'steps' AS sql,
        jsonb_path_query_array((${reviewRevisions.outline} -> 'footprint')::jsonb, '$[*] ? (@.rows > 0).table') AS tables) r)`;
}

/** A request on a hidden table is left out everywhere, as the table is. */
export function isVisibleRequest(concealment: Concealment): SQL<boolean> {
  return asRun(isVisibleRun(concealment));
}

/**
 * A plan that names a masked column may hold the value that it sets. Nobody can approve what they cannot read, so its
 * author and the reviewers see it while it is open. Nobody else does, and afterwards nobody at all.
 */
export function isWithheld(concealment: Concealment, actor: Actor): SQL<boolean> {
  return sql<boolean>`(${asRun(quotesSecret(concealment))} AND NOT (
    ${STATE} IN ${EDITABLE} AND (${hasRole(actor, "reviewer")} OR ${reviewRequests.authorId} = ${actor.id ?? ""})))`;
}
