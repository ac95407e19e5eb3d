"use client";

import { useEffect, useMemo, useState } from "react";
import type { Outcome, Problem } from "@/server/plan/refusal";
import { callApi } from "./api";

export interface Answer<T> {
  /** The answer to this very question. */
  value?: T;
  /** The last good answer, to this question or an earlier one. */
  latest?: T;
  problem?: Problem;
  loading: boolean;
  retry(): void;
}

/**
 * Posts a question to a route, and gives it up, in the database too, when the question changes. A null `url` asks
 * nothing. Memoise a large `body`.
 */
export function useAnswer<T>(url: string | null, body?: unknown, delayMs = 0): Answer<T> {
  const text = useMemo(() => JSON.stringify(body), [body]);
  const [round, setRound] = useState(0);
  const question = useMemo(() => ({ url, text, round }), [url, text, round]);
  const [last, setLast] = useState<{ question: object; outcome: Outcome<T>; latest?: T }>();

  useEffect(() => {
    const { url, text } = question;
    if (!url) return;
    const controller = new AbortController();
    const timer = setTimeout(async () => {
      const outcome = await callApi<T>(url, { body: text && JSON.parse(text), signal: controller.signal });
      if (controller.signal.aborted) return;
      setLast((before) => ({ question, outcome, latest: outcome.ok ? outcome.value : before?.latest }));
    }, delayMs);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [question, delayMs]);

  const outcome = last?.question === question ? last.outcome : undefined;
  return {
    value: outcome?.ok ? outcome.value : undefined,
    latest: last?.latest,
    problem: outcome?.ok === false ? outcome.problem : undefined,
    loading: url !== null && !outcome,
    retry: () => setRound((count) => count + 1),
  };
}
