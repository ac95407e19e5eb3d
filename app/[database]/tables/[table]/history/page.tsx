import type { ReactElement } from "react";
import { loadHistory } from "@/app/[database]/history/load-history";
import { parseTableSegment } from "@/components/client/paths";
import { HistoryView } from "@/components/history/history-view";
import { Page } from "@/components/ui/layout/page";
import { pageCaller } from "@/server/web/page";

interface Props {
  params: Promise<{ database: string; table: string }>;
  searchParams: Promise<Record<string, string | string[] | undefined>>;
}

export default async function TableHistoryPage({ params, searchParams }: Props): Promise<ReactElement> {
  const { database, table: segment } = await params;
  const caller = await pageCaller(database);
  const table = parseTableSegment(segment);
  const loaded = await loadHistory(caller, { ...(await searchParams), table: `${table.schema}.${table.name}` });
  return (
    <Page>
      <h2 className="sr-only">History</h2>
      <HistoryView loaded={loaded} table={table} />
    </Page>
  );
}
