"use server";

import type { Run } from "@/server/db/schema/runs";
import { linkPlan, type PlanLink } from "@/server/drafts/drafts";
import { startRun } from "@/server/jobs/start-run";
import { type Outcome, Refusal } from "@/server/kernel/refusal";
import type { Plan } from "@/server/plan/types";
import { parseRunRequest, type RunRequest } from "@/server/runs/parse-request";
import { serveAction } from "@/server/web/action";

export async function runWork(
  database: string,
  request: RunRequest,
): Promise<Outcome<Pick<Run, "id" | "status" | "changed" | "problem">>> {
  return serveAction(database, "operator", async (caller) => {
    const { id, status, changed, problem } = await startRun(caller, parseRunRequest(request));
    return { id, status, changed, problem };
  });
}

/** Fits a plan into an address of this database or, with `target`, of another. */
export async function savePlanLink(database: string, plan: Plan, target?: string): Promise<Outcome<PlanLink>> {
  return serveAction(database, "operator", async (caller) => {
    if (target === undefined) return linkPlan(caller, plan);
    const linked = await serveAction(target, "operator", (there) => linkPlan(caller, plan, there));
    if (!linked.ok) throw new Refusal(linked.problem.code, linked.problem.message);
    return linked.value;
  });
}
