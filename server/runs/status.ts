import type { Run } from "../db/schema/runs";
import type { RunStatus } from "../db/types/run";
import { Refusal } from "../kernel/refusal";

const NEXT: Record<RunStatus, readonly RunStatus[]> = {
  queued: ["running", "paused", "cancelled", "failed"],
  running: ["done", "paused", "cancelled", "failed"],
  paused: ["queued", "cancelled"],
  // Only a batched run that failed on its way.
  failed: ["queued"],
  done: [],
  cancelled: [],
};

export const UNFINISHED: RunStatus[] = ["queued", "running", "paused"];

export function hasEnded(status: RunStatus): boolean {
  return !UNFINISHED.includes(status);
}

export function requireNext(run: Run, next: RunStatus): void {
  if (NEXT[run.status].includes(next) && (run.status !== "failed" || run.cursor !== null)) return;
  const verb = next === "queued" ? "resumed" : next;
  throw new Refusal(
    "wrong-status",
    `Run ${run.id} ${run.status === "failed" ? "failed" : `is ${run.status}`}, so it cannot be ${verb}.`,
  );
}
