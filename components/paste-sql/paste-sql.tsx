"use client";

import { FolderOpen, SlidersHorizontal } from "lucide-react";
import { type ReactElement, useEffect, useMemo, useState } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { useOpenInBuilder } from "@/components/client/use-open-in-builder";
import { FormulaEditor } from "@/components/formula/formula-editor";
import { WorkPanel } from "@/components/preview/work-panel";
import { SaveRecipe } from "@/components/recipes/save-recipe";
import { Button } from "@/components/ui/controls/button";
import { OpenFile } from "@/components/ui/controls/open-file";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { PageHeader } from "@/components/ui/layout/page";
import type { Problem } from "@/server/kernel/refusal";
import type { Plan } from "@/server/plan/types";

const EXAMPLE =
  "UPDATE orders SET status = 'cancelled'\nWHERE status = 'pending' AND placed_at < now() - interval '30 days';";

/** Browsers give a tab a few megabytes in all. */
const LONGEST_KEPT = 500_000;

/** Text that survives a reload of this tab. It may hold any value, so it stays out of the address. */
function usePersistedText(key: string): [string, (text: string) => void] {
  const [text, setText] = useState("");
  useEffect(() => setText(sessionStorage.getItem(key) ?? ""), [key]);
  const keep = (next: string): void => {
    setText(next);
    sessionStorage.setItem(key, next.length > LONGEST_KEPT ? "" : next);
  };
  return [text, keep];
}

export function PasteSql(): ReactElement {
  const { database, actor } = useConsole();
  const [text, setText] = usePersistedText(`setwise-sql ${actor.id} ${database}`);
  const [trouble, setTrouble] = useState<Problem | null>(null);
  const open = useOpenInBuilder();
  const body = useMemo(() => ({ text }), [text]);
  const {
    value: plan,
    problem,
    loading,
    retry,
  } = useApiQuery<Plan>(text.trim() ? paths.api(database, "sql") : null, body, 350);
  const work = useMemo(() => (plan ? ({ kind: "plan", plan } as const) : null), [plan]);
  const missing = problem ? "Mend the SQL first." : loading ? "Reading the SQL…" : "Paste an UPDATE or a DELETE.";

  return (
    <div className="flex flex-1 flex-col xl:min-h-0 xl:flex-row">
      <div className="flex min-w-0 flex-col gap-4 p-4 sm:p-6 xl:w-[44%] xl:overflow-y-auto">
        <PageHeader
          title="Paste SQL"
          description="UPDATE and DELETE statements become the steps of one plan, with the same preview, record and undo as any other."
        />
        <FormulaEditor numbered label="SQL" value={text} onChange={setText} problem={problem} placeholder={EXAMPLE} />
        <div className="flex flex-wrap gap-2">
          <OpenFile
            accept=".sql,.txt"
            onOpen={(read) => {
              setTrouble(read.ok ? null : read.problem);
              if (read.ok) setText(read.value);
            }}
          >
            <FolderOpen /> Open a file
          </OpenFile>
          {problem && problem.position === undefined && <Button onClick={retry}>Try again</Button>}
          {plan && (
            <>
              <Button onClick={async () => setTrouble(await open(plan))}>
                <SlidersHorizontal /> Open in the builder
              </Button>
              <SaveRecipe plan={plan} />
            </>
          )}
        </div>
        <ProblemMessage problem={trouble} />
        <p className="text-muted text-xs">
          The statements run in order, in one transaction. Each needs a <code>WHERE</code>: write{" "}
          <code>WHERE true</code> for every row.
        </p>
      </div>
      <WorkPanel work={work} incomplete={missing} className="flex-1 border-t xl:border-t-0 xl:border-l" />
    </div>
  );
}
