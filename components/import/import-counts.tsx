import type { ReactElement } from "react";
import { formatCount } from "@/components/ui/number";
import type { Preview } from "@/server/engine/types";
import type { ProblemReport } from "@/server/files/check/problems";

export function ImportCounts({ preview, report }: { preview: Preview | null; report: ProblemReport }): ReactElement {
  const diffs = preview?.steps.flatMap((step) => step.diffs).filter(({ cause }) => cause === "step");
  const total = (action: string): number | undefined =>
    diffs?.reduce((sum, diff) => sum + (diff.action === action ? diff.total : 0), 0);
  const counts = {
    Insert: total("insert"),
    Update: total("update"),
    Delete: total("delete"),
    Unchanged: preview ? preview.matched - preview.changed : undefined,
    "No match": report.unmatchedLines,
  };
  return (
    <dl className="grid shrink-0 grid-cols-3 border-b max-sm:py-1 sm:grid-cols-5 sm:divide-x">
      {Object.entries(counts).map(([label, count]) => (
        <div key={label} className="px-4 py-1 sm:py-2">
          <dt className="text-muted text-xs">{label}</dt>
          <dd className={count ? "font-semibold text-base tabular-nums" : "text-base text-muted"}>
            {count === undefined ? "–" : formatCount(count)}
          </dd>
        </div>
      ))}
    </dl>
  );
}
