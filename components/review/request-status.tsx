"use client";

import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { ButtonLink } from "@/components/ui/controls/button";
import { Callout } from "@/components/ui/feedback/callout";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { plural } from "@/components/ui/number";
import type { Drift } from "@/server/review/types";
import type { RequestView } from "@/server/review/view";
import { DriftReport } from "./drift-report";

/** What a reader must know before anything else: a refusal, that the rows have moved, or how its run went. */
export function RequestStatus({ request, drift }: { request: RequestView; drift: Drift | null }): ReactElement | null {
  const { database } = useConsole();
  const { state, run, present } = request;
  const link = run && (
    <ButtonLink size="sm" href={paths.run(database, run.id)}>
      Open run {run.id}
    </ButtonLink>
  );
  if (state === "done")
    return (
      <Callout tone="success" title="It has run" action={link}>
        The run’s page has every changed row, and Undo.
      </Callout>
    );
  if (state === "running") return <Callout tone="accent" title="Its run is under way" action={link} />;
  if (state === "stopped") {
    return (
      <Callout tone="danger" title="Its run stopped part way" action={link}>
        Some batches were committed. {run?.problem?.message}
      </Callout>
    );
  }
  const decision = request.timeline.findLast((event) => event.kind === state);
  if (decision && "body" in decision && (state === "changes-requested" || state === "rejected")) {
    const rejected = state === "rejected";
    return (
      <Callout
        tone={rejected ? "danger" : "warning"}
        title={`${decision.actor} ${rejected ? "rejected it" : "asked for changes"}`}
      >
        <p className="whitespace-pre-wrap">{decision.body}</p>
      </Callout>
    );
  }
  if (state === "drifted" || drift) {
    const title =
      state === "drifted"
        ? "It did not run: the rows have moved, and nothing was changed"
        : "The rows have moved since this was asked";
    const atMost = present.options.guard?.atMost;
    return (
      <Callout role="status" tone="warning" title={title}>
        {atMost !== undefined && <p>It asks for at most {plural(atMost, "row")}.</p>}
        {drift ? <DriftReport drift={drift} /> : <p>{run?.problem?.message}</p>}
      </Callout>
    );
  }
  if (state !== "failed") return null;
  const problem = run?.problem ?? { code: "cancelled", message: "It was cancelled." };
  return <ProblemMessage problem={problem} title="Its run changed nothing. The approval still holds" action={link} />;
}
