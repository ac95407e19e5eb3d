import type { Run } from "../../db/schema/runs";
import type { Notice } from "../../db/types/run";
import { applyUnit } from "../../engine/apply/apply";
import { startTicking } from "../../engine/apply/progress-counter";
import { fingerprintOf } from "../../engine/fingerprint";
import { checkGuard, refuseBlockers } from "../../engine/guard";
import { firstMove } from "../../engine/program";
import { sql } from "../../kernel/fragment";
import { enforcePolicy } from "../../policy/enforce";
import { moveRun } from "../record";
import { journalled, type Turn } from "./write-changes";

/** Shorter runs are over before anyone could watch them. */
const WORTH_WATCHING = 20_000;

/** All of a run in one transaction, with its journal, its record and its seal. */
export async function runWhole(turn: Turn): Promise<Run> {
  const { tx, run, program } = turn;
  const began = performance.now();
  const { writing, totals } = await journalled(turn, async (writing) => {
    writing.guarded = run.options.guard?.fingerprint !== undefined;
    writing.ticking = (run.total ?? 0) > WORTH_WATCHING;
    if (writing.ticking) await tx.rows(sql`SELECT ${startTicking(run.id)}`);
    const notices: Notice[] = [];
    for (const [index, step] of program.steps.entries()) {
      writing.journal.step = index;
      notices.push(...refuseBlockers((await step.check?.(tx)) ?? []));
      for (const [at, unit] of step.units.entries()) await applyUnit(writing, unit, firstMove(step, at));
    }
    return notices;
  });
  const fingerprint = writing.guarded ? fingerprintOf(writing.digests) : undefined;
  checkGuard(run.options.guard, { changed: totals.changed, fingerprint });
  await enforcePolicy(tx, run, totals.footprint);
  for (const step of program.steps) await step.finish?.(tx);
  return moveRun(tx, run, "done", {
    ...totals,
    fingerprint,
    total: totals.changed,
    workedMs: Math.round(performance.now() - began),
  });
}
