"use client";

import { useQuery } from "@tanstack/react-query";
import type { TableSummary } from "@/server/browse/types";
import type { Table } from "@/server/catalog/types";
import type { Outcome, Problem } from "@/server/kernel/refusal";
import type { TableName } from "@/server/plan/types";
import { useCacheScope, useConsole } from "../console";
import { paths } from "../paths";
import { catalogQuery } from "./catalog-query";

/** An older result is still shown, but asked for again, so that a change of schema appears by itself. */
const FRESH_MS = 15_000;

function useCatalog<T>(route: string | null): Outcome<T> | undefined {
  const current = useConsole();
  const url = paths.api(current.database, route ?? "");
  const { data, isFetchedAfterMount } = useQuery({
    ...catalogQuery<T>(useCacheScope(current), url, FRESH_MS),
    enabled: route !== null,
    refetchOnWindowFocus: true,
    // A form that is open keeps its fields while a new time zone or sign-in has its table read again.
    placeholderData: (previous, query) => (query?.queryKey.at(-1) === url ? previous : undefined),
  });
  // A failure from before this component came is being tried again.
  return data?.ok || isFetchedAfterMount ? data : undefined;
}

/** A table's description. Both fields are missing while it loads. */
export function useTableInfo(name: TableName | null): { table?: Table; problem?: Problem } {
  const outcome = useCatalog<Table>(name && `table?${new URLSearchParams({ schema: name.schema, name: name.name })}`);
  if (!outcome) return {};
  return outcome.ok ? { table: outcome.value } : { problem: outcome.problem };
}

export function useTableList(): { tables?: TableSummary[]; problem?: Problem } {
  const outcome = useCatalog<TableSummary[]>("tables");
  if (!outcome) return {};
  return outcome.ok ? { tables: outcome.value } : { problem: outcome.problem };
}
