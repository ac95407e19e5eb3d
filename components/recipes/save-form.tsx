"use client";

import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { Controller, useWatch } from "react-hook-form";
import { z } from "zod";
import { storeRecipe } from "@/app/[database]/recipes/actions";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Textarea } from "@/components/ui/controls/textarea";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { DialogActions } from "@/components/ui/overlays/dialog";
import { toast } from "@/components/ui/overlays/toast";
import { recipeInput } from "@/server/inputs/recipe";
import type { Plan } from "@/server/plan/types";
import type { SaveChoices } from "@/server/recipes/save";
import { withParameters } from "./literal-parameters";

const schema = recipeInput
  .pick({ name: true, description: true })
  .extend({ literals: z.array(z.object({ ask: z.boolean(), label: z.string(), optional: z.boolean() })) });

export function SaveForm({
  plan,
  choices,
  onSaved,
}: {
  plan: Plan;
  choices: SaveChoices;
  onSaved: () => void;
}): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const named = (name: string): SaveChoices["existing"][number] | undefined =>
    choices.existing.find((recipe) => recipe.name.toLowerCase() === name.trim().toLowerCase());
  const { control, register, getFieldState, submit, busy, errorAt, problem } = useActionForm({
    schema,
    defaultValues: {
      name: plan.title ?? "",
      description: named(plan.title ?? "")?.description ?? "",
      literals: choices.literals.map(({ label, mustAsk }) => ({ ask: mustAsk, label, optional: false })),
    },
    fields: ["name", "description"],
    send: ({ name, description, literals }): ReturnType<typeof storeRecipe> => {
      const chosen = choices.literals.flatMap((literal, index) => {
        const choice = literals[index];
        return choice?.ask ? { ...literal, ...choice } : [];
      });
      const earlier = named(name);
      const kept = getFieldState("description").isDirty ? "" : (earlier?.description ?? "");
      return storeRecipe(database, {
        name,
        description: description || kept,
        plan: withParameters(plan, chosen),
        follows: earlier?.version,
      });
    },
    onDone: ({ id, version }, { name }) => {
      toast(`Saved version ${version} of ${name}.`);
      onSaved();
      router.push(paths.recipe(database, id));
    },
  });
  const [name, literals] = useWatch({ control, name: ["name", "literals"] });
  const existing = named(name);

  return (
    <form onSubmit={submit} className="grid grid-cols-1 gap-4" noValidate>
      <Field
        label="Name"
        error={errorAt("name")}
        hint={
          existing &&
          `A recipe has this name. This becomes its version ${existing.version + 1}, and the earlier ones are kept.`
        }
      >
        <Input autoFocus autoComplete="off" {...register("name")} />
      </Field>
      <Field label="Description" hint="Optional. Tell a colleague when to use it." error={errorAt("description")}>
        <Textarea rows={2} {...register("description")} />
      </Field>
      {choices.literals.length > 0 && (
        <fieldset className="min-w-0">
          <legend className="font-medium">Ask for these each time</legend>
          <p className="mt-0.5 mb-2 text-muted text-xs">
            Ticked values become the recipe's form. The others stay as they are.
          </p>
          <ul className="divide-y rounded-lg border">
            {choices.literals.map(({ path, label, value, mustAsk }, index) => (
              <li key={path.join()} className="grid grid-cols-1 gap-2 px-3 py-2">
                <div className="flex items-start justify-between gap-3">
                  <Controller
                    control={control}
                    name={`literals.${index}.ask`}
                    render={({ field }) => (
                      <Checkbox
                        label={label}
                        hint={mustAsk ? "Its column is not audited, so the value cannot be stored." : undefined}
                        disabled={mustAsk}
                        checked={field.value}
                        onCheckedChange={field.onChange}
                      />
                    )}
                  />
                  {!literals[index]?.ask && <code className="max-w-[40%] truncate text-muted">{value || "''"}</code>}
                </div>
                {literals[index]?.ask && (
                  <div className="grid grid-cols-[minmax(0,1fr)_max-content] items-center gap-3 pl-6">
                    <Input aria-label={`Label for ${label}`} {...register(`literals.${index}.label`)} />
                    <Controller
                      control={control}
                      name={`literals.${index}.optional`}
                      render={({ field }) => (
                        <Checkbox label="Optional" checked={field.value} onCheckedChange={field.onChange} />
                      )}
                    />
                  </div>
                )}
              </li>
            ))}
          </ul>
        </fieldset>
      )}
      <ProblemMessage problem={problem} />
      <DialogActions>
        <Button type="submit" variant="primary" busy={busy}>
          {existing ? `Save as version ${existing.version + 1}` : "Save recipe"}
        </Button>
      </DialogActions>
    </form>
  );
}
