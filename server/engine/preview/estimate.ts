import type { Transaction } from "../../db/transaction";
import { sql } from "../../kernel/fragment";
import type { Change } from "../../sql/change";
import { plannedRows } from "../../sql/planned";
import { shownStatement } from "../../sql/statement";
import { checkChange } from "../check-change";
import { locatingErrors } from "../locate-error";
import type { ProgramStep } from "../program";
import { changesOf } from "../program";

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
  for (const group of step.groups) {
    const changes = changesOf([{ groups: [group] }]);
    if (group.slices) estimate += group.slices.total;
    else for (const change of changes) estimate += await locatingErrors(tx, changes, () => plannedCount(tx, change));
  }
  return estimate;
}
