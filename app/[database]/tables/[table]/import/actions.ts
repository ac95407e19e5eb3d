"use server";

import type { Outcome } from "@/server/kernel/refusal";
import { checkFile, type FileCheck } from "@/server/uploads/inspect";
import { serveAction } from "@/server/web/action";
import { pageTimeZone } from "@/server/web/page";

export async function checkImport(database: string, step: unknown): Promise<Outcome<FileCheck>> {
  return serveAction(database, "operator", async (caller) => checkFile(caller, step, await pageTimeZone(caller)));
}
