import { useCallback, useMemo, useRef, useState } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { type Load, useLiveQuery } from "@/components/client/queries/use-live-query";
import { usePreviousWhile } from "@/components/client/queries/use-previous-while";
import { readStatus } from "@/components/client/queries/use-status";
import type { Explanation, Preview } from "@/server/engine/types";
import { hasCode, isPassingTrouble, type Outcome, type Problem } from "@/server/kernel/refusal";
import type { Work } from "@/server/plan/work";
import type { Verdict } from "@/server/policy/judge";

export const PAGE_SIZE = 25;
const TYPING_PAUSE_MS = 150;
const OUTAGE_PAUSE_MS = 3000;

interface PreviewResult {
  preview: Preview;
  verdict: Verdict;
}

/** `unrehearsed`: only a rehearsal can tell, and nobody has asked for one. */
export type Phase = "incomplete" | "explaining" | "counting" | "unrehearsed" | "rehearsing" | "ready" | "failed";

/** One pass from the explanation to the preview. Each is a new object, and nothing loaded for one serves another. */
interface Attempt {
  json: string | null;
  rehearse: boolean;
  delayMs: number;
}

interface PageTurn {
  /** The explanation that it follows. The next attempt has another, even of the same work. */
  after: Explanation;
  /** Stays on screen until the page comes. */
  from: Outcome<PreviewResult>;
  load: Load<Outcome<PreviewResult>>;
}

export interface LivePreview {
  /** The work as JSON. */
  json: string | null;
  phase: Phase;
  explanation?: Explanation;
  result?: PreviewResult;
  problem?: Problem;
  rehearse: () => void;
  /** Asks again from the start, which also stops a rehearsal. */
  restart: () => void;
  /** Asks again in the way that the last result was had. */
  refresh: () => void;
  /** Has the next preview open at this row, not at the first. */
  stayAt: (offset: number) => void;
  /** Turns the page of one diff, or one list of conflicts or differences. */
  turnPage: (step: number, list: "diffs" | "conflicts" | "differences", index: number, offset: number) => void;
}

/** The message stays up during an outage, and gives way to the preview once the database answers again. */
function useRestartAfterOutage(problem: Problem | undefined, restart: () => void): void {
  const { database } = useConsole();
  const outage = problem && (isPassingTrouble(problem) || hasCode(problem, "network", "unavailable"));
  const check = useCallback(
    async (signal: AbortSignal) => {
      const status = await readStatus(database);
      if (status.ok && !signal.aborted) restart();
      return status;
    },
    [database, restart],
  );
  useLiveQuery(outage ? check : null, { delayMs: OUTAGE_PAUSE_MS, pollMs: () => OUTAGE_PAUSE_MS });
}

/** Follows `work`. Until the phase is `ready`, the result is that of earlier work, kept so that the page stays still. */
export function usePreview(work: Work | null, rehearse = false): LivePreview {
  const { database } = useConsole();
  const json = useMemo(() => work && JSON.stringify(work), [work]);
  const typed = useMemo((): Attempt => ({ json, rehearse, delayMs: TYPING_PAUSE_MS }), [json, rehearse]);
  // What a button asks for lapses with the next edit, even if that is taken back.
  const [clicked, setClicked] = useState<Attempt & { after: Attempt }>();
  const attempt = clicked?.after === typed ? clicked : typed;
  const start = useCallback(
    (rehearse: boolean) => setClicked({ ...typed, rehearse, delayMs: 0, after: typed }),
    [typed],
  );
  const restart = useCallback(() => start(false), [start]);
  const nextOffset = useRef(0);

  const explain = useCallback(
    async (signal: AbortSignal) => {
      const { rehearse } = attempt;
      const body = { work: JSON.parse(attempt.json ?? "") as Work, rehearse, offset: nextOffset.current };
      nextOffset.current = 0;
      const url = paths.api(database, "explain");
      return { outcome: await callApi<Explanation>(url, { body: { work: body.work }, signal }), body };
    },
    [database, attempt],
  );
  const explained = useLiveQuery(json === null ? null : explain, { delayMs: attempt.delayMs });
  const explanation = explained?.outcome.ok ? explained.outcome.value : undefined;
  const rehearses = attempt.rehearse || explanation?.needsRehearsal;
  // A rehearsal takes locks and fires triggers, so no keystroke starts one. An undo is not typed.
  const unrehearsed = explanation?.needsRehearsal && !attempt.rehearse && work?.kind !== "undo";

  const loadPreview = useCallback(
    (signal: AbortSignal, page?: { rehearse: boolean; offset: number }) =>
      callApi<PreviewResult>(paths.api(database, "preview"), {
        body: { ...explained?.body, ...page, limit: PAGE_SIZE },
        signal,
      }),
    [database, explained],
  );
  const [lastTurn, setLastTurn] = useState<PageTurn>();
  const turn = lastTurn?.after === explanation ? lastTurn : undefined;
  const outcome = useLiveQuery(explanation && !unrehearsed ? (turn?.load ?? loadPreview) : null) ?? turn?.from;
  const current = outcome?.ok ? outcome.value : undefined;
  const problem = [explained?.outcome, outcome].find((each) => each?.ok === false)?.problem;
  useRestartAfterOutage(problem, restart);

  const turnPage: LivePreview["turnPage"] = (step, list, index, offset) => {
    if (!explanation || !outcome?.ok) return;
    const shown = outcome.value.preview;
    const load: PageTurn["load"] = async (signal) => {
      const loaded = await loadPreview(signal, { rehearse: shown.rehearsed, offset });
      if (!loaded.ok || signal.aborted) return loaded;
      const { preview, verdict } = loaded.value;
      const page = preview.steps[step]?.[list][index];
      const pages = shown.steps[step];
      // Pages of two different sets of rows must not stand side by side.
      if (!page || !pages || preview.fingerprint !== shown.fingerprint) {
        start(shown.rehearsed);
        return outcome;
      }
      const turned = { ...pages, [list]: pages[list].map((other, at) => (at === index ? page : other)) };
      return { ok: true, value: { verdict, preview: { ...shown, steps: shown.steps.with(step, turned) } } };
    };
    setLastTurn({ after: explanation, from: outcome, load });
  };

  const settled: Phase | undefined =
    json === null ? "incomplete" : problem ? "failed" : unrehearsed ? "unrehearsed" : current && "ready";
  const result = usePreviousWhile(!settled, current);
  return {
    json,
    phase: settled ?? (rehearses ? "rehearsing" : explanation ? "counting" : "explaining"),
    explanation: usePreviousWhile(!settled && !explained, explanation),
    result,
    problem,
    rehearse: () => start(true),
    restart,
    refresh: () => start(result?.preview.rehearsed ?? false),
    stayAt: (offset) => {
      nextOffset.current = offset;
    },
    turnPage,
  };
}
