"use client";

import { usePathname } from "next/navigation";
import { useEffect, useState } from "react";
import type { Outcome } from "@/server/kernel/refusal";
import { paths } from "./paths";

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
  const [status, setStatus] = useState<Outcome<Status>>();

  useEffect(() => {
    let wanted = true;
    let timer: ReturnType<typeof setTimeout>;
    const read = async (): Promise<void> => {
      const outcome = document.hidden ? undefined : await readStatus(database);
      if (!wanted) return;
      if (outcome) setStatus(outcome);
      timer = setTimeout(read, outcome?.ok || outcome?.problem.code === "signed-out" ? 20_000 : 3000);
    };
    void read();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [database, path, stamp]);
  return status;
}
