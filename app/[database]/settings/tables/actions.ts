"use server";

import type { LostRuleInput } from "@/server/inputs/lost-rule";
import type { RulesInput } from "@/server/inputs/rules";
import type { Outcome } from "@/server/kernel/refusal";
import { settleLostRule } from "@/server/rules/lost-rules";
import { setRules } from "@/server/rules/set-rules";
import { serveAction } from "@/server/web/action";

export async function saveRules(database: string, input: RulesInput): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => setRules(caller, input));
}

export async function settleRule(database: string, input: LostRuleInput): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => settleLostRule(caller, input));
}
