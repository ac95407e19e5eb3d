"use server";

import { type Erased, eraseRow, erasureRequest } from "@/server/audit/erase";
import { serveAction } from "@/server/auth/door";
import type { Outcome } from "@/server/plan/refusal";

export async function eraseRowValues(database: string, input: unknown): Promise<Outcome<Erased>> {
  return serveAction(database, "admin", (caller) => eraseRow(caller, erasureRequest.parse(input)));
}
