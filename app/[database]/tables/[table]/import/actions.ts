"use server";

import { pageTimeZone, serveAction } from "@/server/auth/door";
import { checkFile, type FileCheck } from "@/server/files/inspect";
import type { Outcome } from "@/server/plan/refusal";

export async function checkImport(database: string, step: unknown): Promise<Outcome<FileCheck>> {
  return serveAction(database, "operator", async (caller) => checkFile(caller, step, await pageTimeZone(caller)));
}
