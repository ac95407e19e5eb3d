"use client";

import { useEffect, useState } from "react";
import type { TableSummary } from "@/server/browse/types";
import type { Table } from "@/server/catalog/types";
import type { Outcome, Problem } from "@/server/kernel/refusal";
import type { TableName } from "@/server/plan/types";
import { callApi } from "./api";
import { useConsole } from "./console";
import { paths } from "./paths";

/** An older answer is still shown, but asked for again, so that a change of schema appears by itself. */
const FRESH_MS = 15_000;

const cache = new Map<string, { asked: number; answer: Promise<Outcome<unknown>>; known?: Outcome<unknown> }>();

function ask(url: string): Promise<Outcome<unknown>> {
  const cached = cache.get(url);
  if (cached && Date.now() - cached.asked < FRESH_MS) return cached.answer;
  const answer = callApi(url).then((outcome) => {
    // The same object while nothing differs spares every form that depends on it.
    const known = JSON.stringify(outcome) === JSON.stringify(cached?.known) ? (cached?.known ?? outcome) : outcome;
    if (known.ok) cache.set(url, { asked: Date.now(), answer, known });
    else cache.delete(url);
    return known;
  });
  cache.set(url, { asked: Date.now(), answer, known: cached?.known });
  return answer;
}

function useCached<T>(path: string | null): Outcome<T> | undefined {
  const { database } = useConsole();
  const url = path && paths.api(database, path);
  const [latest, setLatest] = useState<{ url: string; outcome: Outcome<unknown> }>();
  useEffect(() => {
    if (!url) return;
    let wanted = true;
    const refresh = (): void => void ask(url).then((outcome) => wanted && setLatest({ url, outcome }));
    refresh();
    window.addEventListener("focus", refresh);
    return () => {
      wanted = false;
      window.removeEventListener("focus", refresh);
    };
  }, [url]);
  if (!url) return undefined;
  return (latest?.url === url ? latest.outcome : cache.get(url)?.known) as Outcome<T> | undefined;
}

/** A table's description. Both fields are missing while it loads. */
export function useTableInfo(name: TableName | null): { table?: Table; problem?: Problem } {
  const outcome = useCached<Table>(name && `table?${new URLSearchParams({ schema: name.schema, name: name.name })}`);
  if (!outcome) return {};
  return outcome.ok ? { table: outcome.value } : { problem: outcome.problem };
}

export function useTableList(): { tables?: TableSummary[]; problem?: Problem } {
  const outcome = useCached<TableSummary[]>("tables");
  if (!outcome) return {};
  return outcome.ok ? { tables: outcome.value } : { problem: outcome.problem };
}
