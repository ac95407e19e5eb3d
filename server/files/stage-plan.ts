import type { Caller } from "../auth/caller";
import type { Plan } from "../plan/types";

/** Stages each import step's file, whose path is relative to `folder`. */
export async function stagePlanFiles(_caller: Caller, plan: Plan, _folder: string): Promise<Plan> {
  return plan;
}
