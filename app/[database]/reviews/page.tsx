import type { Metadata } from "next";
import type { ReactElement } from "react";
import { Inbox } from "@/components/review/inbox";
import { INBOX_VIEWS, inboxCount, listRequests } from "@/server/review/inbox";
import { pageCaller } from "@/server/web/page";

export const metadata: Metadata = { title: "Reviews" };

interface Props {
  params: Promise<{ database: string }>;
  searchParams: Promise<{ view?: string; before?: string }>;
}

export default async function ReviewsPage({ params, searchParams }: Props): Promise<ReactElement> {
  const caller = await pageCaller((await params).database);
  const query = await searchParams;
  const waiting = await inboxCount(caller);
  const view = INBOX_VIEWS.find((each) => each === query.view) ?? (waiting > 0 ? "yours" : "open");
  const before = /^\d{1,12}$/.test(query.before ?? "") ? Number(query.before) : undefined;
  return <Inbox view={view} waiting={waiting} {...(await listRequests(caller, view, before))} />;
}
