"use client";

import { usePathname } from "next/navigation";
import { useCallback } from "react";
import type { Outcome } from "@/server/kernel/refusal";
import { paths } from "../paths";
import { useLiveQuery } from "./use-live-query";
import { usePreviousWhile } from "./use-previous-while";

export interface Status {
  /** Reviews that wait for this person. */
  inbox: number;
}

/** Not by `callApi`: an expired sign-in is no reason to interrupt someone who has asked for nothing. */
export async function readStatus(database: string): Promise<Outcome<Status>> {
  try {
    return await (await fetch(paths.api(database, "status"), { cache: "no-store" })).json();
  } catch {
    return { ok: false, problem: { code: "network", message: "Setwise does not answer." } };
  }
}

/** Read on each new page, whenever `stamp` changes, and now and then: often, while something is wrong. */
export function useStatus(database: string, stamp: unknown): Outcome<Status> | undefined {
  const path = usePathname();
  const load = useCallback(async () => (document.hidden ? null : readStatus(database)), [database, path, stamp]);
  const status = useLiveQuery(load, {
    pollMs: (last) => (last?.ok || last?.problem.code === "signed-out" ? 20_000 : 3000),
  });
  return usePreviousWhile(!status, status ?? undefined);
}
