import { History } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { paths } from "@/components/client/paths";
import { RunStatusBadge } from "@/components/history/run-status";
import { ButtonLink } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { Card } from "@/components/ui/layout/card";
import { plural } from "@/components/ui/number";
import { Time } from "@/components/values/time";
import type { RunSummary } from "@/server/audit/history/history";

export function RecentRuns(props: { database: string; runs: RunSummary[]; className?: string }): ReactElement {
  const { database, runs } = props;
  const all = runs.length > 0 && (
    <ButtonLink variant="ghost" size="sm" href={paths.history(database)}>
      All runs
    </ButtonLink>
  );
  return (
    <Card title="Recent runs" actions={all} flush className={props.className}>
      {runs.length === 0 && (
        <EmptyState icon={<History />} title="No runs yet">
          Each change will be listed here, with who made it and why.
        </EmptyState>
      )}
      <ul className="divide-y">
        {runs.map((run) => (
          <li key={run.run}>
            <Link
              prefetch={false}
              href={paths.run(database, run.run)}
              className="flex items-center gap-4 px-4 py-2 -outline-offset-2 hover:bg-hover/50"
            >
              <span className="min-w-0 flex-1">
                <span className="block truncate font-medium">{run.reason}</span>
                <span className="block truncate text-muted text-xs">
                  {run.actor} · <Time value={run.at} relative /> · {run.summary}
                </span>
              </span>
              <span className="whitespace-nowrap text-muted tabular-nums max-sm:hidden">
                {plural(run.changed, "row")}
              </span>
              <RunStatusBadge status={run.status} />
            </Link>
          </li>
        ))}
      </ul>
    </Card>
  );
}
