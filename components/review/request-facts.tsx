"use client";

import { CircleCheck, ExternalLink } from "lucide-react";
import Link from "next/link";
import type { ReactElement, ReactNode } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { Card } from "@/components/ui/layout/card";
import { plural } from "@/components/ui/number";
import { Time } from "@/components/values/time";
import type { Work } from "@/server/plan/work";
import type { RequestView } from "@/server/review/view";
import { footprintText } from "./footprint-text";

const ON_CONFLICT = { stop: "stops it", skip: "is left as it is", overwrite: "is overwritten" };

function Fact({ label, children }: { label: string; children: ReactNode }): ReactElement {
  return (
    <div className="wrap-anywhere min-w-0">
      <dt className="text-muted text-xs">{label}</dt>
      <dd className="mt-0.5">{children}</dd>
    </div>
  );
}

/** What the sentence leaves out, yet decides what runs. */
function WorkFacts({ work }: { work: Work }): ReactElement {
  const { database } = useConsole();
  if (work.kind === "undo") {
    return (
      <Fact label="Undoes">
        <Link className="link" href={paths.run(database, work.run)}>
          Run {work.run}
        </Link>
        . A row that was edited since {ON_CONFLICT[work.onConflict]}.
      </Fact>
    );
  }
  const parameters = Object.entries(work.parameters ?? {});
  return (
    <>
      {parameters.length > 0 && (
        <Fact label="Parameters">
          {parameters.map(([name, value]) => (
            <p key={name} className="line-clamp-4 font-mono text-xs">
              {name} = {value}
            </p>
          ))}
        </Fact>
      )}
    </>
  );
}

export function RequestFacts({ request }: { request: RequestView }): ReactElement {
  const { reason, ticket, outline, options, work } = request.present;
  const atMost = options.guard?.atMost;
  return (
    <Card aria-label="About this request">
      <dl className="flex flex-col gap-3.5">
        <Fact label="Reason">
          <p className="whitespace-pre-wrap">{reason}</p>
          {ticket && (
            <a className="link mt-1 inline-block py-0.5" href={ticket} target="_blank" rel="noreferrer">
              {ticket.replace(/^https?:\/\//i, "")} <ExternalLink aria-hidden className="inline size-3" />
            </a>
          )}
        </Fact>
        <Fact label="Asks to">{footprintText(outline.footprint)}</Fact>
        <WorkFacts work={work} />
        <Fact label="An approval covers">
          {atMost === undefined
            ? "Exactly these rows and values"
            : `Whichever rows match when it runs, up to ${plural(atMost, "row")}`}
          {options.batching ? `, in batches of ${plural(options.batching.size, "row")}` : ", in one transaction"}
        </Fact>
        {outline.reasons.length > 0 && <Fact label="Policy">{outline.reasons.join(" ")}</Fact>}
        <Fact label={`Approvals (${request.approvals.length} of ${request.approvers})`}>
          {request.approvals.length === 0 && <span className="text-muted">None</span>}
          {request.approvals.map(({ name, expiresAt }) => (
            <p key={`${name} ${+expiresAt}`} className="flex gap-1.5">
              <CircleCheck aria-hidden className="mt-0.5 text-success" />
              <span>
                {name}
                {request.state !== "done" && (
                  <span className="block text-muted text-xs">
                    until <Time value={expiresAt} />
                  </span>
                )}
              </span>
            </p>
          ))}
        </Fact>
      </dl>
    </Card>
  );
}
