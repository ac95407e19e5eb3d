import { type QueryKey, queryOptions, type UseQueryOptions } from "@tanstack/react-query";
import type { Outcome } from "@/server/kernel/refusal";
import { callApi } from "../api";

/** A cached GET, for descriptions of the schema. Rows, counts and previews go through `useLiveQuery`. */
export function catalogQuery<T>(scope: QueryKey, url: string, freshMs: number): UseQueryOptions<Outcome<T>> {
  return queryOptions<Outcome<T>>({
    queryKey: [...scope, url],
    queryFn: () => callApi<T>(url),
    staleTime: ({ state }) => (state.data?.ok ? freshMs : 0),
    gcTime: Number.POSITIVE_INFINITY,
    // The same object while nothing differs spares every form that depends on it.
    structuralSharing: (old, fresh) => (JSON.stringify(old) === JSON.stringify(fresh) ? old : fresh),
  });
}
