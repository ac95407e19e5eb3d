"use server";

import type { RulesInput } from "@/server/inputs/rules";
import type { Outcome } from "@/server/kernel/refusal";
import { setRules } from "@/server/rules/set-rules";
import { serveAction } from "@/server/web/action";

export async function saveRules(database: string, input: RulesInput): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => setRules(caller, input));
}
