"use server";

import type { PolicyInput } from "@/server/inputs/policy";
import type { Outcome } from "@/server/kernel/refusal";
import { removePolicy, setPolicy } from "@/server/policy/set-policy";
import { serveAction } from "@/server/web/action";

export async function savePolicy(database: string, input: PolicyInput): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => setPolicy(caller, input));
}

export async function deletePolicy(database: string, id: number): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => removePolicy(caller, id));
}
