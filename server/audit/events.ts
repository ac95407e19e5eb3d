import { count, desc, isNull } from "drizzle-orm";
import { type Caller, hasRole } from "../auth/caller";
import { trail } from "../db/schema/audit";
import { mentionsHidden } from "./concealment";
import { readingTrail } from "./reading";

export interface ListedEvent {
  entry: number;
  at: string;
  kind: string;
  actor: string | null;
  summary: string;
  /** JSON, for admins only. */
  details: string | null;
}

/** What the chain holds besides runs, newest first. */
export async function listEvents(
  caller: Caller,
  page: { limit: number; offset: number },
): Promise<{ total: number; events: ListedEvent[] }> {
  // Admins set the rules, so the names of hidden tables are no secret to them.
  const admin = hasRole(caller.actor, "admin");
  return readingTrail(caller, {}, async (tx, concealment) => {
    const [counted] = await tx.orm.select({ total: count() }).from(trail).where(isNull(trail.runId));
    const found = await tx.orm
      .select()
      .from(trail)
      .where(isNull(trail.runId))
      .orderBy(desc(trail.entry))
      .limit(page.limit)
      .offset(page.offset);
    const events = found.map(({ entry, at, kind, actorName, summary, details }) => ({
      entry,
      at: at.toISOString(),
      kind,
      actor: actorName,
      summary: admin || !mentionsHidden(concealment, summary) ? summary : "This concerns a hidden table.",
      details: admin && details !== null ? JSON.stringify(details, null, 2) : null,
    }));
    return { total: counted?.total ?? 0, events };
  });
}
