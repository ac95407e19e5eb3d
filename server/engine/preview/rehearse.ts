import { tableId } from "../../catalog/lookup";
import type { Catalog } from "../../catalog/types";
import { savepoint, type Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import type { Page } from "../../diffs/build-diff";
import type { Diff } from "../../diffs/types";
import { readDiffs } from "../../journal/read";
import { applyGroup, applyStatement } from "../apply/apply";
import { changedIn, differencesIn } from "../footprint";
import { locatingErrors } from "../locate-error";
import { withoutRepeats } from "../notices";
import { aboutOtherWrites, addWrites } from "../other-writes";
import { firstStatement, type Program } from "../program";
import type { Preview, Violation } from "../types";
import { checkBeforeCommit } from "../verify/before-commit";
import { differenceRefusal } from "../verify/differences";
import { newApplyState } from "../verify/state";
import { addMeasure, emptyMeasure, type Measure, measureStatement } from "./measure";
import { assemblePreview } from "./read-only";
import { violationOf } from "./violations";

const NOT_TAKEN_BACK: Notice = {
  level: "info",
  code: "rehearsed",
  message:
    "This was really run and rolled back. A rollback does not return numbers drawn from sequences, " +
    "nor take back what a trigger did outside the database.",
};

/** Where the values that were stored are not those that were planned, going by the rows on the page. */
function alteredValues(planned: Diff[], stored: Diff[]): Notice[] {
  return planned.flatMap((plan) => {
    const real = stored.find(
      (diff) => diff.cause === "step" && diff.action === "update" && tableId(diff.table) === tableId(plan.table),
    );
    if (plan.action !== "update" || !real) return [];
    const rows = new Map(real.rows.map((row) => [JSON.stringify(row.key), row]));
    return real.columns.flatMap((column, at): Notice[] => {
      const index = plan.columns.findIndex(({ name }) => name === column.name);
      const notice = (message: string): Notice[] => [{ level: "info", code: "values-altered", message }];
      if (index < 0) return notice(`${column.name} changes too, by a trigger or as a generated column.`);
      // The journal is in UTC and the plan's page is not, so times cannot be compared as text.
      if (column.withheld || plan.columns[index]?.provisional || /time zone|tstz/.test(column.type)) return [];
      const other = plan.rows.some((row) => {
        const after = rows.get(JSON.stringify(row.key))?.after;
        return after && after[at] !== row.after?.[index];
      });
      return other
        ? notice(`A trigger alters the values given to ${column.name}. The changes show what it stores.`)
        : [];
    });
  });
}

/** Really runs the program, with all the checks of a run. The caller rolls it back. */
export async function rehearse(tx: Transaction, catalog: Catalog, program: Program, page: Page): Promise<Preview> {
  // No run has a negative id, and no other transaction this one.
  const runId = -tx.pid;
  // It goes on past what would stop a run, so as to show all of that.
  const onConflict = program.onConflict === "stop" ? "skip" : program.onConflict;
  const state = { ...(await newApplyState(tx, catalog, runId, 0, { onConflict, acceptsDifferences: true })), page };
  const final = program.steps.at(-1)?.groups.at(-1);
  const measures: Measure[] = [];
  let violation = null as Violation | null;

  for (const [index, step] of program.steps.entries()) {
    if (violation) break;
    state.journal.step = index;
    const known = state.sections.length;
    const measure = { ...emptyMeasure(), notices: (await step.check?.(tx)) ?? [] };
    measures.push(measure);
    const apply: typeof applyStatement = async (_, statement, rest) => {
      if (violation) return;
      addMeasure(measure, await measureStatement(tx, catalog, statement, page));
      await locatingErrors(tx, statement.changes, () => applyStatement(state, statement, rest)).catch(
        async (error: unknown) => {
          violation ??= await violationOf(tx, catalog, index, statement.changes, error);
          if (!violation) throw error;
        },
      );
    };
    for (const [at, group] of step.groups.entries())
      await applyGroup(state, group, firstStatement(step, at), { last: group === final, apply });
    if (violation) continue;
    const stored = await readDiffs(tx, catalog, runId, { step: index, ...page });
    // Whatever seemed to block the step did not.
    measure.notices = [
      ...measure.notices.filter(({ code }) => code !== "blocked"),
      ...alteredValues(measure.diffs, stored),
    ];
    Object.assign(measure, {
      diffs: stored,
      changed: changedIn(state.sections.slice(known)),
      differences: state.differences.splice(0),
    });
  }
  const found = violation
    ? []
    : await savepoint(tx, () => checkBeforeCommit(state)).catch(async (error: unknown) => {
        violation =
          (await violationOf(tx, catalog, program.steps.length - 1, [], error)) ?? (await Promise.reject(error));
        return [];
      });

  const written = violation ? [] : addWrites(state.otherWrites);
  const preview = assemblePreview(tx, catalog, program, measures);
  const different = program.acceptsDifferences ? [] : found.filter(({ code }) => code === "differences");
  const blockers: Notice[] = [
    ...(violation ? [{ level: "blocker", code: "violation", message: violation.message } as const] : []),
    ...(different.length > 0
      ? [{ level: "blocker", code: "differences", message: differenceRefusal(different).message } as const]
      : []),
  ];
  const known = preview.notices.filter(({ code }) => violation || (code !== "trigger" && code !== "trigger-writes"));
  const seen = found
    .filter((notice) => notice.code !== "checked" && !different.includes(notice))
    .map((notice) => ({ ...notice, rows: undefined }));
  return {
    ...preview,
    rehearsed: true,
    otherWrites: written,
    differences: differencesIn(found),
    violation,
    notices: withoutRepeats([...blockers, ...aboutOtherWrites(written), ...seen, ...known, NOT_TAKEN_BACK]),
  };
}
