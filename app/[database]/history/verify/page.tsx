import type { ReactElement } from "react";
import { paths } from "@/components/client/paths";
import { ChainCheck } from "@/components/history/chain-check";
import { EventList } from "@/components/history/event-list";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { listEvents } from "@/server/audit/events";
import { pageCaller } from "@/server/web/page";

export const metadata = { title: "Audit trail" };

const LIMIT = 30;

interface Props {
  params: Promise<{ database: string }>;
  searchParams: Promise<{ offset?: string }>;
}

export default async function VerifyPage({ params, searchParams }: Props): Promise<ReactElement> {
  const caller = await pageCaller((await params).database);
  const { offset } = await searchParams;
  const page = { limit: LIMIT, offset: /^\d{1,9}$/.test(String(offset)) ? Number(offset) : 0 };
  return (
    <Page>
      <PageHeader
        title="Audit trail"
        description="Runs and events form a chain of hashes, so that a change to any of them shows."
        back={{ href: paths.history(caller.database.name), label: "History" }}
      />
      <ChainCheck />
      <EventList {...page} {...(await listEvents(caller, page))} />
    </Page>
  );
}
