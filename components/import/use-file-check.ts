import { useEffect, useState } from "react";
import { checkImport } from "@/app/[database]/tables/[table]/import/actions";
import { callAction } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import type { Outcome, Problem } from "@/server/kernel/refusal";
import type { ImportStep } from "@/server/plan/types";
import type { FileCheck } from "@/server/uploads/inspect";

export interface Checked {
  value?: FileCheck;
  problem?: Problem;
  loading: boolean;
  retry(): void;
}

/** Has the server read every line, and again whenever the step changes in a way that bears on them. */
export function useFileCheck(step: ImportStep | null): Checked {
  const { database, timeZone } = useConsole();
  const [round, setRound] = useState(0);
  const [last, setLast] = useState<{ question: string; outcome: Outcome<FileCheck> }>();
  const question = step && JSON.stringify([{ ...step, where: undefined, leaveOut: undefined }, timeZone, round]);

  useEffect(() => {
    if (!question) return;
    let wanted = true;
    // Actions cannot be aborted, so a run of quick edits should start only one.
    const timer = setTimeout(async () => {
      const outcome = await callAction(() => checkImport(database, JSON.parse(question)[0]));
      if (wanted) setLast({ question, outcome });
    }, 250);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [database, question]);

  const outcome = last?.question === question ? last?.outcome : undefined;
  return {
    value: outcome?.ok ? outcome.value : undefined,
    problem: outcome?.ok === false ? outcome.problem : undefined,
    loading: question !== null && !outcome,
    retry: () => setRound((count) => count + 1),
  };
}
