import type { Metadata } from "next";
import type { ReactElement } from "react";
import { RecipeList } from "@/components/recipes/recipe-list";
import { listRecipes } from "@/server/recipes/read";
import { pageCaller } from "@/server/web/page";

export const metadata: Metadata = { title: "Recipes" };

export default async function RecipesPage({
  params,
}: {
  params: Promise<{ database: string }>;
}): Promise<ReactElement> {
  const caller = await pageCaller((await params).database);
  return <RecipeList recipes={await listRecipes(caller)} />;
}
