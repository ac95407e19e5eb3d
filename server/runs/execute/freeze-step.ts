import { eq } from "drizzle-orm";
import { type Cursor, frozenKeys, type JudgedStep, type Run } from "../../db/schema/runs";
import { savepoint, type Transaction } from "../../db/transaction";
import type { Batching } from "../../db/types/run";
import { checkBatchOrder } from "../../engine/apply/batch-order";
import { freeze } from "../../engine/apply/frozen-keys";
import { notBatchable, toPrecompute } from "../../engine/apply/precompute";
import { checkGuard, checkLaterStep, refuseBlockers } from "../../engine/guard";
import { withoutRepeats } from "../../engine/notices";
import { previewReadOnly } from "../../engine/preview/read-only";
import { rehearse } from "../../engine/preview/rehearse";
import { changesOf, type Program, type ProgramStep, type StatementGroup } from "../../engine/program";
import { databaseFailure } from "../../kernel/database-failure";
import { sql } from "../../kernel/fragment";
import { enforcePolicy } from "../../policy/enforce";
import type { Change } from "../../sql/change";
import { withFixedClock } from "../../sql/fixed-clock";
import { requireBatchable } from "../batchable";
import { updateRun } from "../record";
import { aboutReplicas } from "./replicas";
import type { RunContext } from "./write-changes";

const NO_ROWS = { offset: 0, limit: 0 };

/** The one change of a group whose keys are frozen, at the run's clock. */
export function changeOf(group: StatementGroup, clock: string | undefined): Change {
  const change = group.statements[0]?.changes[0] as Change;
  return clock === undefined ? change : withFixedClock(change, clock);
}

/** What a plan's step would do now. */
async function measureStep(
  { tx, catalog, program }: RunContext,
  { groups }: ProgramStep,
  clock: string | undefined,
): Promise<{ fingerprint: string; planned: number }> {
  const steps = [{ groups: groups.map((group) => ({ statements: [{ changes: [changeOf(group, clock)] }] })) }];
  const seen = await savepoint(tx, () => previewReadOnly(tx, catalog, { ...program, steps }, NO_ROWS), true);
  return { fingerprint: seen.fingerprint, planned: seen.changed };
}

/** Batches commit between two steps, so what one step breaks cannot wait for the next to mend it. */
async function checkBetweenSteps(tx: Transaction, step: number): Promise<void> {
  await savepoint(tx, () => tx.execute(sql`SET CONSTRAINTS ALL IMMEDIATE`), true).catch((error: unknown) => {
    const failure = databaseFailure(error);
    if (!failure || !/^(23|P0)/.test(failure.code)) throw error;
    const constraint = failure.constraint ? `the deferred constraint ${failure.constraint}` : "a deferred constraint";
    throw notBatchable(`step ${step + 1} would commit while ${constraint} is broken`, ["steps", step]);
  });
}

async function freezeRows(context: RunContext, cursor: Cursor): Promise<Cursor> {
  const { tx, run, catalog, program } = context;
  const step = program.steps[cursor.step] as ProgramStep;
  await step.beforeBatches?.(tx);
  await tx.orm.delete(frozenKeys).where(eq(frozenKeys.runId, run.id));
  const frozen: Required<Pick<Cursor, "precomputed">> & { sizes: number[] } = { sizes: [], precomputed: [] };
  for (const [index, group] of step.groups.entries()) {
    const change = group.slices ? null : changeOf(group, cursor.clock);
    const precomputed = change && run.work.kind === "plan" ? await toPrecompute(tx, catalog, change) : null;
    frozen.precomputed.push(precomputed);
    frozen.sizes.push(
      change ? await freeze(tx, change, { runId: run.id, index, precomputed }) : (group.slices?.total ?? 0),
    );
  }
  return { ...cursor, ...frozen };
}

/**
 * Judges the run as a whole and freezes its first step's rows, both on one snapshot, so that the rows frozen are those
 * that the fingerprint and the policy were checked on. `unbatched` is the program as it is previewed.
 */
export async function startBatches(context: RunContext, unbatched: Program, batching: Batching): Promise<Run> {
  const { tx, run, catalog, program } = context;
  const began = performance.now();
  const isPlan = run.work.kind === "plan";
  const clock = isPlan ? String((await tx.rows(sql`SELECT now()`))[0]?.[0]) : undefined;
  const guarded = Object.values(run.options.guard ?? {}).some((given) => given !== undefined);
  const measured = new Map<number, Omit<JudgedStep, "changed">>();
  // A later step's rows can only be looked at while the rehearsal stands before it.
  const lookingFirst = (step: ProgramStep, at: number): ProgramStep => ({
    ...step,
    async check(within) {
      await checkBetweenSteps(within, at - 1);
      for (const change of changesOf([step])) await checkBatchOrder(within, change, batching);
      if (guarded) measured.set(at, await measureStep(context, step, clock));
      return (await step.check?.(within)) ?? [];
    },
  });
  const steps = unbatched.steps.map((step, at) => (isPlan && at > 0 ? lookingFirst(step, at) : step));
  const look = unbatched.needsRehearsal ? rehearse : previewReadOnly;
  const seen = await savepoint(tx, () => look(tx, catalog, { ...unbatched, steps }, NO_ROWS), true);
  refuseBlockers(seen.notices);
  checkGuard(run.options.guard, seen);
  await enforcePolicy(tx, run, seen.footprint);
  if (isPlan) await requireBatchable(tx, catalog, program, batching);

  const judged = seen.steps.map(({ changed }, at) => ({
    fingerprint: "",
    planned: changed,
    ...measured.get(at),
    changed,
  }));
  const start = { step: 0, change: 0, offset: 0, sizes: null, size: batching.size, clock };
  return updateRun(tx, run, {
    cursor: await freezeRows(context, measured.size > 0 ? { ...start, judged } : start),
    total: seen.changed + (program.onConflict === "overwrite" ? 0 : seen.conflicts),
    fingerprint: seen.fingerprint,
    notices: withoutRepeats([
      ...run.notices,
      ...seen.notices.filter(({ code }) => code !== "rehearsed"),
      ...(await aboutReplicas(tx)),
    ]),
    workedMs: run.workedMs + Math.round(performance.now() - began),
  });
}

/** Holds a later step to the guard and freezes its rows, again on one snapshot. */
export async function startStep(context: RunContext, cursor: Cursor): Promise<Run> {
  const { tx, run, program } = context;
  const step = program.steps[cursor.step] as ProgramStep;
  const notices = withoutRepeats([...run.notices, ...refuseBlockers((await step.check?.(tx)) ?? [])]);
  if (cursor.judged) {
    const now = await measureStep(context, step, cursor.clock);
    checkLaterStep(run.options.guard, { step: cursor.step, judged: cursor.judged, changed: run.changed }, now);
  }
  return updateRun(tx, run, { cursor: await freezeRows(context, cursor), notices });
}
