"use client";

import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { Button } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import { DataTable } from "@/components/ui/layout/table";
import { formatCount, plural } from "@/components/ui/number";
import { CellValue } from "@/components/values/cell-value";
import { ValueChange } from "@/components/values/value-change";
import type { ColumnSummary } from "@/server/audit/history/column-summaries";

export interface SelectedColumns {
  names: string[];
  onChange: (names: string[]) => void;
}

function Pairs({ summary: { column, pairs, changed, counted } }: { summary: ColumnSummary }): ReactElement {
  if (column.withheld) return <CellValue value={null} column={column} />;
  const allDiffer = pairs[0]?.rows === 1 && changed > 1;
  return (
    <ul className="flex flex-wrap items-center gap-x-6 gap-y-1">
      {(allDiffer ? pairs.slice(0, 1) : pairs).map(({ before, after, rows }) => (
        <li key={JSON.stringify([before, after])} className="flex items-center gap-1.5 whitespace-nowrap">
          {allDiffer && <span className="text-muted">All differ, such as</span>}
          <ValueChange before={before} after={after} column={column} />
          {!allDiffer && <span className="text-muted text-xs tabular-nums">× {formatCount(rows)}</span>}
        </li>
      ))}
      {counted < changed && <li className="text-muted text-xs">in a sample of {plural(counted, "row")}</li>}
    </ul>
  );
}

export function ColumnSummaries({
  run,
  part,
  selection,
}: {
  run: number;
  part: number;
  selection?: SelectedColumns;
}): ReactElement {
  const { database } = useConsole();
  const { value, problem, retry } = useApiQuery<ColumnSummary[]>(paths.api(database, "journal/columns"), { run, part });
  if (problem)
    return <ProblemMessage className="m-4" problem={problem} action={<Button onClick={retry}>Try again</Button>} />;
  if (!value) return <SkeletonRows rows={2} />;
  const choosable = selection && value.some(({ undoAs }) => undoAs !== null) ? selection : undefined;
  return (
    <DataTable label="Summary of each column" className="max-h-80">
      <thead>
        <tr>
          {choosable && (
            <th className="w-0 pr-0">
              <span className="sr-only">Undo</span>
            </th>
          )}
          <th>Column</th>
          <th className="numeric">Rows changed</th>
          <th className="w-full">Commonest changes</th>
        </tr>
      </thead>
      <tbody>
        {value.map((summary) => {
          const { column, undoAs } = summary;
          return (
            <tr key={column.name}>
              {choosable && (
                <td className="py-0 pr-0">
                  {undoAs !== null && (
                    <Checkbox
                      aria-label={`Tick column ${column.name}`}
                      checked={choosable.names.includes(undoAs)}
                      onCheckedChange={(on) =>
                        choosable.onChange(
                          on ? [...choosable.names, undoAs] : choosable.names.filter((name) => name !== undoAs),
                        )
                      }
                    />
                  )}
                </td>
              )}
              <th scope="row" className="whitespace-nowrap">
                {column.name}
              </th>
              <td className="numeric">{formatCount(summary.changed)}</td>
              <td>
                <Pairs summary={summary} />
              </td>
            </tr>
          );
        })}
      </tbody>
    </DataTable>
  );
}
