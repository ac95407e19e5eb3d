import type { Caller } from "../auth/caller";
import type { Transaction } from "../db/transaction";
import { checkChange } from "../engine/check-change";
import { stepSql } from "../engine/compile/compile-work";
import { pinpointing } from "../engine/locate-error";
import { valueNames } from "../engine/preview/value-names";
import { changesOf, type ProgramStep } from "../engine/program";
import type { Explanation } from "../engine/types";
import { sql } from "../kernel/fragment";
import type { Work } from "../plan/work";
import type { Change } from "../sql/change";
import { plannedRows } from "../sql/planned";
import { shownStatement } from "../sql/statement";
import { withProgram } from "./with-program";

/** Planning the statement also finds the values that do not fit their columns. */
async function plannedCount(tx: Transaction, change: Change): Promise<number> {
  await tx.rows(sql`EXPLAIN ${shownStatement([change])}`);
  await checkChange(tx, change, false);
  const [[plan] = []] = await tx.rows(sql`EXPLAIN (FORMAT JSON) ${plannedRows(change, {})}`);
  return JSON.parse(String(plan))[0].Plan["Plan Rows"];
}

/** About how many rows a step matches. */
export async function estimateStep(tx: Transaction, step: ProgramStep): Promise<number> {
  let estimate = 0;
  for (const unit of step.units) {
    const changes = changesOf([{ units: [unit] }]);
    if (unit.slices) estimate += unit.slices.total;
    else for (const change of changes) estimate += await pinpointing(tx, changes, () => plannedCount(tx, change));
  }
  return estimate;
}

/** The SQL, and all else that can be told without counting the rows. */
export function explain(caller: Caller, work: Work, { signal }: { signal?: AbortSignal } = {}): Promise<Explanation> {
  return withProgram(caller, work, { mode: "read", signal }, async (tx, catalog, program) => {
    const steps: Explanation["steps"] = [];
    for (const step of program.steps)
      steps.push({ sql: stepSql(tx, catalog, step).text, estimate: await estimateStep(tx, step) });
    const names = await valueNames(tx, catalog, work);
    return { steps, names, notices: program.notices, needsRehearsal: program.needsRehearsal, timeZone: tx.timeZone };
  });
}
