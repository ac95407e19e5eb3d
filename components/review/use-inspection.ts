"use client";

import { useEffect, useState } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import type { Problem } from "@/server/kernel/refusal";
import type { Inspection } from "@/server/review/inspect";
import type { RequestView } from "@/server/review/view";

export interface LiveRows {
  /** The last answer for this revision. It stays on screen while another page loads. */
  inspection: Inspection | null;
  problem: Problem | null;
  loading: boolean;
  /** The diff whose pager was used last. All diffs share one offset, so the others stay on their first page. */
  paged: { id: string; inspection: Inspection } | null;
  onPage: (id: string, offset: number) => void;
  reload: () => void;
}

/** What the request's stored work would do to the rows as they are now. */
export function useInspection(request: RequestView): LiveRows {
  const { database } = useConsole();
  const { id, present, may, run } = request;
  const [asked, setAsked] = useState({ diff: "", offset: 0, subject: "" });
  const subject = `${present.revision}:${run?.id}`;
  const [answer, setAnswer] = useState<
    Pick<LiveRows, "inspection" | "paged" | "problem"> & { subject: string; asked: unknown }
  >();

  useEffect(() => {
    if (!may.inspect) return;
    const stop = new AbortController();
    const offset = asked.subject === subject ? asked.offset : 0;
    const url = paths.api(database, "review", { id, revision: present.revision, offset });
    void callApi<Inspection>(url, { body: {}, signal: stop.signal }).then((outcome) => {
      if (stop.signal.aborted) return;
      setAnswer((last) => {
        if (!outcome.ok) return { subject, asked, inspection: null, paged: null, problem: outcome.problem };
        const first =
          offset > 0 && last?.inspection ? { ...last.inspection, drift: outcome.value.drift } : outcome.value;
        const paged = offset > 0 ? { id: asked.diff, inspection: outcome.value } : null;
        return { subject, asked, inspection: first, paged, problem: null };
      });
    });
    return () => stop.abort();
  }, [database, id, present.revision, may.inspect, subject, asked]);

  const current = may.inspect && answer?.subject === subject ? answer : undefined;
  return {
    inspection: current?.inspection ?? null,
    paged: current?.paged ?? null,
    problem: current?.problem ?? null,
    loading: may.inspect && current?.asked !== asked,
    onPage: (diff, offset) => setAsked({ diff, offset, subject }),
    reload: () => setAsked({ diff: "", offset: 0, subject }),
  };
}
