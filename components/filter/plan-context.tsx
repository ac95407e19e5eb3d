"use client";

import { createContext, type ReactElement, useContext } from "react";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import type { PlanPath, Problem } from "@/server/kernel/refusal";

interface PlanContextValue {
  problem: Problem | null;
  /** Missing where there is no plan to declare them in, as in the grid's filter. */
  parameters?: { names: string[]; declare: (name: string, type: string) => string };
}

export const PlanContext = createContext<PlanContextValue>({ problem: null });

/**
 * The problem, if it lies at or under `path`. `passOn` is given the rest of its path, and says whether an editor further
 * in shows it.
 */
export function useProblemAt(path: PlanPath, passOn?: (rest: PlanPath) => boolean): Problem | null {
  const { problem } = useContext(PlanContext);
  const at = problem?.path;
  if (!at || !path.every((part, index) => at[index] === part)) return null;
  return passOn?.(at.slice(path.length)) ? null : problem;
}

/** A nested filter shows its own problems, and so does the editor of a formula. */
export function isShownByChild(rest: PlanPath): boolean {
  return rest.at(-1) === "formula" || rest.slice(0, -1).some((part) => part === "where" || part === "when");
}

/** A field's problem, without the parser's note of where in the plan it is. */
export function FieldProblem({ problem }: { problem: Problem | null }): ReactElement | null {
  const shown = problem && { ...problem, message: problem.message.replace(/ \(at [\w[\].]+\)$/, "") };
  return <ProblemMessage inline problem={shown} className="basis-full" />;
}
