import { and, eq, isNull, sql } from "drizzle-orm";
import { drafts } from "../../db/schema/drafts";
import { recipes, recipeVersions } from "../../db/schema/recipes";
import type { Transaction } from "../../db/transaction";
import { isRefusal } from "../../kernel/refusal";
import { decodePlan } from "../../plan/link/read-link";
import { type RowMarks, withoutMarks, workQuotesRow } from "./row-marks";

function draftQuotesRow(marks: RowMarks, packed: string): boolean {
  try {
    return workQuotesRow(marks, { kind: "plan", plan: decodePlan(packed) });
  } catch (error) {
    // What cannot be read cannot be cleared, and opens for nobody.
    if (isRefusal(error)) return true;
    throw error;
  }
}

/** Returns how many went. Drafts may be large, so they are read one by one. */
export async function eraseDrafts(tx: Transaction, marks: RowMarks): Promise<number> {
  let erased = 0;
  for (const { id } of await tx.orm.select({ id: drafts.id }).from(drafts)) {
    const [draft] = await tx.orm.select().from(drafts).where(eq(drafts.id, id));
    if (!draft || !draftQuotesRow(marks, draft.plan)) continue;
    await tx.orm.delete(drafts).where(eq(drafts.id, id));
    erased++;
  }
  return erased;
}

/** Deletes the versions that quote the row, and removes a recipe whose latest does. Returns how many versions went. */
export async function eraseRecipes(tx: Transaction, marks: RowMarks): Promise<number> {
  let erased = 0;
  for (const recipe of await tx.orm.select().from(recipes)) {
    const [itself, its] = [eq(recipes.id, recipe.id), eq(recipeVersions.recipeId, recipe.id)];
    for (const { version, plan } of await tx.orm.select().from(recipeVersions).where(its)) {
      if (!workQuotesRow(marks, { kind: "plan", plan })) continue;
      await tx.orm.delete(recipeVersions).where(and(its, eq(recipeVersions.version, version)));
      await tx.orm
        .update(recipes)
        .set({ removedAt: sql`now()` })
        .where(and(itself, eq(recipes.version, version), isNull(recipes.removedAt)));
      erased++;
    }
    const [name, description] = [withoutMarks(marks, recipe.name), withoutMarks(marks, recipe.description)];
    if (name === recipe.name && description === recipe.description) continue;
    // Two names that differed only in what was erased must still differ.
    await tx.orm
      .update(recipes)
      .set({ name: name === recipe.name ? name : `${name} ${recipe.id}`, description })
      .where(itself);
  }
  return erased;
}
