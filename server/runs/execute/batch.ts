import { eq } from "drizzle-orm";
import { type Cursor, frozenKeys, type Run } from "../../db/schema/runs";
import { savepoint } from "../../db/transaction";
import type { Batching } from "../../db/types/run";
import { applyGroup } from "../../engine/apply/apply";
import { freeze, frozenSlice } from "../../engine/apply/frozen-keys";
import { checkGuard, refuseBlockers } from "../../engine/guard";
import { withoutRepeats } from "../../engine/notices";
import { previewReadOnly } from "../../engine/preview/read-only";
import { rehearse } from "../../engine/preview/rehearse";
import { firstStatement, type Program, type ProgramStep, type StatementGroup } from "../../engine/program";
import { sealRun } from "../../journal/chain";
import { enforcePolicy } from "../../policy/enforce";
import type { Change } from "../../sql/change";
import { type RunPatch, setRunStatus, updateRun } from "../record";
import { aboutReplicas } from "./replicas";
import { type RunContext, writeChanges } from "./write-changes";

const LARGEST_BATCH = 100_000;

const onlyChange = (group: StatementGroup): Change => group.statements[0]?.changes[0] as Change;

async function freezeStep({ tx, run }: RunContext, step: ProgramStep): Promise<number[]> {
  await step.beforeBatches?.(tx);
  await tx.orm.delete(frozenKeys).where(eq(frozenKeys.runId, run.id));
  const sizes: number[] = [];
  for (const [index, group] of step.groups.entries())
    sizes.push(group.slices?.total ?? (await freeze(tx, run.id, index, onlyChange(group))));
  return sizes;
}

/**
 * Judges the run as a whole and freezes its first step's rows, both on one snapshot, so that the rows frozen are those
 * that the fingerprint and the policy were checked on. `unbatched` is the program as it is previewed.
 */
export async function startBatches(context: RunContext, unbatched: Program, { size }: Batching): Promise<Run> {
  const { tx, run, catalog, program } = context;
  const began = performance.now();
  const look = unbatched.needsRehearsal ? rehearse : previewReadOnly;
  const seen = await savepoint(tx, () => look(tx, catalog, unbatched, { offset: 0, limit: 0 }), true);
  refuseBlockers(seen.notices);
  checkGuard(run.options.guard, seen);
  await enforcePolicy(tx, run, seen.footprint);
  const sizes = await freezeStep(context, program.steps[0] as ProgramStep);
  return updateRun(tx, run, {
    cursor: { step: 0, change: 0, offset: 0, sizes, size },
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

function nextSize(size: number, tookMs: number, { targetMs }: Batching): number {
  if (!targetMs) return size;
  const factor = Math.min(2, Math.max(0.5, targetMs / Math.max(tookMs, 1)));
  return Math.min(LARGEST_BATCH, Math.max(1, Math.round(size * factor)));
}

/** The first place at or after the cursor that has rows left, or that starts a step. */
function settled(cursor: Cursor): Cursor {
  const { sizes, change, offset } = cursor;
  if (!sizes || offset < (sizes[change] ?? 0)) return cursor;
  if (change + 1 < sizes.length) return settled({ ...cursor, change: change + 1, offset: 0 });
  return { ...cursor, step: cursor.step + 1, change: 0, offset: 0, sizes: null };
}

/** Commits how far the run has come, along with whatever the transaction changed. */
async function advance({ tx, run, program }: RunContext, reached: Cursor, patch: RunPatch): Promise<Run> {
  const cursor = settled(reached);
  if (cursor.step > reached.step) await program.steps[reached.step]?.finish?.(tx);
  if (cursor.step === program.steps.length) return setRunStatus(tx, run, "done", { ...patch, cursor });
  const advanced = await updateRun(tx, run, { ...patch, cursor, holding: null });
  await sealRun(tx, run.id);
  return advanced;
}

/** One batch: its change, its journal and the cursor, in one transaction. That is what makes each row change once. */
export async function runBatch(context: RunContext, cursor: Cursor, batching: Batching): Promise<Run> {
  const { tx, run, program } = context;
  const began = performance.now();
  const step = program.steps[cursor.step] as ProgramStep;
  if (!cursor.sizes) {
    const notices = withoutRepeats([...run.notices, ...refuseBlockers((await step.check?.(tx)) ?? [])]);
    return advance(context, { ...cursor, sizes: await freezeStep(context, step) }, { notices });
  }
  const { change, offset, size } = cursor;
  const [group, total = 0] = [step.groups[change], cursor.sizes[change]];
  if (!group || offset >= total) return advance(context, cursor, {});

  const end = group.slices && !group.slices.take ? total : Math.min(total, offset + size);
  const slice = group.slices
    ? (group.slices.take?.(offset, end) ?? group)
    : { statements: [{ changes: [frozenSlice(onlyChange(group), run.id, change, offset, end)] }] };
  const { totals } = await writeChanges(context, async (session) => {
    session.journal.step = cursor.step;
    await applyGroup(session, slice, firstStatement(step, change));
    return [];
  });
  checkGuard({ atMost: run.options.guard?.atMost }, totals);
  await enforcePolicy(tx, run, totals.footprint);
  const tookMs = Math.round(performance.now() - began);
  return advance(
    context,
    { ...cursor, offset: end, size: end - offset === size ? nextSize(size, tookMs, batching) : size },
    {
      ...totals,
      skipped: run.skipped + (group.slices ? 0 : Math.max(0, end - offset - (totals.changed - run.changed))),
      workedMs: run.workedMs + tookMs + (batching.restMs ?? 0),
    },
  );
}
