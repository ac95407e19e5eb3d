"use client";

import { Download } from "lucide-react";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { buttonClass } from "@/components/ui/controls/button";
import type { Work } from "@/server/plan/work";

/** Shown to whoever uploaded a run's file, for as long as it is kept. */
export function KeysDownload({ run }: { run: { id: number; status: string; work: Work } }): ReactElement | null {
  const { database, actor } = useConsole();
  const { id, status, work } = run;
  const inserts =
    work.kind === "plan" &&
    work.plan.steps.some((step) => step.action === "import" && !["update", "delete"].includes(step.mode));
  const possible = inserts && status === "done" && actor.role !== "viewer";
  const kept = useApiQuery<boolean>(possible ? paths.api(database, "import/keys", { run: id, ask: "" }) : null);
  if (!kept.value) return null;
  return (
    <a download className={buttonClass({})} href={paths.api(database, "import/keys", { run: id })}>
      <Download aria-hidden /> File with new keys
    </a>
  );
}
