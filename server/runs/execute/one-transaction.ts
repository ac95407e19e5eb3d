import type { Run } from "../../db/schema/runs";
import { applyProgram } from "../../engine/apply/apply";
import { startProgressCounter } from "../../engine/apply/progress-counter";
import { fingerprintOf } from "../../engine/fingerprint";
import { checkGuard } from "../../engine/guard";
import { sql } from "../../kernel/fragment";
import { enforcePolicy } from "../../policy/enforce";
import { setRunStatus } from "../record";
import { type RunContext, writeChanges } from "./write-changes";

/** Shorter runs are over before anyone could watch them. */
const WORTH_WATCHING = 20_000;

/** All of a run in one transaction, with its journal, its record and its seal. */
export async function runInOneTransaction(context: RunContext): Promise<Run> {
  const { tx, run, program } = context;
  const began = performance.now();
  const { state, totals } = await writeChanges(context, async (state) => {
    state.guarded = run.options.guard?.fingerprint !== undefined;
    state.countsProgress = (run.total ?? 0) > WORTH_WATCHING;
    if (state.countsProgress) await tx.rows(sql`SELECT ${startProgressCounter(run.id)}`);
    return applyProgram(state, program);
  });
  const fingerprint = state.guarded ? fingerprintOf(state.digests) : undefined;
  checkGuard(run.options.guard, { changed: totals.changed, fingerprint });
  await enforcePolicy(tx, run, totals.footprint);
  for (const step of program.steps) await step.finish?.(tx);
  return setRunStatus(tx, run, "done", {
    ...totals,
    fingerprint,
    total: totals.changed,
    workedMs: Math.round(performance.now() - began),
  });
}
