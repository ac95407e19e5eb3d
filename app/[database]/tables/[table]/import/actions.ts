"use server";

import type { Outcome } from "@/server/kernel/refusal";
import { checkFile, type FileCheck } from "@/server/uploads/inspect";
import { pageTimeZone, serveAction } from "@/server/web/identify";

export async function checkImport(database: string, step: unknown): Promise<Outcome<FileCheck>> {
  return serveAction(database, "operator", async (caller) => checkFile(caller, step, await pageTimeZone(caller)));
}
