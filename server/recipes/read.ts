import { and, desc, eq, isNull } from "drizzle-orm";
import { type Actor, type Caller, requireRole } from "../auth/caller";
import { shownTable } from "../browse/describe-table";
import { loadCatalog } from "../catalog/load";
import type { Catalog } from "../catalog/types";
import { recipes, recipeVersions } from "../db/schema/recipes";
import { type Transaction, transaction } from "../db/transaction";
import type { Problem } from "../kernel/refusal";
import { describePlan } from "../plan/describe/describe";
import type { Parameter, Plan } from "../plan/types";
import { whyNoLongerFits } from "./check-fit";
import { isId, unknownRecipe } from "./find";
import { type FollowedPlan, followRenames } from "./follow-renames";
import { type Slot, slotsOf } from "./slots";

export interface RecipeVersion {
  version: number;
  author: string;
  savedAt: Date;
  sentence: string;
}

export interface RecipeSummary extends RecipeVersion {
  id: number;
  name: string;
  description: string;
  schemaProblem: Problem | null;
}

export type RecipeField = Parameter & Pick<Slot, "editor">;

export interface Recipe extends RecipeSummary {
  plan: Plan;
  fields: RecipeField[];
  /** Newest first. */
  versions: RecipeVersion[];
}

type Stored = Omit<Recipe, "sentence" | "schemaProblem" | "fields" | "versions"> & FollowedPlan;

/** A table that is being altered must not hold the page up. */
const READING = { mode: "read", lockTimeoutMs: 200 } as const;

function isShown(recipe: Stored, actor: Actor, catalog: Catalog): boolean {
  const hidden = recipe.tables.some((id) => catalog.tables.get(id)?.access === "hidden");
  return !hidden && (actor.recipes?.includes(recipe.id) ?? true);
}

/** Every version of one recipe, or the latest of all. */
export async function storedRecipes(tx: Transaction, actor: Actor, id?: number): Promise<Stored[]> {
  const { version, plan, epoch, author, savedAt } = recipeVersions;
  const stored = await tx.orm
    .select({
      id: recipes.id,
      name: recipes.name,
      description: recipes.description,
      version,
      plan,
      epoch,
      author,
      savedAt,
    })
    .from(recipes)
    .innerJoin(recipeVersions, eq(recipeVersions.recipeId, recipes.id))
    .where(and(isNull(recipes.removedAt), id === undefined ? eq(version, recipes.version) : eq(recipes.id, id)))
    .orderBy(desc(version));
  const catalog = await loadCatalog(tx);
  return stored
    .map(({ epoch, ...recipe }) => ({ ...recipe, ...followRenames(catalog, recipe.plan, epoch) }))
    .filter((recipe) => isShown(recipe, actor, catalog))
    .sort((a, b) => a.name.localeCompare(b.name));
}

export async function listRecipes({ database, actor }: Caller): Promise<RecipeSummary[]> {
  requireRole(actor, "viewer");
  return transaction(database, READING, async (tx) => {
    const catalog = await loadCatalog(tx);
    const summaries: RecipeSummary[] = [];
    for (const { plan, lost, tables: _, ...recipe } of await storedRecipes(tx, actor)) {
      summaries.push({
        ...recipe,
        sentence: describePlan(plan),
        schemaProblem: lost ?? (await whyNoLongerFits(tx, catalog, plan)),
      });
    }
    return summaries;
  });
}

/** A parameter gets the editor of the first column that it meets. */
function fieldsOf(plan: Plan, catalog: Catalog): RecipeField[] {
  const slots = slotsOf(plan, catalog);
  return (plan.parameters ?? []).map((parameter) => {
    const { editor } =
      slots.find(({ value, editor }) => editor && typeof value !== "string" && value.parameter === parameter.name) ??
      {};
    const table = editor && shownTable(catalog, editor.table);
    const column = table?.columns.find((each) => each.name === editor?.column.name);
    return { ...parameter, editor: table && column && { table, column, operand: editor?.operand } };
  });
}

export async function readRecipe({ database, actor }: Caller, id: number, version?: number): Promise<Recipe> {
  requireRole(actor, "viewer");
  if (!isId(id)) throw unknownRecipe();
  return transaction(database, READING, async (tx) => {
    const stored = await storedRecipes(tx, actor, id);
    const found = stored.find((each) => version === undefined || each.version === version);
    if (!found) throw unknownRecipe();
    const { lost, tables: _, ...recipe } = found;
    const catalog = await loadCatalog(tx);
    return {
      ...recipe,
      sentence: describePlan(recipe.plan),
      schemaProblem: lost ?? (await whyNoLongerFits(tx, catalog, recipe.plan)),
      fields: fieldsOf(recipe.plan, catalog),
      versions: stored.map(({ version, author, savedAt, plan }) => ({
        version,
        author,
        savedAt,
        sentence: describePlan(plan),
      })),
    };
  });
}
