"use server";

import type { Outcome } from "@/server/kernel/refusal";
import { type RulesInput, setRules } from "@/server/rules/set-rules";
import { serveAction } from "@/server/web/action";

export async function saveRules(database: string, input: RulesInput): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => setRules(caller, input));
}
