import { useEffect, useEffectEvent, useMemo, useRef, useState } from "react";
import { savePlanLink } from "@/app/[database]/tables/[table]/change/actions";
import { callAction } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { encodePlan, MAX_LINK_LENGTH } from "@/server/plan/link/write-link";
import type { Plan } from "@/server/plan/types";

const PAUSE_MS = 120;
const DRAFT_PAUSE_MS = 600;
/** No plan this long packs into a link, so there is no need to try. */
const SURELY_LONG = 200_000;

export const TRIAL_PREFIX = "try.";

interface PlanUrlOptions {
  plan: Plan;
  trials: [string, string][];
  /** The columns that are not audited. */
  secretNames: string[];
  write: (query: URLSearchParams) => void;
}

/** Keeps the address in step with the plan. Answers with what the person should know about that, if anything. */
export function usePlanUrl({ plan, trials, secretNames, write }: PlanUrlOptions): string | null {
  const { database } = useConsole();
  const [note, setNote] = useState<string | null>(null);
  const text = useMemo(() => JSON.stringify([plan, trials]), [plan, trials]);
  const opened = useRef<string | null>(text);

  const keep = useEffectEvent(async (signal: AbortSignal): Promise<void> => {
    const lower = text.toLowerCase();
    const secret = secretNames.some((name) => lower.includes(JSON.stringify(name).slice(1, -1).toLowerCase()));
    const tried =
      secret || JSON.stringify(trials).length > 500 ? [] : trials.map(([name, value]) => [TRIAL_PREFIX + name, value]);
    const packed = secret || text.length > SURELY_LONG ? null : encodePlan(plan);
    if (packed !== null && packed.length <= MAX_LINK_LENGTH) {
      setNote(null);
      return write(new URLSearchParams([["plan", packed], ...tried]));
    }
    await new Promise((resume) => setTimeout(resume, DRAFT_PAUSE_MS));
    if (signal.aborted) return;
    const link = await callAction(() => savePlanLink(database, plan));
    if (signal.aborted) return;
    if (!link.ok) return setNote(`The address still holds an earlier state of this plan. ${link.problem.message}`);
    const { key, value, withheld } = link.value;
    write(new URLSearchParams([[key, value], ...tried]));
    if (withheld)
      setNote("Values of columns that are not audited are stored nowhere, so a reload or a link leaves them blank.");
    else setNote(key === "draft" ? "This plan is too long for an address, so it is saved as a draft." : null);
  });

  useEffect(() => {
    if (text === opened.current) return;
    opened.current = null;
    const typing = new AbortController();
    const timer = setTimeout(() => keep(typing.signal), PAUSE_MS);
    return () => {
      clearTimeout(timer);
      typing.abort();
    };
  }, [text]);
  return note;
}
