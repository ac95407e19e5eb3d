"use client";

import { GitPullRequest } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useRefresh } from "@/components/client/use-refresh";
import { ButtonLink } from "@/components/ui/controls/button";
import { Badge } from "@/components/ui/feedback/badge";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { Card } from "@/components/ui/layout/card";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { LinkTabs } from "@/components/ui/layout/tabs";
import { plural } from "@/components/ui/number";
import { Time } from "@/components/values/time";
import type { InboxView, RequestSummary } from "@/server/review/inbox";
import { footprintText } from "./footprint-text";
import { RequestStateBadge } from "./request-state-badge";

const VIEWS: Record<InboxView, { label: string; empty: string; hint: string }> = {
  yours: {
    label: "Needs you",
    empty: "Nothing needs you",
    hint: "Requests that you can approve show here, and your own once they are ready to run or need an edit.",
  },
  open: {
    label: "Open",
    empty: "No open requests",
    hint: "When policy asks for a review, the run button becomes “Request review”, and the request shows here.",
  },
  closed: {
    label: "Closed",
    empty: "No closed requests",
    hint: "Requests that ran, or were rejected or withdrawn, show here.",
  },
};

function RequestRow({ request }: { request: RequestSummary }): ReactElement {
  const { database } = useConsole();
  return (
    <li className="relative flex flex-wrap items-start gap-x-4 gap-y-2 px-4 py-3 hover:bg-hover">
      <div className="wrap-anywhere min-w-0 grow basis-72">
        <Link
          href={paths.review(database, request.id)}
          className="line-clamp-2 font-medium after:absolute after:inset-0"
        >
          {request.summary}
        </Link>
        <p className="line-clamp-1 text-muted">{request.reason}</p>
        <p className="mt-1 text-muted text-xs">
          Request {request.id}, by {request.author} · {footprintText(request.footprint)} ·{" "}
          <Time value={request.updatedAt} relative />
        </p>
      </div>
      <div className="flex flex-wrap items-center gap-2">
        {request.atMost !== null && <Badge tone="warning">At most {plural(request.atMost, "row")}</Badge>}
        {request.state === "waiting" && request.approvers > 1 && (
          <Badge>
            {request.approvals} of {request.approvers} approvals
          </Badge>
        )}
        <RequestStateBadge state={request.state} />
      </div>
    </li>
  );
}

interface InboxProps {
  view: InboxView;
  waiting: number;
  requests: RequestSummary[];
  older: number | null;
}

export function Inbox({ view, waiting, requests, older }: InboxProps): ReactElement {
  const { database, actor } = useConsole();
  useRefresh(15_000);
  const tabs = Object.entries(VIEWS).map(([name, { label }]) => ({
    href: paths.reviews(database, { view: name }),
    label: name === "yours" && waiting > 0 ? `${label} (${waiting})` : label,
    current: name === view,
  }));
  return (
    <Page>
      <PageHeader
        title="Reviews"
        description="An approval covers the rows and values that the reviewer saw, and one run."
        actions={
          actor.role === "admin" && <ButtonLink href={paths.settings(database, "policy")}>Review policy</ButtonLink>
        }
      />
      <LinkTabs label="Requests" tabs={tabs} />
      <Card
        flush
        footer={
          older !== null && <ButtonLink href={paths.reviews(database, { view, before: older })}>Older</ButtonLink>
        }
      >
        {requests.length === 0 ? (
          <EmptyState icon={<GitPullRequest />} title={VIEWS[view].empty}>
            {VIEWS[view].hint}
          </EmptyState>
        ) : (
          <ul className="divide-y">
            {requests.map((request) => (
              <RequestRow key={request.id} request={request} />
            ))}
          </ul>
        )}
      </Card>
    </Page>
  );
}
