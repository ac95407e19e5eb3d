import { and, eq, isNull } from "drizzle-orm";
import { loadCatalog } from "../catalog/load";
import { recipes, recipeVersions } from "../db/schema/recipes";
import type { Transaction } from "../db/transaction";
import { Refusal } from "../kernel/refusal";
import type { Plan } from "../plan/types";
import { type FollowedPlan, followRenames } from "./follow-renames";

export function unknownRecipe(): Refusal {
  return new Refusal("unknown-recipe", "There is no such recipe, or no such version of it. It may have been removed.");
}

export function isId(number: number): boolean {
  return Number.isInteger(number) && number > 0 && number < 2 ** 31;
}

/** Under today's names. */
export async function readRecipeVersion(tx: Transaction, id: number, version: number): Promise<FollowedPlan> {
  if (!isId(id) || !isId(version)) throw unknownRecipe();
  const [found] = await tx.orm
    .select({ plan: recipeVersions.plan, epoch: recipeVersions.epoch })
    .from(recipeVersions)
    .innerJoin(recipes, eq(recipes.id, recipeVersions.recipeId))
    .where(and(eq(recipes.id, id), eq(recipeVersions.version, version), isNull(recipes.removedAt)));
  if (!found) throw unknownRecipe();
  return followRenames(await loadCatalog(tx), found.plan, found.epoch);
}

/** The plan that may be run in a recipe's name. */
export async function findRecipeVersion(tx: Transaction, id: number, version: number): Promise<Plan> {
  const { plan, lost } = await readRecipeVersion(tx, id, version);
  if (lost) throw new Refusal(lost.code, lost.message);
  return plan;
}
