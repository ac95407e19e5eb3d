import { tableId, tableLabel } from "../../catalog/lookup";
import type { Cursor, Run } from "../../db/schema/runs";
import type { Batching, OtherWrite } from "../../db/types/run";
import { applyGroup } from "../../engine/apply/apply";
import { frozenSlice } from "../../engine/apply/frozen-keys";
import { notBatchable } from "../../engine/apply/precompute";
import { checkBatch } from "../../engine/guard";
import { firstStatement, type ProgramStep } from "../../engine/program";
import { sealRun } from "../../journal/chain";
import { Refusal } from "../../kernel/refusal";
import type { TableName } from "../../plan/types";
import { enforcePolicy } from "../../policy/enforce";
import { type RunPatch, setRunStatus, updateRun } from "../record";
import { changeOf } from "./freeze-step";
import { nextSize, paceAfter } from "./pace";
import { type RunContext, writeChanges } from "./write-changes";

/** The first place at or after the cursor that has rows left, or that starts a step. */
function settled(cursor: Cursor): Cursor {
  const { sizes, change, offset } = cursor;
  if (!sizes || offset < (sizes[change] ?? 0)) return cursor;
  if (change + 1 < sizes.length) return settled({ ...cursor, change: change + 1, offset: 0, pace: undefined });
  return {
    ...cursor,
    step: cursor.step + 1,
    change: 0,
    offset: 0,
    sizes: null,
    precomputed: undefined,
    pace: undefined,
  };
}

/** Commits how far the run has come, along with whatever the transaction changed. */
async function advance({ tx, run, program }: RunContext, reached: Cursor, patch: RunPatch): Promise<Run> {
  const cursor = settled(reached);
  if (cursor.step > reached.step) await program.steps[reached.step]?.finish?.(tx);
  if (cursor.step === program.steps.length) return setRunStatus(tx, run, "done", { ...patch, cursor });
  const advanced = await updateRun(tx, run, { ...patch, cursor, holding: null, attempts: 1 });
  await sealRun(tx, run.id);
  return advanced;
}

/** What triggers write was foreseen from their source. Where that could not be followed, the batch itself tells. */
function refuseUnforeseen(exposed: TableName[], before: OtherWrite[], after: OtherWrite[]): void {
  const count = (writes: OtherWrite[], name: TableName): number => {
    const found = writes.find(({ table }) => tableId(table) === tableId(name));
    return found ? found.inserted + found.updated + found.deleted : 0;
  };
  const written = exposed.find((name) => count(after, name) > count(before, name));
  if (written) throw notBatchable(`a trigger or a rule writes to ${tableLabel(written)}, which later batches read`);
}

/** How an undo is divided depends on its tables' keys and triggers. If those have changed, the cursor means other rows. */
function requireSameSlices({ groups }: ProgramStep, { sizes }: Cursor): void {
  const totals = groups.flatMap(({ slices }) => slices?.total ?? []);
  if (totals.length === 0 || !sizes || totals.join() === sizes.join()) return;
  const message =
    "Its tables' keys or triggers have changed since it began, so it cannot go on from where it stopped. " +
    "Undo the original run again, and skip the conflicts.";
  throw new Refusal("schema-changed", message);
}

/** One batch: its change, its journal and the cursor, in one transaction. That is what makes each row change once. */
export async function runBatch(context: RunContext, cursor: Cursor, batching: Batching): Promise<Run> {
  const { tx, run, program } = context;
  const began = performance.now();
  const step = program.steps[cursor.step] as ProgramStep;
  const { change, offset, size } = cursor;
  const [group, total = 0] = [step.groups[change], cursor.sizes?.[change]];
  requireSameSlices(step, cursor);
  if (!group || offset >= total) return advance(context, cursor, {});

  const end = group.slices && !group.slices.take ? total : Math.min(total, offset + size);
  const frozen = { runId: run.id, index: change, precomputed: cursor.precomputed?.[change] };
  const slice = group.slices
    ? (group.slices.take?.(offset, end) ?? group)
    : { statements: [{ changes: [frozenSlice(tx, changeOf(group, cursor.clock), frozen, offset, end)] }] };
  const { totals } = await writeChanges(context, async (session) => {
    session.journal.step = cursor.step;
    await applyGroup(session, slice, firstStatement(step, change));
    return [];
  });
  if (end < total) refuseUnforeseen(frozen.precomputed?.exposed ?? [], run.otherWrites, totals.otherWrites);
  checkBatch(run.options.guard, totals.changed);
  await enforcePolicy(tx, run, totals.footprint);
  const tookMs = Math.round(performance.now() - began);
  const pace = paceAfter(cursor.pace, end - offset, tookMs);
  const adapted = batching.targetMs && end - offset === size ? { pace, size: nextSize(pace, batching.targetMs) } : {};
  return advance(
    context,
    { ...cursor, offset: end, ...adapted },
    {
      ...totals,
      skipped: run.skipped + (group.slices ? 0 : Math.max(0, end - offset - (totals.changed - run.changed))),
      workedMs: run.workedMs + tookMs + (batching.restMs ?? 0),
    },
  );
}
