"use server";

import { allowFunction } from "@/server/formulas/own-functions";
import type { Outcome } from "@/server/kernel/refusal";
import { serveAction } from "@/server/web/action";

export async function setFunctionAllowed(
  database: string,
  choice: { schema: string; name: string; allowed: boolean },
): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => allowFunction(caller, choice));
}
