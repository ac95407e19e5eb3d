import pg from "pg";
import { toProblem } from "../catalog/explain-failure";
import { findColumn, findTable } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import { savepoint, type Transaction } from "../db/transaction";
import { join, NOTHING, sql } from "../kernel/fragment";
import { isRefusal, type PlanPath, type Problem } from "../kernel/refusal";
import type { DeleteStep, ImportStep, Plan, UpdateStep } from "../plan/types";
import { stepTable } from "../plan/walk";
import { tableAs } from "../sql/scope";
import { compileSelection } from "../sql/selection";
import { compileStep } from "../sql/step";

/** With stand-ins for its parameters: NULL suits any column, and 0 any adjuster. */
function filledIn<T>(part: T): T {
  return JSON.parse(JSON.stringify(part), (_field, value: unknown) => {
    if (typeof value !== "object" || value === null) return value;
    if ("parameter" in value) return { formula: "NULL" };
    if (!("adjust" in value && "with" in value && Array.isArray(value.with))) return value;
    return { ...value, with: value.with.map((input) => (typeof input === "string" ? input : "0")) };
  });
}

async function checkImport(catalog: Catalog, step: ImportStep, path: PlanPath): Promise<void> {
  const table = findTable(catalog, stepTable(step), path);
  const named = [...Object.values(step.columns ?? {}), ...(step.match ?? []), ...Object.keys(step.lookups ?? {})];
  for (const column of named) findColumn(table, column, path);
  if (step.where) await compileSelection(catalog, table, filledIn(step.where), [...path, "where"]);
}

/** Only PostgreSQL can tell whether a formula's names and types still fit, and it does so without reading a row. */
async function checkStep(
  tx: Transaction,
  catalog: Catalog,
  step: UpdateStep | DeleteStep,
  path: PlanPath,
): Promise<void> {
  const change = await compileStep(catalog, filledIn(step), new Map(), path);
  const values = change.assignments.filter((each) => !each.isDefault).map((each) => each.value);
  const sources = [join([tableAs(change.table, change.alias), ...change.joins], " "), ...change.using];
  const ctes = change.with ? sql`WITH ${change.with}` : NOTHING;
  const statement = sql`EXPLAIN ${ctes} SELECT ${values} FROM ${sources} WHERE ${change.where}`;
  await savepoint(tx, () => tx.rows(statement)).catch((error: unknown) => {
    // Class 42 is about names and types. Anything else, such as a lock or a stand-in's value, says nothing of the plan.
    if (!(error instanceof pg.DatabaseError) || (error.code?.startsWith("42") && error.code !== "42725")) throw error;
  });
}

/** Why a plan does not fit the schema and the rules as they are now, whatever its parameters; null where it does. */
export async function whyNoLongerFits(tx: Transaction, catalog: Catalog, plan: Plan): Promise<Problem | null> {
  try {
    for (const [index, step] of plan.steps.entries()) {
      if (step.action === "import") await checkImport(catalog, step, ["steps", index]);
      else await checkStep(tx, catalog, step, ["steps", index]);
    }
    return null;
  } catch (error) {
    if (isRefusal(error) || error instanceof pg.DatabaseError) return toProblem(error, catalog);
    throw error;
  }
}
