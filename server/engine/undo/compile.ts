import type { Catalog } from "../../catalog/types";
import type { Section } from "../../db/schema/journal";
import type { Transaction } from "../../db/transaction";
import { countKeptRows } from "../../journal/count";
import { findRun } from "../../journal/find-run";
import { findSections, mergeSections, type RowRange } from "../../journal/read";
import { Refusal } from "../../kernel/refusal";
import type { UndoWork } from "../../plan/work";
import { withoutRepeats } from "../notices";
import type { Program, ProgramStep, StatementGroup } from "../program";
import { refuseUnknownRows } from "./chosen-rows";
import { type Copy, copiesOf, dropCopies, fillCopies } from "./copy";
import { judgeDeleted, reinsert } from "./reinsert";
import { judgeInserted, remove } from "./remove";
import { revert } from "./revert";
import { type Source, sourceOf, type UndoContext } from "./source";

/** The last first, and each with its own in order. */
function sectionsInReverse(sections: Section[], by: (section: Section) => number): Section[][] {
  const groups = new Map<number, Section[]>();
  for (const section of sections) if (!groups.get(by(section))?.push(section)) groups.set(by(section), [section]);
  return [...groups.values()].reverse();
}

const totalOf = (sources: Source[]): number => sources.reduce((sum, source) => sum + source.total, 0);

function revertGroup(undo: UndoContext, source: Source): StatementGroup {
  const within = (range?: RowRange): StatementGroup => ({ statements: [revert(undo, source, [], range)] });
  return { ...within(), slices: { total: source.total, take: (from, to) => within({ from, to }) } };
}

/** Whole rows that come back or go, and then the updates that go with them. */
function rowsGroup(undo: UndoContext, copies: Copy[], cyclic: boolean, updates: Source[]): StatementGroup {
  const deleted = copies[0]?.first.action === "delete";
  const statements = [
    ...(deleted ? reinsert(undo, copies) : remove(copies)),
    ...updates.map((source) => revert(undo, source, copies)),
  ];
  const within = (range?: RowRange): StatementGroup => ({
    setup: (lock) => [
      ...fillCopies(undo, copies, cyclic, range),
      ...(deleted ? judgeDeleted(undo, copies, cyclic) : judgeInserted(undo, copies, cyclic, lock)),
    ],
    statements,
    teardown: dropCopies(copies),
  });
  const divisible = copies.length === 1 && !cyclic && updates.length === 0;
  return {
    ...within(),
    slices: {
      total: totalOf([...copies, ...updates]),
      take: divisible ? (from, to) => within({ from, to }) : undefined,
    },
  };
}

/** A row may be set to NULL through one key in one batch and through another in the next, so those stay apart. */
function updateSources(undo: UndoContext, sections: Section[]): Source[] {
  const merged = mergeSections(
    sections.filter(({ action, columns }) => action === "update" && columns.some((column) => column.set)),
  );
  const apart = (group: Section[]): boolean =>
    group[0]?.cause !== "step" && (group[0]?.columns.filter((column) => column.set).length ?? 0) > 1;
  return merged
    .flatMap((group) => (apart(group) ? group.toReversed().map((section) => [section]) : [group]))
    .map((group) => sourceOf(undo, group))
    .filter((source) => source.fields.some((field) => field.set));
}

/** Undoes one of the run's statements, with all its batches. */
function groupsFor(undo: UndoContext, sections: Section[], batched: boolean): StatementGroup[] {
  const { work } = undo;
  const updates = updateSources(undo, sections);
  const insertsAndDeletes = work.columns ? [] : sections.filter(({ action }) => action !== "update");
  const sources = mergeSections(insertsAndDeletes.map((section) => ({ ...section, cause: "step" as const }))).map(
    (group) => sourceOf(undo, group),
  );
  const { copies, cyclic } = copiesOf(undo, sources);
  if (copies.length === 0) return updates.map((source) => revertGroup(undo, source));
  if (!batched) return [rowsGroup(undo, copies, cyclic, updates)];

  // Where any conflict stops the run, no table depends on what another left alone, and each can be taken in slices.
  if (!cyclic && work.onConflict === "stop" && !work.rows && copies.every((copy) => copy.key.length > 0)) {
    const order = copies[0]?.first.action === "delete" ? copies : copies.toReversed();
    return [
      ...order.map((copy) => rowsGroup(undo, [copy], false, [])),
      ...updates.map((source) => revertGroup(undo, source)),
    ];
  }
  return sectionsInReverse(sections, (section) => section.statement).flatMap((batch) => groupsFor(undo, batch, false));
}

async function requireValues(tx: Transaction, { work, sections, notices }: UndoContext): Promise<void> {
  const stored = await countKeptRows(tx, work.run);
  const erased = sections.reduce((sum, section) => sum + section.rows, 0) - stored;
  if (stored === 0)
    throw new Refusal("values-dropped", `The values of run ${work.run} are no longer kept, so it cannot be undone.`);
  if (erased === 0) return;
  const message = `The values of ${erased} of its rows were erased, so ${erased === 1 ? "that row is" : "those rows are"} not put back.`;
  notices.push({ level: "warning", code: "values-erased", message });
}

/** A run's journal, backwards, as changes like any others. */
export async function compileUndo(
  tx: Transaction,
  catalog: Catalog,
  work: UndoWork,
  batched: boolean,
): Promise<Program> {
  const run = await findRun(tx, work.run);
  const sections = await findSections(tx, run.id);
  if (sections.length === 0) {
    const state = run.status === "running" || run.status === "queued" ? "has changed nothing yet" : "changed nothing";
    throw new Refusal("nothing-to-undo", `Run ${run.id} ${state}, so there is nothing to undo.`);
  }
  const undo: UndoContext = { catalog, work, sections, notices: [], sources: [], copies: 0 };
  await requireValues(tx, undo);
  const steps: ProgramStep[] = sectionsInReverse(sections, (section) => section.step)
    .map((step) => ({
      groups: sectionsInReverse(step, (section) => section.move).flatMap((own) => groupsFor(undo, own, batched)),
    }))
    .filter((step) => step.groups.some((group) => group.statements.length > 0));
  const [opening] = steps;
  if (!opening) {
    const why =
      undo.notices.map((notice) => notice.message).join(" ") ||
      (work.columns ? `It did not update ${work.columns.join(" or ")}.` : "");
    throw new Refusal("nothing-to-undo", `Nothing of run ${run.id} can be put back. ${why}`.trim());
  }
  if (work.rows) opening.check = (within) => refuseUnknownRows(within, undo).then(() => []);
  if (run.otherWrites.length > 0) {
    const tables = run.otherWrites.map(({ table }) => table.name).join(", ");
    undo.notices.push({
      level: "warning",
      code: "other-writes",
      message: `What the run's triggers wrote to ${tables} stays as it is.`,
    });
  }
  const statements = steps.flatMap((step) => step.groups.flatMap((group) => group.statements));
  return {
    steps,
    notices: withoutRepeats(undo.notices),
    needsRehearsal: statements.length > 1,
    onConflict: work.onConflict,
  };
}
