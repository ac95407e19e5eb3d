"use client";

import { Terminal, Undo2 } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { Badge } from "@/components/ui/feedback/badge";
import { DataTable } from "@/components/ui/layout/table";
import { formatCount, formatDuration } from "@/components/ui/number";
import { tableName } from "@/components/values/table-name";
import { Time } from "@/components/values/time";
import type { RunSummary } from "@/server/audit/history/history";
import { RunStatusBadge } from "./run-status";

export function RunList({ runs }: { runs: RunSummary[] }): ReactElement {
  const { database } = useConsole();
  return (
    <DataTable label="Runs">
      <thead>
        <tr>
          <th className="numeric max-md:hidden">Run</th>
          <th className="w-full">Reason and change</th>
          <th className="max-xl:hidden">Table</th>
          <th className="max-md:hidden">Status</th>
          <th className="numeric">Rows</th>
          <th className="numeric max-xl:hidden">Took</th>
          <th className="max-md:hidden">Who and when</th>
        </tr>
      </thead>
      <tbody>
        {runs.map((run) => (
          <tr key={run.run} className="relative">
            <td className="numeric text-muted max-md:hidden">{run.run}</td>
            <td className="max-w-0 py-2">
              <div className="flex items-center gap-2">
                <Link
                  prefetch={false}
                  href={paths.run(database, run.run)}
                  className="truncate font-medium after:absolute after:inset-0"
                >
                  {run.reason.trim() || `Run ${run.run}`}
                </Link>
                {run.undone !== null && (
                  <Badge>
                    <Undo2 aria-hidden />
                    {run.undone === "partly" ? "Partly undone" : "Undone"} by run {run.undoneBy}
                  </Badge>
                )}
              </div>
              <div className="truncate text-muted text-xs">{run.summary}</div>
              <div className="mt-1 flex items-center gap-2 text-muted text-xs md:hidden">
                <RunStatusBadge status={run.status} />
                <span className="truncate">{run.actor}</span>
                <Time value={run.at} relative />
              </div>
            </td>
            <td className="max-xl:hidden">
              <div className="max-w-40 truncate">{run.tables.map(tableName).join(", ")}</div>
            </td>
            <td className="max-md:hidden">
              <RunStatusBadge status={run.status} />
            </td>
            <td className="numeric">{formatCount(run.changed)}</td>
            <td className="numeric whitespace-nowrap text-muted max-xl:hidden">
              {run.workedMs > 0 ? formatDuration(run.workedMs) : "–"}
            </td>
            <td className="max-md:hidden">
              <div className="flex max-w-44 items-center gap-1">
                <span className="truncate">{run.actor}</span>
                {run.via === "command" && (
                  <Terminal role="img" aria-label="on the command line" className="size-3.5 text-muted" />
                )}
              </div>
              <Time value={run.at} relative className="text-muted text-xs" />
            </td>
          </tr>
        ))}
      </tbody>
    </DataTable>
  );
}
