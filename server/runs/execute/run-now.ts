import type { Caller } from "../../auth/caller";
import type { Run } from "../../db/schema/runs";
import { refusalOf } from "../../kernel/refusal";
import { type Submission, submitRun } from "../submit";
import { executeRun } from "./execute";

/** Submits a run and sees it through in this process. A run that fails is thrown as its refusal. */
export async function runNow(caller: Caller, submission: Submission): Promise<Run> {
  const { id } = await submitRun(caller, submission);
  const run = await executeRun(caller.database, id, { work: submission.work });
  if (run.status === "failed" && run.problem) throw refusalOf(run.problem);
  return run;
}
