import { useCallback, useEffect, useMemo, useRef, useState } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { readStatus } from "@/components/client/use-status";
import type { Explanation, Preview } from "@/server/engine/types";
import { isPassingTrouble, type Problem } from "@/server/kernel/refusal";
import type { Work } from "@/server/plan/work";
import type { Verdict } from "@/server/policy/judge";

export const PAGE_SIZE = 25;
const TYPING_PAUSE_MS = 150;
const OUTAGE_PAUSE_MS = 3000;

interface Answer {
  preview: Preview;
  verdict: Verdict;
}

/** `unrehearsed`: only a rehearsal can tell, and nobody has asked for one. */
export type Phase = "incomplete" | "explaining" | "counting" | "unrehearsed" | "rehearsing" | "ready" | "failed";

interface State {
  /** The work that this is about. */
  text: string | null;
  phase: Phase;
  explanation?: Explanation;
  answer?: Answer;
  problem?: Problem;
}

export interface LivePreview extends Omit<State, "text"> {
  /** Changes whenever the work does. */
  text: string | null;
  rehearse: () => void;
  /** Asks again from the start, which also stops a rehearsal. */
  restart: () => void;
  /** Asks again in the way that the last answer was had. */
  refresh: () => void;
  /** Has the next preview open at this row, not at the first. */
  stayAt: (offset: number) => void;
  /** Turns the page of one diff, or one list of conflicts. */
  turn: (step: number, list: "diffs" | "conflicts", index: number, offset: number) => void;
}

/** Follows `work`. Until the phase is `ready`, the answer is that of earlier work, kept so that the page stays still. */
export function usePreview(work: Work | null): LivePreview {
  const { database } = useConsole();
  const text = useMemo(() => work && JSON.stringify(work), [work]);
  const [state, setState] = useState<State>({ text: null, phase: "incomplete" });
  const flight = useRef<AbortController>(null);

  const nextOffset = useRef(0);

  const takeOff = useCallback((): AbortSignal => {
    flight.current?.abort();
    flight.current = new AbortController();
    return flight.current.signal;
  }, []);

  const load = useCallback(
    async (rehearse: boolean): Promise<void> => {
      if (text === null) return;
      const signal = takeOff();
      const offset = nextOffset.current;
      nextOffset.current = 0;
      const asked = JSON.parse(text) as Work;
      setState((old) => ({ ...old, text, phase: rehearse ? "rehearsing" : "explaining", problem: undefined }));
      const explained = await callApi<Explanation>(paths.api(database, "explain"), { body: { work: asked }, signal });
      if (signal.aborted) return;
      if (!explained.ok) return setState({ text, phase: "failed", problem: explained.problem });
      const explanation = explained.value;
      // A rehearsal takes locks and fires triggers, so no keystroke starts one. An undo is not typed.
      if (explanation.needsRehearsal && !rehearse && asked.kind !== "undo") {
        return setState({ text, phase: "unrehearsed", explanation });
      }
      const phase = rehearse || explanation.needsRehearsal ? "rehearsing" : "counting";
      setState((old) => ({ ...old, phase, explanation }));
      const body = { work: asked, rehearse, offset, limit: PAGE_SIZE };
      const answered = await callApi<Answer>(paths.api(database, "preview"), { body, signal });
      if (signal.aborted) return;
      if (answered.ok) setState({ text, phase: "ready", explanation, answer: answered.value });
      else setState({ text, phase: "failed", explanation, problem: answered.problem });
    },
    [database, text, takeOff],
  );

  useEffect(() => {
    if (text === null) return setState({ text, phase: "incomplete" });
    const timer = setTimeout(() => load(false), TYPING_PAUSE_MS);
    return () => {
      clearTimeout(timer);
      flight.current?.abort();
      setState((old) => ({ ...old, text: null }));
    };
  }, [text, load]);

  // The message stays up during an outage, and gives way to the preview once the database answers again.
  const outage =
    state.problem !== undefined &&
    (isPassingTrouble(state.problem) || ["network", "unavailable"].includes(state.problem.code));
  useEffect(() => {
    if (!outage) return;
    let wanted = true;
    const timer = setInterval(async () => {
      if ((await readStatus(database)).ok && wanted) void load(false);
    }, OUTAGE_PAUSE_MS);
    return () => {
      wanted = false;
      clearInterval(timer);
    };
  }, [outage, database, load]);

  const turn: LivePreview["turn"] = async (step, list, index, offset) => {
    const shown = state.answer?.preview;
    if (!shown || state.text !== text || state.phase !== "ready") return;
    const signal = takeOff();
    const body = { work, rehearse: shown.rehearsed, offset, limit: PAGE_SIZE };
    const answered = await callApi<Answer>(paths.api(database, "preview"), { body, signal });
    if (signal.aborted) return;
    if (!answered.ok) return setState({ ...state, phase: "failed", answer: undefined, problem: answered.problem });
    const { preview, verdict } = answered.value;
    const page = preview.steps[step]?.[list][index];
    const pages = shown.steps[step];
    // Pages of two different sets of rows must not stand side by side.
    if (!page || !pages || preview.fingerprint !== shown.fingerprint) return load(shown.rehearsed);
    const turned = { ...pages, [list]: pages[list].map((other, at) => (at === index ? page : other)) };
    setState({ ...state, answer: { verdict, preview: { ...shown, steps: shown.steps.with(step, turned) } } });
  };

  const waiting: State =
    text === null ? { text, phase: "incomplete" } : { ...state, text, phase: "explaining", problem: undefined };
  return {
    ...(state.text === text ? state : waiting),
    rehearse: () => void load(true),
    restart: () => void load(false),
    refresh: () => void load(state.answer?.preview.rehearsed ?? false),
    stayAt: (offset) => {
      nextOffset.current = offset;
    },
    turn,
  };
}
