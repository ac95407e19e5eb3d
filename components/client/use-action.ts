"use client";

import { useState } from "react";
import type { Outcome, Problem } from "@/server/kernel/refusal";
import { callAction } from "./api";

export interface ActionState {
  run: <T>(action: () => Promise<Outcome<T>>) => Promise<Outcome<T>>;
  busy: boolean;
  problem: Problem | null;
}

/** `callAction` with what a form shows meanwhile and afterwards. */
export function useAction(): ActionState {
  const [state, setState] = useState<Omit<ActionState, "run">>({ busy: false, problem: null });
  const run: ActionState["run"] = async (action) => {
    setState({ busy: true, problem: null });
    const outcome = await callAction(action);
    setState({ busy: false, problem: outcome.ok ? null : outcome.problem });
    return outcome;
  };
  return { ...state, run };
}
