import type { ReactElement } from "react";
import { parseTableSegment } from "@/components/client/paths";
import { RowTimeline } from "@/components/history/row/row-timeline";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Page } from "@/components/ui/layout/page";
import { rowTimeline } from "@/server/audit/history/timeline";
import { attempt } from "@/server/web/identify";
import { pageCaller } from "@/server/web/page";

interface Props {
  params: Promise<{ database: string; table: string }>;
  searchParams: Promise<{ key?: string | string[] }>;
}

export default async function RowPage({ params, searchParams }: Props): Promise<ReactElement> {
  const { database, table } = await params;
  const caller = await pageCaller(database);
  const row = { table: parseTableSegment(table), key: [(await searchParams).key ?? []].flat() };
  const found = await attempt(() => rowTimeline(caller, row));
  return (
    <Page width="narrow">
      {found.ok ? (
        <RowTimeline key={JSON.stringify([row, found.value.entries[0]?.id])} row={row} newest={found.value} />
      ) : (
        <ProblemMessage title="The timeline of this row cannot be shown" problem={found.problem} />
      )}
    </Page>
  );
}
