import { findShownRun, parseRunId } from "../audit/shown-run";
import { type Caller, requireRole } from "../auth/caller";
import { currentCatalog } from "../catalog/load";
import { visibleTables } from "../catalog/lookup";
import { Refusal } from "../kernel/refusal";
import { NOT_AUDITED } from "../plan/redact";
import type { Plan } from "../plan/types";
import type { Work } from "../plan/work";
import { viewRequest } from "../review/view";
import { readDraft } from "./drafts";
import { withholdUnaudited } from "./withhold";

export interface StoredPlan {
  plan: Plan;
  /** The values that its parameters had. */
  trials: [string, string][];
}

async function workOf(caller: Caller, query: URLSearchParams): Promise<Work | null> {
  if (query.has("run")) return (await findShownRun(caller, parseRunId(query.get("run") ?? ""))).work;
  const id = query.get("request") ?? "";
  if (!/^[1-9]\d{0,14}$/.test(id)) throw new Refusal("damaged-link", "This link names no draft, run or request.");
  return (await viewRequest(caller, Number(id))).present.work;
}

/** The plan that an address names by `draft`, `run` or `request`. */
export async function findStoredPlan(caller: Caller, query: URLSearchParams): Promise<StoredPlan> {
  requireRole(caller.actor, "operator");
  const draft = query.get("draft");
  if (draft !== null) return { plan: await readDraft(caller, draft), trials: [] };
  const work = await workOf(caller, query);
  if (!work) throw new Refusal("masked-column", "That plan may quote masked or hidden values, so it is withheld.");
  if (work.kind !== "plan") throw new Refusal("invalid-request", "That is an undo, which has no plan to edit.");
  // The mark that stands for a value that was not stored must never be written as one.
  const unmarked: Plan = JSON.parse(JSON.stringify(work.plan), (field, value: unknown) => {
    if (value !== NOT_AUDITED) return value;
    return ["formula", "of", "with", "on", "from"].includes(field) ? "" : undefined;
  });
  return {
    plan: withholdUnaudited(unmarked, await currentCatalog(caller.database)),
    trials: Object.entries(work.parameters ?? {}).filter(([, value]) => value !== NOT_AUDITED),
  };
}

/** A plan that mentions one of these goes through the server on its way into an address. */
export async function secretColumnNames(caller: Caller): Promise<string[]> {
  const columns = visibleTables(await currentCatalog(caller.database)).flatMap((table) => table.columns);
  return [...new Set(columns.filter((column) => !column.audited).map((column) => column.name))];
}
