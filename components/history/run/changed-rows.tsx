"use client";

import { ChevronsLeft, ChevronsRight, SearchX } from "lucide-react";
import { parseAsIndex, parseAsString, useQueryStates } from "nuqs";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { Button, IconButton } from "@/components/ui/controls/button";
import { SearchInput } from "@/components/ui/controls/input";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import { Spinner } from "@/components/ui/feedback/spinner";
import { Card } from "@/components/ui/layout/card";
import { Pager } from "@/components/ui/layout/pager";
import { DiffTable } from "@/components/values/diff-table";
import type { PartSummary } from "@/server/audit/history/run-report";
import type { Diff, DiffRow } from "@/server/diffs/types";
import type { UndoScope } from "../undo-link";

type SelectedRow = NonNullable<UndoScope["rows"]>[number];

export interface SelectedRows {
  rows: SelectedRow[];
  onChange: (rows: SelectedRow[]) => void;
}

const LIMIT = 25;

export const ROWS_IN_LINK = { search: parseAsString.withDefault(""), page: parseAsIndex.withDefault(0) };

/** The key under which an updated row is found today. */
function keyLeft(diff: Diff, row: DiffRow): DiffRow["key"] {
  return diff.key.map(
    ({ name }, index) =>
      row.after?.[diff.columns.findIndex((column) => column.name === name)] ?? row.key[index] ?? null,
  );
}

export function ChangedRows({
  run,
  part,
  selection,
}: {
  run: number;
  part: PartSummary;
  selection?: SelectedRows;
}): ReactElement {
  const { database } = useConsole();
  const [{ search, page }, setPlace] = useQueryStates(ROWS_IN_LINK);
  const offset = Math.max(0, page) * LIMIT;
  const request = { run, part: part.part, search, offset, limit: LIMIT };
  const {
    latest: diff,
    problem,
    loading,
    retry,
  } = useApiQuery<Diff>(paths.api(database, "journal/rows"), request, search ? 200 : 0);
  const turnTo = (row: number): void => void setPlace({ page: Math.floor(row / LIMIT) });

  const toSelectedRow = (row: DiffRow): SelectedRow => ({
    schema: part.journalledAs.schema,
    table: part.journalledAs.name,
    key: row.key.map(String),
  });
  const among = (rows: SelectedRow[], row: SelectedRow): boolean =>
    rows.some((other) => JSON.stringify(other) === JSON.stringify(row));
  const diffSelection = selection && {
    has: (row: DiffRow): boolean => among(selection.rows, toSelectedRow(row)),
    set: (rows: DiffRow[], selected: boolean): void =>
      selection.onChange([
        ...selection.rows.filter((row) => !among(rows.map(toSelectedRow), row)),
        ...(selected ? rows.map(toSelectedRow) : []),
      ]),
  };

  const pager = diff && diff.rows.length > 0 && (
    <div className="flex items-center gap-1">
      <Pager offset={diff.offset} limit={LIMIT} total={diff.total} onPage={turnTo} />
      <IconButton label="First page" variant="secondary" disabled={offset === 0} onClick={() => turnTo(0)}>
        <ChevronsLeft />
      </IconButton>
      <IconButton
        label="Last page"
        variant="secondary"
        disabled={offset + LIMIT >= diff.total}
        onClick={() => turnTo(diff.total - 1)}
      >
        <ChevronsRight />
      </IconButton>
    </div>
  );
  const tools = (
    <>
      {loading && diff && <Spinner label="Loading rows" />}
      <div className="w-56">
        <SearchInput
          label="Search keys and values"
          maxLength={1000}
          value={search}
          onChange={(event) => setPlace({ search: event.target.value, page: 0 })}
        />
      </div>
    </>
  );
  return (
    <Card flush title="Rows" actions={tools} footer={!problem && pager}>
      {problem ? (
        <ProblemMessage className="m-4" problem={problem} action={<Button onClick={retry}>Try again</Button>} />
      ) : !diff ? (
        <SkeletonRows rows={6} />
      ) : diff.rows.length > 0 ? (
        <DiffTable
          diff={{ ...diff, offset: 0, total: diff.rows.length }}
          selection={diffSelection}
          rowHref={part.exists ? (row) => paths.row(database, part.table, keyLeft(diff, row)) : undefined}
        />
      ) : (
        <EmptyState
          icon={<SearchX />}
          title="No rows here"
          action={(search || offset > 0) && <Button onClick={() => setPlace(null)}>Show all rows</Button>}
        >
          {search && "The search reads keys and values as they are stored, without labels or masked columns."}
        </EmptyState>
      )}
    </Card>
  );
}
