import { and, asc, eq, gt, or, sql as orm } from "drizzle-orm";
import { nameFromId } from "../../catalog/follow-names";
import { frozenKeys, type Run, runs } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import type { Problem } from "../../kernel/refusal";
import type { TableName } from "../../plan/types";
import { type RunPatch, updateRun } from "../../runs/record";
import { messageQuotesRow, quotesRow, type RowMarks, withoutMarks, workQuotesRow } from "./row-marks";

const RUNS_AT_ONCE = 100;

const ERASED = "This message quoted a row that has been erased.";

export function erasedNotices(marks: RowMarks, tables: TableName[], notices: Notice[]): Notice[] {
  return notices.map((notice) =>
    messageQuotesRow(marks, tables, notice.message) ? { ...notice, message: ERASED } : notice,
  );
}

function erasedProblem(marks: RowMarks, tables: TableName[], problem: Problem | null): Problem | null {
  const quoting = problem && messageQuotesRow(marks, tables, [problem.message, problem.detail]);
  return quoting ? { code: problem.code, message: ERASED } : problem;
}

function tablesOf({ tables, footprint }: Run): TableName[] {
  return [...tables, ...footprint.map(({ table }) => table)];
}

function planQuotesRow(marks: RowMarks, run: Run): boolean {
  return workQuotesRow(marks, run.work) || quotesRow(marks, [run.sql, run.summary]);
}

/** What has to change in a run's record. With `plans` that takes in what people typed; `changed`: it changed the row. */
function patchFor(marks: RowMarks, run: Run, plans: boolean, changed: boolean): RunPatch {
  const messages = {
    notices: erasedNotices(marks, tablesOf(run), run.notices),
    problem: erasedProblem(marks, tablesOf(run), run.problem),
  };
  if (!plans) return messages;
  const reason = withoutMarks(marks, run.reason);
  if (!changed && !planQuotesRow(marks, run)) return { ...messages, reason };
  return {
    work: { kind: "plan", plan: { version: 1, steps: [] } },
    redacted: true,
    sql: [],
    summary: "Its plan was erased.",
    notices: [],
    problem: null,
    reason,
  };
}

/** The runs whose records quote the row, whether or not they changed it. */
export async function findQuotingRuns(tx: Transaction, marks: RowMarks, plans: boolean): Promise<number[]> {
  // The database narrows them down by a stretch of each mark that no escape can have broken up.
  const stretches = marks.telling.map(
    (parts) =>
      (
        parts
          .join(" ")
          .toLowerCase()
          .match(/[a-z0-9@.]+/g) ?? []
      ).sort((a, b) => b.length - a.length)[0] ?? "",
  );
  const names = [...marks.tables].map(nameFromId);
  const candidate = or(
    ...names.map((name) => orm`${runs.tables} @> ${JSON.stringify([name])}::jsonb`),
    ...names.map((table) => orm`${runs.footprint} @> ${JSON.stringify([{ table }])}::jsonb`),
    ...stretches.map((stretch) => orm`strpos(lower((runs.*)::text COLLATE "C"), ${stretch}) > 0`),
  );
  const found: number[] = [];
  for (let after: number | undefined = 0; after !== undefined; ) {
    const page: Run[] = await tx.orm
      .select()
      .from(runs)
      .where(and(gt(runs.id, after), candidate))
      .orderBy(asc(runs.id))
      .limit(RUNS_AT_ONCE);
    for (const run of page) {
      if (JSON.stringify({ ...run, ...patchFor(marks, run, plans, false) }) !== JSON.stringify(run)) found.push(run.id);
    }
    after = page[RUNS_AT_ONCE - 1]?.id;
  }
  return found;
}

/** Returns whether its plan went. The caller seals the run anew. */
export async function eraseFromRun(
  tx: Transaction,
  marks: RowMarks,
  run: Run,
  { plans, changed }: { plans: boolean; changed: boolean },
): Promise<boolean> {
  const patch = patchFor(marks, run, plans, changed);
  await updateRun(tx, run, patch);
  // With no plan it can never be resumed.
  if (patch.work) await tx.orm.delete(frozenKeys).where(eq(frozenKeys.runId, run.id));
  return patch.work !== undefined;
}
