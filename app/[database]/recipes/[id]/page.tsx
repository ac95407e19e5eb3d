import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactElement } from "react";
import { RecipePage } from "@/components/recipes/recipe-page";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { readRecipe } from "@/server/recipes/read";
import { attempt } from "@/server/web/identify";
import { pageCaller } from "@/server/web/page";

export const metadata: Metadata = { title: "Recipe" };

interface Props {
  params: Promise<{ database: string; id: string }>;
  searchParams: Promise<{ version?: string }>;
}

export default async function OneRecipePage({ params, searchParams }: Props): Promise<ReactElement> {
  const [{ database, id }, { version }] = await Promise.all([params, searchParams]);
  const caller = await pageCaller(database);
  const recipe = await attempt(() =>
    readRecipe(caller, Number(id), version === undefined ? undefined : Number(version)),
  );
  if (recipe.ok) return <RecipePage recipe={recipe.value} />;
  if (recipe.problem.code === "unknown-recipe") notFound();
  return (
    <Page>
      <PageHeader title="Recipe" />
      <ProblemMessage problem={recipe.problem} />
    </Page>
  );
}
