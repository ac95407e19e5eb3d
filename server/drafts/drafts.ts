import { createHash } from "node:crypto";
import { eq, sql } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import { currentCatalog } from "../catalog/load";
import { drafts } from "../db/schema/drafts";
import { Refusal } from "../kernel/refusal";
import { decodePlan } from "../plan/link/read-link";
import { encodePlan, MAX_LINK_LENGTH } from "../plan/link/write-link";
import { readUnfinishedPlan } from "../plan/parse/unfinished";
import type { Plan } from "../plan/types";
import { withholdUnaudited } from "./withhold";

const KEPT_DAYS = 30;
const KEPT_BYTES_A_PERSON = 100_000_000;

/** The part of the builder's address that holds a plan. */
export interface PlanLink {
  key: "plan" | "draft";
  value: string;
  /** Values of columns that are not audited were left out. */
  withheld: boolean;
}

async function saveDraft({ database, actor }: Caller, plan: string): Promise<string> {
  const authorId = actor.id ?? "";
  const id = createHash("sha256").update(`${authorId} ${plan}`).digest("base64url").slice(0, 22);
  await database.orm
    .insert(drafts)
    .values({ id, authorId, plan, bytes: plan.length })
    .onConflictDoUpdate({ target: drafts.id, set: { savedAt: sql`now()` } });
  await database.orm.execute(sql`
    DELETE FROM ${drafts}
    WHERE id IN (
      SELECT id
      FROM (SELECT id, saved_at, sum(bytes) OVER (PARTITION BY author_id ORDER BY saved_at DESC) AS held FROM ${drafts}) d
      WHERE saved_at < now() - make_interval(days => ${KEPT_DAYS}) OR held > ${KEPT_BYTES_A_PERSON}
    )`);
  return id;
}

/** Fits a plan into an address of `target`'s database. What either database does not audit is left out. */
export async function linkPlan(caller: Caller, input: unknown, target: Caller = caller): Promise<PlanLink> {
  const plan = readUnfinishedPlan(input);
  let kept = plan;
  for (const { actor, database } of new Set([caller, target])) {
    requireRole(actor, "operator");
    kept = withholdUnaudited(kept, await currentCatalog(database));
  }
  const withheld = JSON.stringify(kept) !== JSON.stringify(plan);
  const value = encodePlan(kept);
  if (value.length <= MAX_LINK_LENGTH) return { key: "plan", value, withheld };
  return { key: "draft", value: await saveDraft(target, value), withheld };
}

export async function readDraft({ actor, database }: Caller, id: string): Promise<Plan> {
  requireRole(actor, "operator");
  const [draft] = /^[\w-]+$/.test(id) ? await database.orm.select().from(drafts).where(eq(drafts.id, id)) : [];
  if (draft) return withholdUnaudited(decodePlan(draft.plan), await currentCatalog(database));
  const message = `This link's draft does not exist. The link may be damaged, and drafts are kept for ${KEPT_DAYS} days.`;
  throw new Refusal("unknown-draft", message);
}
