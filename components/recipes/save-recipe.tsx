"use client";

import { Bookmark } from "lucide-react";
import { type ComponentProps, type ReactElement, useState } from "react";
import { useConsole } from "@/components/client/console";
import { Button } from "@/components/ui/controls/button";
import type { Plan } from "@/server/plan/types";
import { SaveDialog } from "./save-dialog";

type SaveRecipeProps = Pick<ComponentProps<typeof Button>, "size" | "variant" | "className"> & {
  /** Null while the plan is unfinished. */
  plan: Plan | null;
};

export function SaveRecipe({ plan, ...look }: SaveRecipeProps): ReactElement | null {
  const { actor } = useConsole();
  const [saving, setSaving] = useState<Plan | null>(null);
  if (actor.role === "viewer" || actor.recipes) return null;
  return (
    <>
      <Button {...look} disabled={!plan} onClick={() => setSaving(plan)}>
        <Bookmark /> Save as recipe
      </Button>
      {saving && <SaveDialog plan={saving} onClose={() => setSaving(null)} />}
    </>
  );
}
