"use client";

import { useMemo, useState } from "react";
import type { Outcome, Problem } from "@/server/kernel/refusal";
import { callApi } from "../api";
import { type LiveQueryOptions, type Load, useLiveQuery } from "./use-live-query";
import { usePreviousWhile } from "./use-previous-while";

export interface QueryResult<T> {
  /** The result of this very request. */
  value?: T;
  /** The last good result, of this request or an earlier one. */
  latest?: T;
  problem?: Problem;
  loading: boolean;
  retry(): void;
}

/** `useLiveQuery` for an `Outcome`, taken apart for display. */
export function useOutcomeQuery<T>(
  load: Load<Outcome<T>> | null,
  options?: LiveQueryOptions<Outcome<T>>,
): QueryResult<T> {
  // Not by `refetch`, during which the old result would still pass for the current one.
  const [retries, setRetries] = useState(0);
  const attempt = useMemo((): typeof load => load && ((signal) => load(signal)), [load, retries]);
  const outcome = useLiveQuery(attempt, options);
  const value = outcome?.ok ? outcome.value : undefined;
  return {
    value,
    latest: usePreviousWhile(!outcome?.ok, value),
    problem: outcome?.ok === false ? outcome.problem : undefined,
    loading: load !== null && !outcome,
    retry: () => setRetries((count) => count + 1),
  };
}

/** GETs a route, or POSTs `body` to it, and again when either changes. A null `url` sends nothing. Memoise a large `body`. */
export function useApiQuery<T>(url: string | null, body?: unknown, delayMs = 0): QueryResult<T> {
  const json = useMemo(() => JSON.stringify(body), [body]);
  const load = useMemo(
    () => (url ? (signal: AbortSignal) => callApi<T>(url, { body: json && JSON.parse(json), signal }) : null),
    [url, json],
  );
  return useOutcomeQuery(load, { delayMs });
}
