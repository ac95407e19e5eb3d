"use client";

import { History } from "lucide-react";
import { type ReactElement, useMemo } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { shortType, TypeIcon } from "@/components/editors/type-icon";
import { ButtonLink } from "@/components/ui/controls/button";
import { CopyButton } from "@/components/ui/controls/copy-button";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import { Dialog } from "@/components/ui/overlays/dialog";
import type { GridRow, RowsPage, RowsRequest, WholeRow } from "@/server/browse/types";
import type { Table } from "@/server/catalog/types";
import { ChangeButton } from "./change-button";
import { ChildLinks } from "./child-links";
import { FieldValue } from "./field-value";
import { matchingAll } from "./row-filters";

export interface OpenRow {
  request: RowsRequest;
  page: RowsPage;
  index: number;
}

/** Without a key a row is found by its place, which another row may have taken since. */
function isSameRow(page: RowsPage, seen: GridRow, whole: WholeRow): boolean {
  return page.columns.every(({ name }, index) => {
    const now = whole.cells[whole.columns.findIndex((column) => column.name === name)];
    const then = seen.cells[index];
    return seen.clipped.includes(index) ? now?.startsWith(then ?? "") : now === then;
  });
}

function Fields({ table, row }: { table: Table; row: WholeRow }): ReactElement {
  const known = new Map(table.columns.map((column) => [column.name, column]));
  return (
    <dl className="divide-y border-y">
      {row.columns.map((shown, index) => {
        const column = known.get(shown.name);
        const value = row.cells[index] ?? null;
        const clipped = row.clipped.includes(index);
        return (
          <div key={shown.name} className="group grid gap-x-4 gap-y-1 py-2 sm:grid-cols-[10rem_minmax(0,1fr)]">
            <dt title={column?.comment ?? undefined} className="min-w-0">
              <span className="wrap-anywhere flex items-center gap-1.5 font-medium">
                {column && <TypeIcon column={column} table={table} />}
                {shown.name}
              </span>
              <span className="block truncate pl-5 font-mono text-[11px] text-muted leading-4">
                {column ? shortType(column) : shown.type}
              </span>
            </dt>
            <dd className="flex min-w-0 items-start gap-1">
              <div className="wrap-anywhere min-w-0 flex-1">
                <FieldValue value={value} column={shown} clipped={clipped} />
              </div>
              {value && !clipped && (
                <CopyButton
                  label={`Copy ${shown.name}`}
                  text={value}
                  className="opacity-0 pointer-coarse:opacity-100 focus:opacity-100 group-hover:opacity-100"
                />
              )}
            </dd>
          </div>
        );
      })}
    </dl>
  );
}

interface RowPanelProps {
  table: Table;
  open: OpenRow;
  changeable: boolean;
  onClose: () => void;
}

/** One row with its whole values, and the ways on from it. */
export function RowPanel({ table, open, changeable, onClose }: RowPanelProps): ReactElement {
  const { database } = useConsole();
  const { request, page, index } = open;
  const seen = page.rows[index];
  const key = seen?.key;
  const body = useMemo(() => {
    const { table, timeZone, filter, search, sort } = request;
    return key ? { table, timeZone, at: key } : { table, timeZone, filter, search, sort, at: page.offset + index };
  }, [request, key, page.offset, index]);
  const { value: row, problem, loading } = useApiQuery<WholeRow>(paths.api(database, "row"), body);
  const moved = row && seen && !key && !isSameRow(page, seen, row);
  const label = seen?.cells[page.columns.findIndex((column) => column.name === table.displayColumn)];
  const which = key ? table.key.map((name, at) => `${name} ${key[at]}`).join(", ") : `row ${page.offset + index + 1}`;

  return (
    <Dialog
      size="sheet"
      open
      onOpenChange={onClose}
      title={label || table.name}
      description={label ? `${table.name}, ${which}` : which}
    >
      <div className="flex flex-col gap-4">
        {key && (
          <div className="flex flex-wrap gap-2">
            {changeable && (
              <ChangeButton table={table} where={matchingAll(table.key, key)}>
                Change this row
              </ChangeButton>
            )}
            <ButtonLink href={paths.row(database, table, key)}>
              <History aria-hidden />
              Timeline
            </ButtonLink>
          </div>
        )}
        {loading && <SkeletonRows rows={8} />}
        <ProblemMessage
          problem={
            moved ? { code: "row-gone", message: "The rows have moved since they were read. Reload them." } : problem
          }
        />
        {row && !moved && (
          <>
            <Fields table={table} row={row} />
            <ChildLinks table={table} row={row} />
          </>
        )}
      </div>
    </Dialog>
  );
}
