"use server";

import { serveAction } from "@/server/auth/door";
import type { Outcome } from "@/server/plan/refusal";
import { type PolicyInput, removePolicy, setPolicy } from "@/server/review/set-policy";

export async function savePolicy(database: string, input: PolicyInput): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => setPolicy(caller, input));
}

export async function deletePolicy(database: string, id: number): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => removePolicy(caller, id));
}
