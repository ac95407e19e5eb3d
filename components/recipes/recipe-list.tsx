"use client";

import { Bookmark, Upload } from "lucide-react";
import Link from "next/link";
import { type ReactElement, useState } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { SearchInput } from "@/components/ui/controls/input";
import { OpenFile } from "@/components/ui/controls/open-file";
import { Badge } from "@/components/ui/feedback/badge";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { Time } from "@/components/values/time";
import { isRefusal, type Outcome } from "@/server/kernel/refusal";
import { parsePlanText } from "@/server/plan/parse/parse";
import type { Plan } from "@/server/plan/types";
import type { RecipeSummary } from "@/server/recipes/read";
import { SaveDialog } from "./save-dialog";

async function readPlan(database: string, text: string, name: string): Promise<Outcome<Plan>> {
  if (/\.sql$/i.test(name)) return callApi<Plan>(paths.api(database, "sql"), { body: { text } });
  try {
    return { ok: true, value: parsePlanText(text) };
  } catch (error) {
    if (isRefusal(error)) return { ok: false, problem: error.problem };
    throw error;
  }
}

function RecipeRow({ recipe }: { recipe: RecipeSummary }): ReactElement {
  const { database } = useConsole();
  return (
    <li className="relative flex flex-col gap-x-6 gap-y-1 px-4 py-3 hover:bg-hover/50 sm:flex-row">
      <div className="grid min-w-0 flex-1 gap-0.5">
        <p className="flex flex-wrap items-center gap-2">
          <Link
            href={paths.recipe(database, recipe.id)}
            className="wrap-anywhere font-medium after:absolute after:inset-0"
          >
            {recipe.name}
          </Link>
          {recipe.schemaProblem && <Badge tone="warning">Outgrown</Badge>}
        </p>
        <p className="wrap-anywhere line-clamp-2 text-muted">{recipe.description || recipe.sentence}</p>
        {recipe.schemaProblem && <p className="wrap-anywhere text-warning">{recipe.schemaProblem.message}</p>}
      </div>
      <p className="shrink-0 text-muted text-xs leading-5">
        Version {recipe.version} · {recipe.author} · <Time value={recipe.savedAt} relative />
      </p>
    </li>
  );
}

export function RecipeList({ recipes }: { recipes: RecipeSummary[] }): ReactElement {
  const { database, actor } = useConsole();
  const [search, setSearch] = useState("");
  const [upload, setUpload] = useState<Outcome<Plan>>();
  const author = actor.role !== "viewer" && !actor.recipes;
  const found = recipes.filter(({ name, description, sentence }) =>
    `${name} ${description} ${sentence}`.toLowerCase().includes(search.trim().toLowerCase()),
  );
  const open = async (text: Outcome<string>, name: string): Promise<void> => {
    const read = text.ok ? await readPlan(database, text.value, name) : text;
    setUpload(
      read.ok ? { ok: true, value: { ...read.value, title: read.value.title ?? name.replace(/\.\w+$/, "") } } : read,
    );
  };
  return (
    <Page>
      <PageHeader
        title="Recipes"
        description="Saved plans that you run by filling in a short form."
        actions={
          author && (
            <OpenFile accept=".json,.sql" onOpen={open}>
              <Upload /> Upload a plan
            </OpenFile>
          )
        }
      />
      {upload?.ok === false && (
        <ProblemMessage title="That file is not a plan that Setwise can take" problem={upload.problem} />
      )}
      {upload?.ok && <SaveDialog plan={upload.value} onClose={() => setUpload(undefined)} />}
      {recipes.length > 5 && (
        <SearchInput
          label="Find a recipe"
          className="max-w-xs"
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      )}
      <Card flush>
        {found.length > 0 ? (
          <ul className="divide-y">
            {found.map((recipe) => (
              <RecipeRow key={recipe.id} recipe={recipe} />
            ))}
          </ul>
        ) : (
          <EmptyState icon={<Bookmark />} title={search ? "No recipe matches" : "No recipes yet"}>
            {!search && author && "Build a change on any table and choose Save as recipe, or upload a plan file."}
            {!search && actor.recipes && "An admin chooses the recipes that you may run."}
          </EmptyState>
        )}
      </Card>
    </Page>
  );
}
