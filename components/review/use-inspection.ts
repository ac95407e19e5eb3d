"use client";

import { useCallback, useState } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useLiveQuery } from "@/components/client/queries/use-live-query";
import { usePreviousWhile } from "@/components/client/queries/use-previous-while";
import type { Problem } from "@/server/kernel/refusal";
import type { Inspection } from "@/server/review/inspect";
import type { RequestView } from "@/server/review/view";

export interface LiveInspection {
  /** The last result for this revision. It stays on screen while another page loads. */
  inspection: Inspection | null;
  problem: Problem | null;
  loading: boolean;
  /** The diff whose pager was used last. All diffs share one offset, so the others stay on their first page. */
  paged: { id: string; inspection: Inspection } | null;
  onPage: (id: string, offset: number) => void;
  reload: () => void;
}

type Loaded = Pick<LiveInspection, "inspection" | "paged" | "problem"> & { subject: string };

interface PageRequest {
  subject: string;
  diff: string;
  offset: number;
  /** The first page of every diff, which stays beside the one that is paged. */
  first: Inspection | null;
}

/** What the request's stored work would do to the rows as they are now. */
export function useInspection(request: RequestView): LiveInspection {
  const { database } = useConsole();
  const { id, present, may, run } = request;
  const subject = `${present.revision}:${run?.id}`;
  const [page, setPage] = useState<PageRequest>({ subject, diff: "", offset: 0, first: null });

  const load = useCallback(
    async (signal: AbortSignal): Promise<Loaded> => {
      const offset = page.subject === subject ? page.offset : 0;
      const url = paths.api(database, "review", { id, revision: present.revision, offset });
      const outcome = await callApi<Inspection>(url, { body: {}, signal });
      if (!outcome.ok) return { subject, inspection: null, paged: null, problem: outcome.problem };
      const inspection = offset > 0 && page.first ? { ...page.first, drift: outcome.value.drift } : outcome.value;
      const paged = offset > 0 ? { id: page.diff, inspection: outcome.value } : null;
      return { subject, inspection, paged, problem: null };
    },
    [database, id, present.revision, subject, page],
  );
  const loaded = useLiveQuery(may.inspect ? load : null);
  const last = usePreviousWhile(!loaded, loaded);

  const shown = may.inspect && last?.subject === subject ? last : undefined;
  const inspection = shown?.inspection ?? null;
  return {
    inspection,
    paged: shown?.paged ?? null,
    problem: shown?.problem ?? null,
    loading: may.inspect && !loaded,
    onPage: (diff, offset) => setPage({ subject, diff, offset, first: inspection }),
    reload: () => setPage({ subject, diff: "", offset: 0, first: null }),
  };
}
