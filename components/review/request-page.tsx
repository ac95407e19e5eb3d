"use client";

import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useRefresh } from "@/components/client/use-refresh";
import { Callout } from "@/components/ui/feedback/callout";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { plural } from "@/components/ui/number";
import { Time } from "@/components/values/time";
import type { RequestView } from "@/server/review/view";
import { ActionBar } from "./action-bar";
import { AuthorMenu } from "./author-menu";
import { Conversation } from "./conversation";
import { RequestChange } from "./request-change";
import { RequestFacts } from "./request-facts";
import { RequestStateBadge } from "./request-state-badge";
import { RequestStatus } from "./request-status";
import { RevisionEdits } from "./revision-edits";
import { useInspection } from "./use-inspection";

export function RequestPage({ request }: { request: RequestView }): ReactElement {
  const { database } = useConsole();
  const live = useInspection(request);
  const { id, state, present, may } = request;
  // Not for someone who is reading it in order to approve it: an edit must not slip in under their eyes.
  useRefresh(state === "running" ? 2000 : may.inspect && !may.approve ? 10_000 : null);
  const title = present.work.kind === "plan" && present.work.plan.title;
  const atMost = present.options.guard?.atMost;
  const lastEdit = request.timeline.findLast((event) => event.kind === "revised");
  return (
    <>
      <Page>
        <PageHeader
          back={{ href: paths.reviews(database), label: "Reviews" }}
          title={title || `Request ${id}`}
          badge={<RequestStateBadge state={state} />}
          description={
            <>
              {title ? `Request ${id}, by` : "By"} {request.author}, <Time value={request.createdAt} relative />
              {present.revision > 1 && ` · revision ${present.revision}`}
            </>
          }
          actions={may.withdraw && <AuthorMenu request={request} />}
        />
        <p className="wrap-anywhere whitespace-pre-line text-base">{live.inspection?.sentence ?? present.summary}</p>
        <RequestStatus request={request} drift={live.inspection?.drift ?? null} />
        {atMost !== undefined && may.inspect && (
          <Callout tone="warning" title={`This asks for at most ${plural(atMost, "row")}, not for exactly these`}>
            It will change whichever rows match when it runs, whatever they hold by then. Those below match now.
          </Callout>
        )}
        {may.approve && lastEdit && (
          <details className="wrap-anywhere rounded-lg border bg-surface px-3 py-2">
            <summary className="py-0.5 font-medium">What changed in revision {present.revision}</summary>
            <RevisionEdits edits={lastEdit.edits} />
          </details>
        )}
        <div className="grid grid-cols-1 items-start gap-5 lg:grid-cols-[minmax(0,1fr)_17rem]">
          <div className="lg:sticky lg:top-4 lg:order-last">
            <RequestFacts request={request} />
          </div>
          <div className="flex min-w-0 flex-col gap-5">
            <RequestChange request={request} live={live} />
            <Conversation request={request} />
          </div>
        </div>
      </Page>
      {may.inspect && <ActionBar request={request} live={live} />}
    </>
  );
}
