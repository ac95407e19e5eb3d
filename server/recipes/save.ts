import { and, eq, isNull, sql as ormSql } from "drizzle-orm";
import { type Actor, type Caller, requireRole } from "../auth/caller";
import { loadCatalog } from "../catalog/load";
import type { Catalog } from "../catalog/types";
import { recipes, recipeVersions } from "../db/schema/recipes";
import { type Transaction, transaction } from "../db/transaction";
import { recipeInput } from "../inputs/recipe";
import { appendEvent } from "../journal/chain";
import { sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { asRecipeStep } from "../plan/import-options";
import { parsePlan } from "../plan/parse/parse";
import { redactWork, unauditedNames } from "../plan/redact";
import type { Plan } from "../plan/types";
import { usesFormulas } from "../plan/walk";
import { whyNoLongerFits } from "./check-fit";
import { isId, readRecipeVersion, unknownRecipe } from "./find";
import { storedRecipes } from "./read";
import { type Slot, slotsOf } from "./slots";

/** What the form for saving needs to know. */
export interface SaveChoices {
  /** The plan's literals, each of which could be a parameter. */
  literals: (Omit<Slot, "editor" | "value"> & { value: string; mustAsk: boolean })[];
  existing: { name: string; description: string; version: number }[];
}

function requireAuthor(actor: Actor): void {
  requireRole(actor, "operator");
  if (actor.recipes)
    throw new Refusal("forbidden", "You are limited to running chosen recipes, and cannot change any.");
}

function recipePlan(input: unknown, title: string, actor: Actor, catalog: Catalog): Plan {
  const { parameters, steps } = parsePlan(input);
  const kept = steps.map((step) => (step.action === "import" ? asRecipeStep(step) : step));
  const plan: Plan = { version: 1, title, ...(parameters?.length ? { parameters } : {}), steps: kept };
  // Whoever runs a recipe needs no such permission, so its author must have it.
  if (usesFormulas(plan) && !actor.formulas) {
    throw new Refusal(
      "forbidden",
      "This plan has formulas, and saving it needs the permission to write them. Ask an admin.",
    );
  }
  if (steps.some((step) => step.action === "import") && (steps.length > 1 || plan.parameters)) {
    throw new Refusal("invalid-recipe", "A recipe that imports a file has that one step, and no parameters.");
  }
  if (redactWork({ kind: "plan", plan }, catalog).redacted) {
    const text = JSON.stringify(steps).toLowerCase();
    const columns = [...unauditedNames(catalog)].filter((name) => text.includes(name.toLowerCase())).join(" or ");
    throw new Refusal(
      "not-audited",
      `No value of ${columns} may be stored, since it is not audited. Make it a parameter.`,
    );
  }
  return plan;
}

export async function saveChoices({ database, actor }: Caller, input: unknown): Promise<SaveChoices> {
  requireAuthor(actor);
  const plan = parsePlan(input);
  return transaction(database, { mode: "read" }, async (tx) => {
    const catalog = await loadCatalog(tx);
    const secret = unauditedNames(catalog);
    const slots = plan.steps.some((step) => step.action === "import") ? [] : slotsOf(plan, catalog);
    return {
      literals: slots.flatMap(({ editor, value, ...slot }) =>
        typeof value === "string" ? { ...slot, value, mustAsk: secret.has(editor?.column.name ?? "") } : [],
      ),
      existing: (await storedRecipes(tx, actor)).map(({ name, description, version }) => ({
        name,
        description,
        version,
      })),
    };
  });
}

/** Saves are few, so they take turns. Readers go on. */
async function lockRecipes(tx: Transaction): Promise<void> {
  await tx.execute(sql`LOCK TABLE setwise.recipes IN SHARE ROW EXCLUSIVE MODE`);
}

/** Makes a recipe, or the next version of the one that has this name. */
export async function saveRecipe(
  { database, actor }: Caller,
  input: unknown,
): Promise<{ id: number; version: number }> {
  requireAuthor(actor);
  const { name, description, follows, plan: given } = recipeInput.parse(input);
  return transaction(database, { lockTimeoutMs: 5000 }, async (tx) => {
    const catalog = await loadCatalog(tx);
    const plan = recipePlan(given, name, actor, catalog);
    const fault = await whyNoLongerFits(tx, catalog, plan);
    if (fault) throw new Refusal(fault.code, fault.message, fault);

    await lockRecipes(tx);
    const sameName = ormSql`lower(${recipes.name}) = lower(${name})`;
    const [old] = await tx.orm
      .select()
      .from(recipes)
      .where(and(sameName, isNull(recipes.removedAt)));
    if (old && old.version !== follows) {
      throw new Refusal(
        "recipe-exists",
        `"${old.name}" is now at version ${old.version}, which you may not have seen. Look at it, or choose another name.`,
      );
    }
    const latest = old && (await readRecipeVersion(tx, old.id, old.version));
    const unchanged = old && !latest?.lost && JSON.stringify(latest?.plan) === JSON.stringify(plan);
    const version = (old?.version ?? 0) + (unchanged ? 0 : 1);
    const [saved] = await (old
      ? tx.orm.update(recipes).set({ name, description, version }).where(eq(recipes.id, old.id)).returning()
      : tx.orm.insert(recipes).values({ name, description, version }).returning());
    if (!saved) throw unknownRecipe();
    if (!unchanged)
      await tx.orm
        .insert(recipeVersions)
        .values({ recipeId: saved.id, version, plan, epoch: catalog.epoch, author: actor.name });
    const summary = unchanged
      ? `Described the recipe "${name}" anew.`
      : `Saved version ${version} of the recipe "${name}".`;
    if (!unchanged || old.description !== description) {
      await appendEvent(tx, { kind: "recipe-saved", actor, summary, details: { recipe: saved.id, version } });
    }
    return { id: saved.id, version };
  });
}

export async function removeRecipe({ database, actor }: Caller, id: number): Promise<void> {
  requireAuthor(actor);
  await transaction(database, {}, async (tx) => {
    await lockRecipes(tx);
    const [recipe] = isId(id) ? await storedRecipes(tx, actor, id) : [];
    if (!recipe) throw unknownRecipe();
    await tx.orm.update(recipes).set({ removedAt: ormSql`now()` }).where(eq(recipes.id, id));
    await appendEvent(tx, {
      kind: "recipe-removed",
      actor,
      summary: `Removed the recipe "${recipe.name}".`,
      details: { recipe: id },
    });
  });
}
