"use client";

import { skipToken, useQuery } from "@tanstack/react-query";
import { useMemo } from "react";

/** Expected failures are part of `T`, as in an `Outcome`. It must not throw, nor resolve to undefined. */
export type Load<T> = (signal: AbortSignal) => Promise<T>;

export interface LiveQueryOptions<T> {
  /** The debounce: nothing is sent if `load` changes within this time. */
  delayMs?: number;
  /** How long after a result to load again. */
  pollMs?: (last: T | undefined) => number;
}

let lastId = 0;

/**
 * The result of this very `load`, or undefined until it comes. Memoise `load`: a new function aborts the one before it,
 * in the database too, and starts afresh. Null loads nothing.
 */
export function useLiveQuery<T>(
  load: Load<T> | null,
  { delayMs = 0, pollMs }: LiveQueryOptions<T> = {},
): T | undefined {
  // No key is used twice, so going back to an earlier plan cannot find its old result, and no large plan is hashed.
  const queryKey = useMemo(() => ["live", load && ++lastId], [load]);
  return useQuery<T>({
    queryKey,
    queryFn: load
      ? // The library aborts only a function that has read `signal`, so it is read before the delay.
        async ({ signal, client }) => {
          const first = client.getQueryData(queryKey) === undefined;
          if (first) await new Promise((resume) => setTimeout(resume, delayMs));
          signal.throwIfAborted();
          return load(signal);
        }
      : skipToken,
    refetchInterval: pollMs && (({ state }) => pollMs(state.data)),
    refetchIntervalInBackground: true,
  }).data;
}
