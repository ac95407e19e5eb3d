"use client";

import { Eraser, Undo2 } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { ButtonLink } from "@/components/ui/controls/button";
import { Callout } from "@/components/ui/feedback/callout";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { formatCount, plural } from "@/components/ui/number";
import { Notices, OtherWrites } from "@/components/values/notices";
import { Time } from "@/components/values/time";
import type { RunSummary } from "@/server/audit/history/history";
import type { RunReport } from "@/server/audit/history/run-report";
import type { ShownRun } from "@/server/audit/shown-run";
import { undoLink } from "../undo-link";

export function UndoList({ undos }: { undos: RunSummary[] }): ReactElement | null {
  const { database } = useConsole();
  if (undos.length === 0) return null;
  return (
    <Callout icon={<Undo2 aria-hidden />}>
      <ul className="space-y-1">
        {undos.map((undo) => (
          <li key={undo.run}>
            <Link className="link" href={paths.run(database, undo.run)}>
              Run {undo.run}
            </Link>{" "}
            {undo.status === "done"
              ? `undid ${plural(undo.changed, "change")} of this run`
              : `is an undo of this run (${undo.status})`}
            {undo.undoneBy !== null && `, and has an undo of its own in run ${undo.undoneBy}`}.{" "}
            <span className="text-muted">
              {undo.actor}, <Time value={undo.at} relative />
            </span>
          </li>
        ))}
      </ul>
    </Callout>
  );
}

function howFar({ changed, skipped, total }: ShownRun): string {
  if (changed === 0) return "Nothing was changed.";
  const of = total === null ? "" : ` of ${formatCount(total)}`;
  return `It got through ${formatCount(changed + skipped)}${of} rows. The ${plural(changed, "change")} that it committed stay until they are undone.`;
}

function SeeDifferences({ run: { problem, work } }: { run: ShownRun }): ReactElement | null {
  const { database } = useConsole();
  if (problem?.code !== "differences" || work?.kind !== "undo") return null;
  const href = undoLink(database, work.run, work, { conflicts: work.onConflict, differences: "show" });
  return href ? (
    <ButtonLink size="sm" href={href}>
      See the differences
    </ButtonLink>
  ) : null;
}

/** Whatever about a run needs saying before its rows. */
export function RunNotes({ report }: { report: RunReport }): ReactElement {
  const { run, missing, journalled, removals } = report;
  // What a trigger was expected to do is of no interest once it is known what it did.
  const checked = run.notices.some(({ code }) => code === "checked");
  const noted = run.notices.filter(({ code }) => code !== "checked" && !(checked && /^trigger(-writes)?$/.test(code)));
  const lost =
    missing === journalled
      ? "The journal no longer holds this run’s values, so it cannot be undone"
      : `${plural(missing, "row")} of this run can no longer be shown or undone`;
  return (
    <>
      {run.status === "cancelled" && (
        <Callout title="This run was cancelled">{run.problem?.message ?? howFar(run)}</Callout>
      )}
      {run.status !== "cancelled" && (
        <ProblemMessage
          problem={run.problem}
          title={run.status === "failed" ? "This run failed" : "Why it stopped"}
          action={<SeeDifferences run={run} />}
        />
      )}
      <UndoList undos={report.undos} />
      {(missing > 0 || removals.length > 0) && (
        <Callout icon={<Eraser aria-hidden />} title={missing > 0 && lost}>
          {removals.map(({ entry, at, actor, summary }) => (
            <p key={entry}>
              {summary}{" "}
              <span className="text-muted">
                {actor ?? "Setwise"}, <Time value={at} />
              </span>
            </p>
          ))}
          {removals.length === 0 && "No retention or erasure is on record. Check the audit trail."}
        </Callout>
      )}
      <OtherWrites writes={run.otherWrites} />
      {noted.length > 0 && (
        <div>
          <p className="mb-1 text-muted text-xs">Noted when it ran</p>
          <Notices notices={noted} />
        </div>
      )}
    </>
  );
}
