import { notFound } from "next/navigation";
import { type RunReport, runReport } from "@/server/audit/history/run-report";
import { parseRunId } from "@/server/audit/shown-run";
import type { Caller } from "@/server/auth/caller";
import { isRefusal } from "@/server/kernel/refusal";

export async function loadReport(caller: Caller, id: string): Promise<RunReport> {
  try {
    return await runReport(caller, parseRunId(id));
  } catch (error) {
    if (isRefusal(error) && error.problem.code === "unknown-run") notFound();
    throw error;
  }
}
