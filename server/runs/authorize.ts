import { isDeepStrictEqual } from "node:util";
import { eq } from "drizzle-orm";
import type { Actor } from "../auth/caller";
import { runs } from "../db/schema/runs";
import type { Transaction } from "../db/transaction";
import { Refusal } from "../kernel/refusal";
import { withoutFile } from "../plan/import-options";
import type { Plan } from "../plan/types";
import { usesFormulas } from "../plan/walk";
import type { PlanWork, Work } from "../plan/work";
import { findRecipeVersion } from "../recipes/find";

/** A recipe with an import step is run on another file each time. */
function comparable(plan: Plan): unknown {
  const steps = plan.steps.map((step) => (step.action === "import" ? withoutFile(step) : step));
  return JSON.parse(JSON.stringify([plan.parameters ?? [], steps]));
}

async function isItsRecipe(tx: Transaction, { plan, recipe }: PlanWork): Promise<boolean> {
  return (
    recipe !== undefined &&
    isDeepStrictEqual(comparable(plan), comparable(await findRecipeVersion(tx, recipe.id, recipe.version)))
  );
}

/** Whether this person may have such work previewed or run, whatever their role. */
export async function authorizeWork(tx: Transaction, actor: Actor, work: Work): Promise<void> {
  const limited = new Refusal(
    "forbidden",
    "You may only run the recipes that an admin has chosen for you, and undo your own runs.",
  );
  if (work.kind === "undo") {
    if (actor.recipes === null) return;
    const [run] = await tx.orm.select({ actorId: runs.actorId }).from(runs).where(eq(runs.id, work.run));
    if (run?.actorId !== actor.id) throw limited;
    return;
  }
  const needsPermission = !actor.formulas && usesFormulas(work.plan);
  if (actor.recipes === null && !needsPermission) return;
  if (actor.recipes !== null && !actor.recipes.includes(work.recipe?.id ?? 0)) throw limited;
  if (await isItsRecipe(tx, work)) return;
  throw actor.recipes !== null
    ? limited
    : new Refusal("forbidden", "Formulas and pasted SQL need a permission that you lack. Ask an admin.");
}
