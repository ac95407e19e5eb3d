"use server";

import type { RecipeDraft } from "@/server/inputs/recipe";
import type { Outcome } from "@/server/kernel/refusal";
import type { Plan } from "@/server/plan/types";
import { removeRecipe, type SaveChoices, saveChoices, saveRecipe } from "@/server/recipes/save";
import { serveAction } from "@/server/web/action";

export async function prepareRecipe(database: string, plan: Plan): Promise<Outcome<SaveChoices>> {
  return serveAction(database, "operator", (caller) => saveChoices(caller, plan));
}

export async function storeRecipe(
  database: string,
  draft: RecipeDraft,
): Promise<Outcome<{ id: number; version: number }>> {
  return serveAction(database, "operator", (caller) => saveRecipe(caller, draft));
}

export async function dropRecipe(database: string, id: number): Promise<Outcome<void>> {
  return serveAction(database, "operator", (caller) => removeRecipe(caller, id));
}
