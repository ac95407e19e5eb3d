"use client";

import { Download, Pencil, Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { dropRecipe } from "@/app/[database]/recipes/actions";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useAction } from "@/components/client/use-action";
import { useOpenInBuilder } from "@/components/client/use-open-in-builder";
import { Button } from "@/components/ui/controls/button";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { toast } from "@/components/ui/overlays/toast";
import type { Recipe } from "@/server/recipes/read";

function download({ name, plan }: Recipe): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([`${JSON.stringify(plan, null, 2)}\n`], { type: "application/json" }));
  link.download = `${
    name
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-") ?? "recipe"
  }.json`;
  link.click();
  URL.revokeObjectURL(link.href);
}

export function RecipeMenu({ recipe }: { recipe: Recipe }): ReactElement {
  const { database, actor } = useConsole();
  const router = useRouter();
  const open = useOpenInBuilder();
  const { run, busy, problem } = useAction();
  const author = actor.role !== "viewer" && !actor.recipes;
  const edit = async (): Promise<void> => {
    const failure = await open(recipe.plan);
    if (failure) toast(failure.message, "danger");
  };
  const remove = async (): Promise<void> => {
    if (!(await run(() => dropRecipe(database, recipe.id))).ok) return;
    toast(`Removed ${recipe.name}.`);
    router.push(paths.recipes(database));
  };
  return (
    <div className="flex flex-wrap gap-2">
      {author && recipe.plan.steps[0]?.action !== "import" && (
        <Button size="sm" onClick={edit}>
          <Pencil /> Edit in the builder
        </Button>
      )}
      <Button size="sm" onClick={() => download(recipe)}>
        <Download /> Download
      </Button>
      {author && (
        <Dialog
          size="sm"
          title={`Remove ${recipe.name}?`}
          description="Nobody can run any version of it afterwards. Its past runs stay in the history."
          trigger={
            <Button size="sm" variant="ghost">
              <Trash2 /> Remove
            </Button>
          }
        >
          <ProblemMessage problem={problem} />
          <DialogActions>
            <Button variant="danger" busy={busy} onClick={remove}>
              Remove recipe
            </Button>
          </DialogActions>
        </Dialog>
      )}
    </div>
  );
}
