"use client";

import { type ReactElement, useEffect, useState } from "react";
import { prepareRecipe } from "@/app/[database]/recipes/actions";
import { callAction } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import { Dialog } from "@/components/ui/overlays/dialog";
import type { Outcome } from "@/server/kernel/refusal";
import type { Plan } from "@/server/plan/types";
import type { SaveChoices } from "@/server/recipes/save";
import { SaveForm } from "./save-form";

/** Open for as long as it is mounted. */
export function SaveDialog({ plan, onClose }: { plan: Plan; onClose: () => void }): ReactElement {
  const { database } = useConsole();
  const [choices, setChoices] = useState<Outcome<SaveChoices>>();
  useEffect(() => void callAction(() => prepareRecipe(database, plan)).then(setChoices), [database, plan]);
  return (
    <Dialog
      open
      onOpenChange={onClose}
      title="Save as a recipe"
      description="Colleagues can then run it by filling in a short form."
    >
      {!choices && <SkeletonRows rows={4} />}
      {choices?.ok === false && <ProblemMessage problem={choices.problem} />}
      {choices?.ok && <SaveForm plan={plan} choices={choices.value} onSaved={onClose} />}
    </Dialog>
  );
}
