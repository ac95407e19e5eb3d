"use client";

import { AlertTriangle, Download } from "lucide-react";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { cn } from "@/components/ui/cn";
import { buttonClass } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { DataTable } from "@/components/ui/layout/table";
import { formatCount, plural } from "@/components/ui/number";
import type { ProblemReport as Report } from "@/server/files/check/problems";
import { encodePlan } from "@/server/plan/link/write-link";
import type { ImportStep } from "@/server/plan/types";
import type { EditStep } from "./use-import-step";

/** Why the file cannot be previewed as it is, or null if it can. */
export function whyBlocked(step: ImportStep, report: Report, answerable = false): string | null {
  if (step.mode === "sync" && report.namelessLines > 0) {
    return "Correct the file. A sync cannot leave out a line whose key is unreadable, since it would delete that line’s row.";
  }
  if (report.faultyLines === 0 || step.leaveOut === "problems") return null;
  return `${answerable ? "Answer the open questions, correct" : "Correct"} the file, or leave those lines out.`;
}

export function ProblemReport({
  step,
  report,
  edit,
}: {
  step: ImportStep;
  report: Report;
  edit: EditStep;
}): ReactElement {
  const { database } = useConsole();
  const { problems, faultyLines, unmatchedLines, first } = report;
  const choice = faultyLines > 0 ? "problems" : "unmatched";
  const blocked = whyBlocked(step, report) !== null;
  const heading = [
    ...(faultyLines > 0 ? [plural(faultyLines, "line has a problem", "lines have problems")] : []),
    ...(unmatchedLines > 0 ? [plural(unmatchedLines, "line matches no row", "lines match no row")] : []),
  ];
  return (
    <section aria-label="Problems" className="flex min-h-0 shrink-0 flex-col border-b">
      <div className="flex flex-wrap items-center gap-x-4 gap-y-2 bg-warning-soft px-4 py-2">
        <h2 className="flex min-w-0 grow items-center gap-2 font-semibold">
          <AlertTriangle aria-hidden className="shrink-0 text-warning" />
          {heading.join(" · ")}
        </h2>
        <Checkbox
          label="Leave these lines out"
          disabled={step.mode === "sync" && report.namelessLines > 0}
          checked={step.leaveOut === choice || step.leaveOut === "problems"}
          onCheckedChange={(on) => edit({ leaveOut: on ? choice : undefined })}
        />
        <a
          download
          className={buttonClass({ size: "sm" })}
          href={paths.api(database, "import/problems", { plan: encodePlan({ version: 1, steps: [step] }) })}
        >
          <Download aria-hidden /> Download as CSV
        </a>
      </div>
      {(step.leaveOut === undefined || blocked) && (
        <>
          <DataTable label="Problems by line" className={cn(blocked ? "max-h-[45dvh]" : "max-h-28")}>
            <thead>
              <tr>
                <th className="numeric w-16">Line</th>
                <th>Header</th>
                <th>Cell</th>
                <th>Problem</th>
              </tr>
            </thead>
            <tbody>
              {first.map(({ line, header, value, message }) => (
                <tr key={`${line} ${header} ${message}`}>
                  <td className="numeric">{line}</td>
                  <td className="max-w-40 truncate">{header}</td>
                  <td className="max-w-48 truncate font-mono text-xs" title={value ?? undefined}>
                    {value}
                  </td>
                  <td className="min-w-64 whitespace-normal">{message}</td>
                </tr>
              ))}
            </tbody>
          </DataTable>
          {problems > first.length && (
            <p className="border-t px-4 py-1.5 text-muted text-xs">
              The first {first.length} of {formatCount(problems)}. The download has them all.
            </p>
          )}
        </>
      )}
    </section>
  );
}
