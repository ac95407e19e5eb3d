import type { Run } from "../../db/schema/runs";
import { findRun } from "../../journal/find-run";
import { counted } from "../../kernel/counted";
import { cancelRun, pauseRun, resumeRun } from "../../runs/control";
import { type GlobalOptions, withCaller } from "../connect/chosen-database";
import type { VerbOutput } from "../terminal/output";
import { followRun, runFields } from "./follow";

function controlAnswer(run: Run): VerbOutput {
  const state = run.status === "running" ? `has been asked to ${run.asked}` : `is ${run.status}`;
  return { json: runFields(run), text: `Run ${run.id} ${state}. It has changed ${counted(run.changed, "row")}.` };
}

export function pauseVerb(id: number, options: GlobalOptions): Promise<VerbOutput> {
  return withCaller(options, async (caller) => controlAnswer(await pauseRun(caller, id)));
}

export function cancelVerb(id: number, options: GlobalOptions): Promise<VerbOutput> {
  return withCaller(options, async (caller) => controlAnswer(await cancelRun(caller, id)));
}

export function resumeVerb(id: number, options: GlobalOptions): Promise<VerbOutput> {
  return withCaller(options, async (caller) => {
    const run = await findRun(caller.database, id);
    // One that was cut off a moment ago still counts as running. Sharing it with a live worker is safe too.
    const cutOff = run.status === "running" && run.options.batching;
    return followRun(caller, cutOff ? run : await resumeRun(caller, id));
  });
}
