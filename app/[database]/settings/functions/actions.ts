"use server";

import { serveAction } from "@/server/auth/door";
import { allowFunction } from "@/server/formulas/own-functions";
import type { Outcome } from "@/server/plan/refusal";

export async function setFunctionAllowed(
  database: string,
  choice: { schema: string; name: string; allowed: boolean },
): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => allowFunction(caller, choice));
}
