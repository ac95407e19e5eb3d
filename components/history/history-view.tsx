"use client";

import { History, SearchX } from "lucide-react";
import { usePathname, useRouter } from "next/navigation";
import { type ReactElement, useEffect, useOptimistic, useTransition } from "react";
import { Button, ButtonLink } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { Pager } from "@/components/ui/layout/pager";
import type { HistoryFilter } from "@/server/audit/history/filter";
import type { HistoryOverview } from "@/server/audit/history/overview";
import type { Outcome } from "@/server/kernel/refusal";
import type { TableName } from "@/server/plan/types";
import { ActivityChart } from "./activity-chart";
import { ExportMenu } from "./export-menu";
import { type FilterChange, HistoryFilters } from "./history-filters";
import { RunList } from "./run-list";

export type LoadedHistory = HistoryOverview & { filter: HistoryFilter; offset: number; limit: number };

const REFRESH_MS = 3000;

function Runs({ history, table }: { history: LoadedHistory; table?: TableName }): ReactElement {
  const { runs, total, offset, limit } = history;
  const [router, path] = [useRouter(), usePathname()];
  const [pending, startTransition] = useTransition();
  // A second change, made before the first has loaded, must build on it.
  const [filter, showFilter] = useOptimistic(history.filter);
  const inAddress = (given: FilterChange): string[][] =>
    Object.entries(given).filter(([field, value]) => value && !(table && field === "table"));
  const go = (next: FilterChange, page = 1, how: "push" | "replace" = "push"): void =>
    startTransition(() => {
      showFilter(next as HistoryFilter);
      const query = new URLSearchParams([...inAddress(next), ...(page > 1 ? [["page", String(page)]] : [])]);
      router[how](query.size > 0 ? `${path}?${query}` : path, { scroll: page > 1 });
    });

  const underWay = runs.some(({ status }) => status === "running");
  useEffect(() => {
    if (!underWay) return;
    const timer = setInterval(() => router.refresh(), REFRESH_MS);
    return () => clearInterval(timer);
  }, [underWay, router]);

  const narrowed = inAddress(filter).length > 0 || offset > 0;
  return (
    <div className="flex flex-col gap-3">
      <div className="flex flex-wrap items-center gap-2">
        <HistoryFilters
          filter={filter}
          people={history.people}
          tables={history.tables}
          table={table}
          onChange={(change) => go({ ...filter, ...change }, 1, "q" in change && filter.q ? "replace" : "push")}
        />
        {inAddress(filter).length > 0 && (
          <Button variant="ghost" onClick={() => go({})}>
            Clear
          </Button>
        )}
        {total > 0 && <ExportMenu route="history/export" query={{ ...history.filter }} subject="these runs" />}
      </div>
      <Card
        flush
        aria-busy={pending}
        footer={
          runs.length > 0 && (
            <Pager offset={offset} limit={limit} total={total} onPage={(to) => go(filter, to / limit + 1)} />
          )
        }
      >
        {runs.length > 0 ? (
          <>
            <ActivityChart periods={history.activity} onChoose={({ from, to }) => go({ ...filter, from, to })} />
            <RunList runs={runs} />
          </>
        ) : narrowed ? (
          <EmptyState
            icon={<SearchX />}
            title="No run matches"
            action={<Button onClick={() => go({})}>Show all runs</Button>}
          >
            Try fewer words, or a longer time.
          </EmptyState>
        ) : (
          <EmptyState icon={<History />} title="No runs yet">
            Each change made through Setwise will be listed here, with who made it, why, and every old and new value.
          </EmptyState>
        )}
      </Card>
    </div>
  );
}

export function HistoryView({ loaded, table }: { loaded: Outcome<LoadedHistory>; table?: TableName }): ReactElement {
  const path = usePathname();
  if (loaded.ok) return <Runs history={loaded.value} table={table} />;
  return (
    <ProblemMessage
      title="The history cannot be shown"
      problem={loaded.problem}
      action={<ButtonLink href={path}>Show all runs</ButtonLink>}
    />
  );
}
