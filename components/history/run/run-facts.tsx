"use client";

import Link from "next/link";
import type { ReactElement, ReactNode } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { Card } from "@/components/ui/layout/card";
import { formatCount, formatDuration, plural } from "@/components/ui/number";
import { tableName } from "@/components/values/table-name";
import { Time } from "@/components/values/time";
import type { ShownRun } from "@/server/audit/shown-run";

function Fact({ term, wide, children }: { term: string; wide?: boolean; children: ReactNode }): ReactElement {
  return (
    <div className={wide ? "w-full" : "min-w-0"}>
      <dt className="text-muted text-xs">{term}</dt>
      <dd className="wrap-anywhere mt-0.5">{children}</dd>
    </div>
  );
}

export function RunFacts({ run }: { run: ShownRun }): ReactElement {
  const { database } = useConsole();
  const link = (href: string, text: string): ReactElement => (
    <Link key={href} prefetch={false} className="link inline-block min-h-6" href={href}>
      {text}
    </Link>
  );
  const plan = run.work?.kind === "plan" ? run.work : null;
  const files = plan?.plan.steps.flatMap((step) => (step.action === "import" ? [step] : [])) ?? [];
  const checks = run.notices.filter(({ code }) => code === "checked");
  const differences = run.notices.reduce((sum, notice) => sum + (("rows" in notice && notice.rows) || 0), 0);
  const parameters = Object.entries(plan?.parameters ?? {});
  return (
    <Card>
      <dl className="flex flex-wrap gap-x-10 gap-y-3">
        <Fact term="Reason" wide>
          <span className="whitespace-pre-line font-medium">{run.reason}</span>
        </Fact>
        <Fact term="Who">
          {run.actorName}
          {run.via === "command" && <span className="text-muted">, on the command line</span>}
        </Fact>
        <Fact term="When">
          <Time value={run.startedAt ?? run.createdAt} seconds />
        </Fact>
        {run.tables.length > 0 && (
          <Fact term={run.tables.length === 1 ? "Table" : "Tables"}>
            <span className="flex flex-wrap gap-x-3">
              {run.tables.map((table) => link(paths.table(database, table), tableName(table)))}
            </span>
          </Fact>
        )}
        {run.status !== "running" && <Fact term="Changed">{plural(run.changed, "row")}</Fact>}
        {run.skipped > 0 && <Fact term="Skipped">{plural(run.skipped, "row")} no longer matched</Fact>}
        {run.conflicts > 0 && (
          <Fact term="Conflicts">
            {formatCount(run.conflicts)}
            {run.work?.kind === "undo" &&
              { stop: "", skip: " skipped", overwrite: ", with overwrite chosen" }[run.work.onConflict]}
          </Fact>
        )}
        {differences > 0 && (
          <Fact term="Differences">{plural(differences, "row")} not as before, which was accepted</Fact>
        )}
        {run.workedMs > 0 && run.status !== "running" && <Fact term="Took">{formatDuration(run.workedMs)}</Fact>}
        {run.options.batching && (
          <Fact term="Batches">
            {run.options.batching.targetMs
              ? `About ${formatDuration(run.options.batching.targetMs)}`
              : plural(run.options.batching.size, "row")}{" "}
            each
          </Fact>
        )}
        {run.undoes !== null && <Fact term="Undoes">{link(paths.run(database, run.undoes), `Run ${run.undoes}`)}</Fact>}
        {run.requestId !== null && (
          <Fact term="Review">{link(paths.review(database, run.requestId), `Request ${run.requestId}`)}</Fact>
        )}
        {plan?.recipe && (
          <Fact term="Recipe">
            {link(
              paths.recipe(database, plan.recipe.id),
              `${plan.plan.title ?? "Recipe"}, version ${plan.recipe.version}`,
            )}
          </Fact>
        )}
        {parameters.length > 0 && (
          <Fact term="Parameters">{parameters.map(([name, value]) => `${name} = ${value}`).join(", ")}</Fact>
        )}
        {checks.length > 0 && (
          <Fact term={run.options.batching ? "Checked before each batch committed" : "Checked before the commit"} wide>
            {checks.map(({ message }) => message).join(" ")}
          </Fact>
        )}
        {files.map((step) => (
          <Fact key={`${step.table}:${step.file}`} term="File" wide>
            {step.file} {step.sha256 && <code className="font-mono text-muted text-xs">SHA-256 {step.sha256}</code>}
          </Fact>
        ))}
      </dl>
    </Card>
  );
}
