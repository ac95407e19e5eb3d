import { ShieldCheck } from "lucide-react";
import type { ReactElement } from "react";
import { paths } from "@/components/client/paths";
import { HistoryView } from "@/components/history/history-view";
import { ButtonLink } from "@/components/ui/controls/button";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { pageCaller } from "@/server/web/page";
import { loadHistory } from "./load-history";

export const metadata = { title: "History" };

interface Props {
  params: Promise<{ database: string }>;
  searchParams: Promise<Record<string, string | string[] | undefined>>;
}

export default async function HistoryPage({ params, searchParams }: Props): Promise<ReactElement> {
  const caller = await pageCaller((await params).database);
  return (
    <Page>
      <PageHeader
        title="History"
        description="Every run in this database, including those that were refused or failed."
        actions={
          <ButtonLink href={paths.verify(caller.database.name)}>
            <ShieldCheck />
            Audit trail
          </ButtonLink>
        }
      />
      <HistoryView loaded={await loadHistory(caller, await searchParams)} />
    </Page>
  );
}
