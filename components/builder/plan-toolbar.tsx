"use client";

import { Database, Download } from "lucide-react";
import type { ReactElement } from "react";
import type { UseFormRegisterReturn } from "react-hook-form";
import { useConsole } from "@/components/client/console";
import { useOpenInBuilder } from "@/components/client/use-open-in-builder";
import { SaveRecipe } from "@/components/recipes/save-recipe";
import { IconButton } from "@/components/ui/controls/button";
import { Input } from "@/components/ui/controls/input";
import { Menu, MenuItem, MenuLabel } from "@/components/ui/overlays/menu";
import { toast } from "@/components/ui/overlays/toast";
import type { Plan } from "@/server/plan/types";

function download(plan: Plan): void {
  const link = document.createElement("a");
  const stem = (plan.title ?? plan.steps[0]?.table ?? "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["plan"];
  link.download = `${stem.join("-").slice(0, 80)}.json`;
  link.href = URL.createObjectURL(new Blob([`${JSON.stringify(plan, null, 2)}\n`], { type: "application/json" }));
  link.click();
  URL.revokeObjectURL(link.href);
}

interface PlanToolbarProps {
  title: UseFormRegisterReturn;
  plan: Plan;
  /** Null while the plan has gaps. */
  finished: Plan | null;
}

export function PlanToolbar({ title, plan, finished }: PlanToolbarProps): ReactElement {
  const { database, databases } = useConsole();
  const open = useOpenInBuilder();
  const others = databases.filter(({ name }) => name !== database);
  const openOn = async (name: string): Promise<void> => {
    const problem = await open(plan, name);
    if (problem) toast(problem.message, "danger");
  };
  return (
    <div className="flex shrink-0 items-center gap-1 border-b py-2 pr-4 pl-1.5">
      <Input
        aria-label="Title of the plan"
        placeholder="Untitled plan"
        className="border-transparent bg-transparent font-medium shadow-none hover:border-line"
        {...title}
      />
      <IconButton label="Download the plan" disabled={!finished} onClick={() => finished && download(finished)}>
        <Download />
      </IconButton>
      {others.length > 0 && (
        <Menu
          align="end"
          trigger={
            <IconButton label="Open on another database">
              <Database />
            </IconButton>
          }
        >
          <MenuLabel>Open this plan on</MenuLabel>
          {others.map(({ name, label, colour }) => (
            <MenuItem key={name} onSelect={() => openOn(name)}>
              <span aria-hidden className="size-2 rounded-full" style={{ background: colour }} />
              {label}
            </MenuItem>
          ))}
        </Menu>
      )}
      <SaveRecipe plan={finished} />
    </div>
  );
}
