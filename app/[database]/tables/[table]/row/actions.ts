"use server";

import { type Erased, eraseRow } from "@/server/audit/retention/erase";
import { erasureInput } from "@/server/inputs/audit";
import type { Outcome } from "@/server/kernel/refusal";
import { serveAction } from "@/server/web/action";

export async function eraseRowValues(database: string, input: unknown): Promise<Outcome<Erased>> {
  return serveAction(database, "admin", (caller) => eraseRow(caller, erasureInput.parse(input)));
}
