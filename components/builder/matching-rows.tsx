"use client";

import { Eye } from "lucide-react";
import { type ReactElement, useMemo } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { plural } from "@/components/ui/number";
import { filterGaps } from "@/server/plan/gaps";
import type { Plan } from "@/server/plan/types";
import { stepTable } from "@/server/plan/walk";

/** Before a plan is whole: what it lacks and, once its filter is, how many rows that selects. */
export function MatchingRows({ plan, lacking }: { plan: Plan; lacking: string }): ReactElement {
  const { database, timeZone } = useConsole();
  const body = useMemo(() => {
    const [step, second] = plan.steps;
    if (step?.action !== "update" || second || filterGaps(step.where).length > 0) return undefined;
    // These narrow the step beyond its filter.
    if (step.join || step.with || step.limit !== undefined || step.offset !== undefined) return undefined;
    return { table: stepTable(step), filter: step.where, timeZone };
  }, [plan, timeZone]);
  const count = useApiQuery<number>(body ? paths.api(database, "row-count") : null, body, 200).value;
  return (
    <EmptyState
      icon={<Eye />}
      title={
        count === undefined ? "The changes will show here" : `${plural(count, "row matches", "rows match")} so far`
      }
      className="my-auto"
    >
      {lacking}
    </EmptyState>
  );
}
