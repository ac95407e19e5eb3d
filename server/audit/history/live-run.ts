import type { Caller } from "../../auth/caller";
import type { RunStatus } from "../../db/types/run";
import type { Progress } from "../../runs/progress";
import { runProgress } from "../../runs/progress";
import { findShownRun, type ShownRun } from "../shown-run";

export interface LiveRun {
  status: RunStatus;
  asked: ShownRun["asked"];
  changed: number;
  skipped: number;
  progress: Progress;
}

/** What a run's page asks for again and again while the run is under way. */
export async function liveRun(caller: Caller, id: number): Promise<LiveRun> {
  await findShownRun(caller, id);
  const { run, progress } = await runProgress(caller.database, id);
  return { status: run.status, asked: run.asked, changed: run.changed, skipped: run.skipped, progress };
}
