"use client";

import { useRouter } from "next/navigation";
import { useMemo } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { type QueryResult, useApiQuery } from "@/components/client/queries/use-api-query";
import type { RowSelection, RowsPage, RowsRequest } from "@/server/browse/types";
import type { Table } from "@/server/catalog/types";
import type { GridState } from "./use-grid-state";

export interface Rows extends QueryResult<RowsPage> {
  request: RowsRequest;
  total?: RowsPage["total"];
  /** The count was given up, so the estimate stays. */
  uncounted: boolean;
}

/** The page of rows comes first. Their count follows, once for a selection however it is paged or sorted. */
export function useRows({ schema, name }: Table, state: GridState): Rows {
  const { database, timeZone } = useConsole();
  const router = useRouter();
  const { filter, search, sort, columns, offset, size, usable, typing } = state;
  const selection = useMemo(
    (): RowSelection => ({ table: { schema, name }, filter, search, timeZone }),
    [schema, name, filter, search, timeZone],
  );
  const request = useMemo(
    () => ({ ...selection, sort, columns, offset, limit: size }),
    [selection, sort, columns, offset, size],
  );
  const rows = useApiQuery<RowsPage>(usable ? paths.api(database, "rows") : null, request, typing ? 250 : 0);
  const wanted = usable && rows.latest && !rows.latest.total.exact;
  const count = useApiQuery<number>(wanted ? paths.api(database, "row-count") : null, selection, typing ? 400 : 0);

  const known = rows.latest?.total;
  return {
    ...rows,
    request,
    total: count.value === undefined || known?.exact ? known : { rows: count.value, exact: true },
    uncounted: count.problem !== undefined,
    retry: () => {
      rows.retry();
      count.retry();
      // The table itself may have changed too.
      router.refresh();
    },
  };
}
