"use client";

import { useSearchParams } from "next/navigation";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import { type ReactElement, useMemo } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { WorkPanel } from "@/components/preview/work-panel";
import { Button, ButtonLink } from "@/components/ui/controls/button";
import { Segmented } from "@/components/ui/controls/segmented";
import { Callout } from "@/components/ui/feedback/callout";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { plural } from "@/components/ui/number";
import type { RunSummary } from "@/server/audit/history/history";
import type { ShownRun } from "@/server/audit/shown-run";
import type { UndoWork } from "@/server/plan/work";
import { parseUndoScope, type UndoScope } from "../undo-link";
import { UndoList } from "./run-notes";

const CHOICES = [
  { value: "stop", label: "Stop", means: "If any row is in conflict, nothing is changed." },
  { value: "skip", label: "Skip those rows", means: "Rows in conflict stay as they are now. The rest are put back." },
  {
    value: "overwrite",
    label: "Overwrite",
    means: "Later edits to the values that the run set are replaced, and journalled.",
  },
] as const;

const onConflictInLink = parseAsStringLiteral(CHOICES.map(({ value }) => value)).withDefault("stop");

/** Set once triggers are known to stand in the way. From then on the preview is a rehearsal, which shows how. */
const differencesInLink = parseAsStringLiteral(["show", "accept"]);

function scopeText({ rows, columns }: UndoScope): string {
  const whichRows =
    rows && (rows.length === 1 ? `the row with the key ${rows[0]?.key.join(", ")}` : plural(rows.length, "chosen row"));
  const whichColumns = columns && `the ${columns.length === 1 ? "column" : "columns"} ${columns.join(", ")}`;
  return `Only ${[whichColumns, whichRows].filter(Boolean).join(" of ")} will be put back.`;
}

interface UndoViewProps {
  run: Pick<ShownRun, "id" | "summary" | "reason" | "actorName">;
  undos: RunSummary[];
}

export function UndoView({ run, undos }: UndoViewProps): ReactElement {
  const { database } = useConsole();
  const [onConflict, setOnConflict] = useQueryState("conflicts", onConflictInLink);
  const [differences, setDifferences] = useQueryState("differences", differencesInLink);
  const accepted = differences === "accept";
  const only = useSearchParams().get("only");
  const scope = useMemo(() => parseUndoScope(only), [only]);
  const work = useMemo(
    (): UndoWork | null =>
      scope && { kind: "undo", run: run.id, onConflict, ...scope, ...(accepted && { acceptDifferences: true }) },
    [run.id, onConflict, scope, accepted],
  );
  const whole = <ButtonLink href={paths.undo(database, run.id)}>Preview the whole undo</ButtonLink>;
  return (
    <Page className="gap-4 md:h-full md:min-h-176 md:pb-4">
      <PageHeader
        title={`Undo run ${run.id}`}
        back={{ href: paths.run(database, run.id), label: `Run ${run.id}` }}
        description={
          <p className="line-clamp-3">
            {run.actorName}: “{run.reason}”. {run.summary}
          </p>
        }
      />
      <UndoList undos={undos.filter(({ changed }) => changed > 0)} />
      {!scope && (
        <Callout role="alert" tone="danger" title="This link is damaged" action={whole}>
          It does not say which rows or columns to put back. Tick them again on the run’s page.
        </Callout>
      )}
      {scope && only !== null && (
        <Callout tone="accent" action={whole}>
          {scopeText(scope)}
        </Callout>
      )}
      {work && (
        <>
          <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
            <span className="font-medium">If a row has changed since</span>
            <Segmented
              label="If a row has changed since"
              value={onConflict}
              onChange={setOnConflict}
              options={CHOICES}
            />
            <span className="text-muted">{CHOICES.find(({ value }) => value === onConflict)?.means}</span>
          </div>
          {accepted && (
            <Callout
              tone="warning"
              action={
                <Button size="sm" onClick={() => setDifferences("show")}>
                  Do not accept
                </Button>
              }
            >
              The undo will go ahead although the rows below would not be as before. Its record will say so.
            </Callout>
          )}
          <WorkPanel
            work={work}
            rehearsed={differences !== null}
            onAcceptDifferences={() => setDifferences("accept")}
            className="overflow-hidden rounded-lg border shadow-control md:flex-1"
          />
        </>
      )}
    </Page>
  );
}
