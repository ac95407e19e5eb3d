"use client";

import { useCallback } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useLiveQuery } from "@/components/client/queries/use-live-query";
import type { Batching } from "@/server/db/types/run";
import type { Problem } from "@/server/kernel/refusal";

const DELAY_MS = 200;

/** Why the work, given as JSON, would be refused in these batches. The run checks again, so no other trouble matters. */
export function useBatchRefusal(json: string | null, batching: Batching | undefined): Problem | null {
  const { database } = useConsole();
  const { size, targetMs } = batching ?? {};
  const check = useCallback(
    (signal: AbortSignal) =>
      callApi<true>(paths.api(database, "batchable"), {
        body: { work: JSON.parse(json ?? ""), batching: { size, targetMs } },
        signal,
      }),
    [database, json, size, targetMs],
  );
  const outcome = useLiveQuery(json !== null && size ? check : null, { delayMs: DELAY_MS });
  return outcome?.ok === false && outcome.problem.code === "not-batchable" ? outcome.problem : null;
}
