"use server";

import type { PolicyInput } from "@/server/inputs/policy";
import type { Outcome } from "@/server/kernel/refusal";
import type { TableName } from "@/server/plan/types";
import { reassignPolicy, removePolicy, setPolicy } from "@/server/policy/set-policy";
import { serveAction } from "@/server/web/action";

export async function savePolicy(database: string, input: PolicyInput): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => setPolicy(caller, input));
}

export async function deletePolicy(database: string, id: number, from?: TableName): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => removePolicy(caller, id, from));
}

export async function movePolicy(database: string, id: number, to: TableName): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => reassignPolicy(caller, id, to));
}
