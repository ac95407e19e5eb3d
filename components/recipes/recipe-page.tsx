"use client";

import { Upload } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { Controller, useForm, useWatch } from "react-hook-form";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { WorkPanel } from "@/components/preview/work-panel";
import { ButtonLink } from "@/components/ui/controls/button";
import { Badge } from "@/components/ui/feedback/badge";
import { Callout } from "@/components/ui/feedback/callout";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Page, PageHeader } from "@/components/ui/layout/page";
import type { Problem } from "@/server/kernel/refusal";
import { encodePlan } from "@/server/plan/link/write-link";
import { planNodes, stepTable } from "@/server/plan/walk";
import type { PlanWork } from "@/server/plan/work";
import type { Recipe } from "@/server/recipes/read";
import { ParameterField } from "./parameter-field";
import { RecipeMenu } from "./recipe-menu";
import { RecipeVersions } from "./recipe-versions";

/** The parameter that a problem is about, where it is about just one. */
function parameterAt({ plan }: Recipe, problem: Problem | null): string | undefined {
  const at = problem?.path;
  if (at?.[0] === "parameters") return plan.parameters?.[Number(at[1])]?.name;
  if (!at?.includes("value")) return undefined;
  const under = [...planNodes(plan)].filter(({ path }) => at.every((part, index) => path[index] === part));
  const names = new Set(under.flatMap(({ node }) => ("parameter" in node ? String(node.parameter) : [])));
  return names.size === 1 ? [...names][0] : undefined;
}

function Heading({ recipe }: { recipe: Recipe }): ReactElement {
  const { database } = useConsole();
  const latest = recipe.versions[0]?.version;
  return (
    <>
      <PageHeader
        back={{ href: paths.recipes(database), label: "Recipes" }}
        title={recipe.name}
        badge={<Badge>Version {recipe.version}</Badge>}
        description={recipe.description}
      />
      {latest !== recipe.version && (
        <Callout
          tone="warning"
          title="This is an earlier version"
          action={
            <ButtonLink size="sm" href={paths.recipe(database, recipe.id)}>
              Open version {latest}
            </ButtonLink>
          }
        />
      )}
      <ProblemMessage title="The database has outgrown this recipe" problem={recipe.schemaProblem} />
      <p className="wrap-anywhere rounded-lg border bg-subtle px-3 py-2">{recipe.sentence}</p>
    </>
  );
}

function RecipeRunner({ recipe }: { recipe: Recipe }): ReactElement {
  const { id, version, plan, fields, schemaProblem } = recipe;
  // By position, since a parameter's name may hold a dot or be "__proto__".
  const { control } = useForm({ defaultValues: { values: fields.map(() => ({ text: "" })) } });
  const values = useWatch({ control, name: "values" });
  const [problem, setProblem] = useState<Problem | null>(null);
  const missing = fields.find((field, index) => field.required !== false && !values[index]?.text);
  const work = useMemo((): PlanWork | null => {
    const given = fields.flatMap(({ name }, index) => (values[index]?.text ? [[name, values[index].text]] : []));
    return missing || schemaProblem
      ? null
      : { kind: "plan", plan, parameters: Object.fromEntries(given), recipe: { id, version } };
  }, [id, version, plan, fields, values, missing, schemaProblem]);
  const atFault = parameterAt(recipe, problem);
  return (
    <div className="flex flex-1 flex-col lg:min-h-0 lg:flex-row">
      <div className="flex min-w-0 shrink-0 flex-col gap-4 p-4 sm:p-6 lg:w-[26rem] lg:overflow-y-auto">
        <Heading recipe={recipe} />
        {fields.map((field, index) => (
          <Controller
            key={field.name}
            control={control}
            name={`values.${index}.text`}
            render={({ field: { value, onChange } }) => (
              <ParameterField
                field={field}
                value={value}
                onChange={onChange}
                error={atFault === field.name ? problem?.message : undefined}
              />
            )}
          />
        ))}
        <RecipeVersions recipe={recipe} />
        <RecipeMenu recipe={recipe} />
      </div>
      <WorkPanel
        work={work}
        onProblem={setProblem}
        incomplete={
          schemaProblem
            ? "The recipe has to be mended first."
            : missing && `Fill in "${missing.label || missing.name}".`
        }
        className="flex-1 border-t lg:border-t-0 lg:border-l"
      />
    </div>
  );
}

export function RecipePage({ recipe }: { recipe: Recipe }): ReactElement {
  const { database, actor } = useConsole();
  const [step] = recipe.plan.steps;
  if (actor.role !== "viewer" && step?.action !== "import")
    return <RecipeRunner key={recipe.version} recipe={recipe} />;
  return (
    <Page width="narrow">
      <Heading recipe={recipe} />
      {actor.role === "viewer" && <Callout>Running a recipe needs the operator role. Ask an admin.</Callout>}
      {actor.role !== "viewer" && step && !recipe.schemaProblem && (
        <div>
          <ButtonLink
            variant="primary"
            href={paths.import(database, stepTable(step), {
              plan: encodePlan(recipe.plan),
              recipe: `${recipe.id}.${recipe.version}`,
            })}
          >
            <Upload /> Choose a file
          </ButtonLink>
        </div>
      )}
      <RecipeVersions recipe={recipe} />
      <RecipeMenu recipe={recipe} />
    </Page>
  );
}
