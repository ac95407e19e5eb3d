import { loadExpressions } from "../../catalog/expressions";
import { firing, tableId } from "../../catalog/lookup";
import type { Catalog } from "../../catalog/types";
import type { Run } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { countKeptRows } from "../../journal/count";
import { tableNow } from "../../journal/current-tables";
import { findRun } from "../../journal/find-run";
import { findSections } from "../../journal/read";
import { Refusal } from "../../kernel/refusal";
import type { UndoWork } from "../../plan/work";
import { notBatchable } from "../apply/precompute";
import { stampNotice, withoutRepeats } from "../notices";
import type { Program, ProgramStep, Statement, StatementGroup } from "../program";
import { refuseUnknownRows } from "./chosen-rows";
import { deferredWriter } from "./deferred-triggers";
import { withoutLostFollowing } from "./followers";
import { groupsFor, sectionsInReverse, type Undo } from "./groups";
import type { UndoContext } from "./source";

/** In a batch, deferred triggers would fire between statements that the run made in one transaction. */
async function whenDeferredFired(undo: Undo, run: Run, batched: boolean): Promise<Undo["deferred"]> {
  const statements = new Set(undo.sections.map(({ step, move, statement }) => [step, move, statement].join()));
  const writer = await deferredWriter(undo.tx, undo);
  if (!writer) return undefined;
  if (statements.size === 1) return "once";
  if (run.options.batching) return "each";
  if (!batched) return "end";
  throw notBatchable(`the trigger ${writer.name} writes at each commit, and run ${run.id} had only one`);
}

/** What is known beforehand of the triggers that the undo will fire. */
function aboutTriggers(statements: Statement[]): Notice[] {
  const stamps = statements
    .flatMap(({ changes }) => changes)
    .flatMap(({ table, action, assignments }) => {
      const triggers = firing(table, action, new Set(assignments.map(({ column }) => column.name)));
      const stamped = triggers.flatMap(({ events, stamps }) =>
        action === "update" && events.includes("update") ? stamps : [],
      );
      return assignments.flatMap(({ column }) =>
        stamped.includes(column.name) ? stampNotice(table, column.name) : [],
      );
    });
  const message =
    "Triggers fire again as the rows come back. Setwise then compares the rows with the journal, writes back what " +
    "was altered, and refuses if something will not come back. A rehearsal shows that beforehand.";
  return [
    ...(statements.some(({ restores }) => restores) ? [{ level: "info", code: "trigger", message } as const] : []),
    ...stamps,
  ];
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
  const written = run.otherWrites.filter(({ table }) =>
    sections.some((each) => each.schema === table.schema && each.table === table.name),
  );
  const emptied = run.otherWrites.flatMap(
    ({ table, deleted }) => (deleted > 0 && catalog.tables.get(tableId(table))) || [],
  );
  const undo: Undo = {
    tx,
    redoes: run.work.kind === "undo",
    catalog,
    work,
    sections,
    notices: [],
    sources: [],
    emptied,
    entangled: written.length > 0,
  };
  await loadExpressions(
    tx,
    sections.flatMap((section) => tableNow(catalog, section) ?? []),
  );
  await requireValues(tx, undo);
  undo.deferred = await whenDeferredFired(undo, run, batched);
  const steps: ProgramStep[] = [];
  for (const step of sectionsInReverse(
    sections.map((section) => withoutLostFollowing(undo, section)),
    (section) => section.step,
  )) {
    const groups: StatementGroup[] = [];
    for (const own of sectionsInReverse(step, (section) => section.move))
      groups.push(...(await groupsFor(undo, own, batched)));
    if (groups.some((group) => group.statements.length > 0)) steps.push({ groups });
  }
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
      message: `The run's triggers also wrote to ${tables}. Only triggers can take that back, as they do with a counter.`,
    });
  }
  const statements = steps.flatMap((step) => step.groups.flatMap((group) => group.statements));
  return {
    steps,
    notices: withoutRepeats([...undo.notices, ...aboutTriggers(statements)]),
    // Whoever accepts differences should see them.
    needsRehearsal: statements.length > 1 || work.acceptDifferences === true,
    onConflict: work.onConflict,
    acceptsDifferences: work.acceptDifferences,
  };
}
