"use client";

import { Pencil, Undo2 } from "lucide-react";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { mayBuildChanges } from "@/components/client/sections";
import { useOpenInBuilder } from "@/components/client/use-open-in-builder";
import { KeysDownload } from "@/components/import/keys-download";
import { Button, ButtonLink } from "@/components/ui/controls/button";
import { Callout } from "@/components/ui/feedback/callout";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { Tab, TabList, TabPanel, Tabs } from "@/components/ui/layout/tabs";
import { toast } from "@/components/ui/overlays/toast";
import { SqlBlock } from "@/components/values/sql-block";
import type { RunReport } from "@/server/audit/history/run-report";
import type { ShownRun } from "@/server/audit/shown-run";
import { ExportMenu } from "../export-menu";
import { isUnfinished, RunStatusBadge } from "../run-status";
import { RunChanges } from "./run-changes";
import { RunFacts } from "./run-facts";
import { RunNotes } from "./run-notes";
import { RunProgress } from "./run-progress";

const TABS = ["changes", "sql", "plan"] as const;

function OpenAgain({ run: { work, redacted } }: { run: ShownRun }): ReactElement | null {
  const open = useOpenInBuilder();
  // A redacted plan holds a marker in place of each secret, which must not be run as if it were the value.
  if (work?.kind !== "plan" || redacted || work.plan.steps.some(({ action }) => action === "import")) return null;
  const start = async (): Promise<void> => {
    const problem = await open(work.plan);
    if (problem) toast(problem.message, "danger");
  };
  return (
    <Button onClick={start}>
      <Pencil />
      Open in the builder
    </Button>
  );
}

function Source({ run, text, label }: { run: ShownRun; text: string; label: string }): ReactElement {
  if (!run.work)
    return (
      <EmptyState title={`The ${label} is withheld`}>
        It names a masked column or a hidden table, and may quote their values.
      </EmptyState>
    );
  if (!text)
    return (
      <EmptyState title={`No ${label} is on record`}>
        {run.status === "failed" && "The run was refused before any was written."}
      </EmptyState>
    );
  return (
    <div className="flex flex-col gap-3">
      {run.redacted && <Callout>Values that are not audited, or were erased, have been taken out.</Callout>}
      <SqlBlock sql={text} label={label} />
    </div>
  );
}

function whyNoRows({ run, journalled, missing }: RunReport): string {
  if (missing > 0 && missing === journalled) return "The values are no longer in the journal";
  if (!isUnfinished(run.status)) return "No rows were changed";
  return `The changed rows show here when it ${run.options.batching ? "pauses or ends" : "ends"}`;
}

export function RunView({ report }: { report: RunReport }): ReactElement {
  const { run } = report;
  const { database, actor } = useConsole();
  const [tab, setTab] = useQueryState("tab", parseAsStringLiteral(TABS).withDefault("changes"));
  const [first, ...others] = report.missing < report.journalled ? report.parts : [];
  const mayChange = mayBuildChanges(actor) || (actor.role !== "viewer" && actor.id === run.actorId);
  const undoable = mayChange && first !== undefined && (run.status === "paused" || !isUnfinished(run.status));
  const undone = report.undos.some(({ changed }) => changed > 0);
  const sql = run.sql.map((text, step) => (run.sql.length > 1 ? `-- Step ${step + 1}\n${text}` : text)).join("\n\n");
  const plan = run.work?.kind === "plan" ? run.work.plan : run.work;
  const actions = (
    <>
      {run.work && <KeysDownload run={{ id: run.id, status: run.status, work: run.work }} />}
      {first && <ExportMenu route={`runs/${run.id}/export`} subject="this run" />}
      {mayBuildChanges(actor) && <OpenAgain run={run} />}
      {undoable && (
        <ButtonLink variant={run.resumable ? "secondary" : "primary"} href={paths.undo(database, run.id)}>
          <Undo2 />
          Undo
        </ButtonLink>
      )}
    </>
  );
  return (
    <Page className="gap-4">
      <PageHeader
        title={`Run ${run.id}`}
        badge={
          <span role="status" className="flex">
            <RunStatusBadge status={run.status} />
          </span>
        }
        description={<p className="line-clamp-6 whitespace-pre-line">{run.summary}</p>}
        back={{ href: paths.history(database), label: "History" }}
        actions={actions}
      />
      {(isUnfinished(run.status) || (run.resumable && !undone)) && (
        <RunProgress run={run} resumable={run.resumable && !undone} mayControl={mayChange} />
      )}
      <RunFacts run={run} />
      <RunNotes report={report} />
      <Tabs value={tab} onValueChange={(value) => setTab(TABS.find((each) => each === value) ?? null)}>
        <TabList label="About the run" className="mb-4">
          <Tab value="changes">Changes</Tab>
          <Tab value="sql">SQL</Tab>
          <Tab value="plan">Plan</Tab>
        </TabList>
        <TabPanel value="changes">
          {first ? (
            <RunChanges run={run.id} parts={[first, ...others]} undoable={undoable} />
          ) : (
            <EmptyState title={whyNoRows(report)} />
          )}
        </TabPanel>
        <TabPanel value="sql">
          <Source run={run} text={sql} label="SQL" />
        </TabPanel>
        <TabPanel value="plan">
          {tab === "plan" && <Source run={run} text={JSON.stringify(plan, null, 2)} label="plan" />}
        </TabPanel>
      </Tabs>
    </Page>
  );
}
