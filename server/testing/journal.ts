import { exportRun } from "../audit/export/export-run";
import type { ExportFormat } from "../audit/export/formats";
import type { Caller } from "../auth/caller";
import type { RunOptions } from "../db/types/run";
import type { Step } from "../plan/types";
import { runNow } from "../runs/execute/run-now";

/** Runs a plan of these steps, and returns the run's id. */
export async function runSteps(
  caller: Caller,
  steps: Step[],
  { reason = "test", ...options }: RunOptions & { reason?: string } = {},
): Promise<number> {
  return (await runNow(caller, { work: { kind: "plan", plan: { version: 1, steps } }, reason, options })).id;
}

export async function written(produce: (write: (text: string) => Promise<void>) => Promise<void>): Promise<string> {
  const pieces: string[] = [];
  await produce(async (text) => void pieces.push(text));
  return pieces.join("");
}

export function exported(caller: Caller, run: number, format: ExportFormat): Promise<string> {
  return written((write) => exportRun(caller, run, format, write));
}
