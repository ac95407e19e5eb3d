"use server";

import { serveAction } from "@/server/auth/door";
import type { Outcome } from "@/server/plan/refusal";
import { type RulesInput, setRules } from "@/server/review/set-rules";

export async function saveRules(database: string, input: RulesInput): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => setRules(caller, input));
}
