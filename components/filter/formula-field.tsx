"use client";

import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { FormulaEditor } from "@/components/formula/formula-editor";
import type { Table } from "@/server/catalog/types";
import type { PlanPath } from "@/server/kernel/refusal";
import { FieldProblem, useProblemAt } from "./plan-context";

interface FormulaFieldProps {
  table: Table;
  value: string;
  onChange: (formula: string) => void;
  label: string;
  path: PlanPath;
}

/** Someone who may not write formulas can still read, and remove, one that came with a link. */
export function FormulaField({ path, ...editor }: FormulaFieldProps): ReactElement {
  const { actor } = useConsole();
  const problem = useProblemAt([...path, "formula"]);
  return (
    <div className="min-w-0 flex-[1_1_16rem]">
      {actor.formulas ? (
        <FormulaEditor {...editor} problem={problem ?? undefined} />
      ) : (
        <code className="wrap-anywhere block rounded-md border bg-subtle px-2.5 py-1.5 text-xs">{editor.value}</code>
      )}
      {!actor.formulas && <FieldProblem problem={problem} />}
    </div>
  );
}
