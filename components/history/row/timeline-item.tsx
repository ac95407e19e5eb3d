"use client";

import { Minus, Pencil, Plus, Undo2 } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { ButtonLink } from "@/components/ui/controls/button";
import { Card } from "@/components/ui/layout/card";
import { DataTable } from "@/components/ui/layout/table";
import { CellValue } from "@/components/values/cell-value";
import { Time } from "@/components/values/time";
import { ValueChange } from "@/components/values/value-change";
import type { TimelineEntry } from "@/server/audit/history/timeline";
import type { TableName } from "@/server/plan/types";
import { CAUSES, PAST } from "../run/run-changes";
import { isUnfinished } from "../run-status";
import { undoLink } from "../undo-link";

const ICONS = { insert: Plus, update: Pencil, delete: Minus };

export function TimelineItem({ entry, table }: { entry: TimelineEntry; table: TableName }): ReactElement {
  const { database, actor } = useConsole();
  const { run, action, cause, fields, newKey } = entry;
  const Icon = ICONS[action];
  const undoable = run && actor.role !== "viewer" && cause === "step" && !isUnfinished(run.status);
  const undo = undoable && undoLink(database, run.run, { rows: [entry.row] });
  return (
    <li className="relative pb-5 pl-9 before:absolute before:inset-y-0 before:left-3 before:border-l last:pb-0 last:before:hidden">
      <span className="absolute top-0 left-0 grid size-6 place-items-center rounded-full border bg-subtle text-muted">
        <Icon aria-hidden className="size-3" />
      </span>
      <div className="mb-2 flex flex-wrap items-start justify-between gap-2">
        <div className="wrap-anywhere min-w-0 grow basis-56 pt-0.5">
          <h3>
            <b className="font-medium">{run?.actor ?? "A run on a hidden table"}</b> {PAST[action]} it{CAUSES[cause]}
            {run && (
              <>
                {" in "}
                <Link prefetch={false} className="link" href={paths.run(database, run.run)}>
                  run {run.run}
                </Link>
                {run.undoes !== null && `, undoing run ${run.undoes}`}
              </>
            )}
            <span className="text-muted">
              {" · "}
              <Time value={entry.at} seconds />
            </span>
          </h3>
          {run && <p className="line-clamp-3 text-muted">{run.reason}</p>}
          {newKey && (
            <p className="text-muted">
              Its key became{" "}
              <Link prefetch={false} className="link" href={paths.row(database, table, newKey)}>
                {newKey.join(", ")}
              </Link>
              .
            </p>
          )}
        </div>
        {undo && (
          <ButtonLink size="sm" prefetch={false} href={undo}>
            <Undo2 />
            {action === "insert" ? "Take out this row" : "Put back this row"}
          </ButtonLink>
        )}
      </div>
      {fields.length > 0 && (
        <Card flush>
          <DataTable label={`Fields that were ${PAST[action]}`}>
            <tbody>
              {fields.map(({ column, before = null, after = null }) => (
                <tr key={column.name}>
                  <th scope="row" className="whitespace-nowrap font-normal text-muted sm:w-40">
                    {column.name}
                  </th>
                  <td>
                    {action === "update" ? (
                      <ValueChange before={before} after={after} column={column} />
                    ) : (
                      <CellValue value={action === "insert" ? after : before} column={column} />
                    )}
                  </td>
                </tr>
              ))}
            </tbody>
          </DataTable>
        </Card>
      )}
    </li>
  );
}
