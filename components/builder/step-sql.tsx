"use client";

import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { FieldProblem, useProblemAt } from "@/components/filter/plan-context";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Textarea } from "@/components/ui/controls/textarea";
import type { PlanPath } from "@/server/kernel/refusal";
import type { FilteredStep } from "./step-edits";

export const SQL_FIELDS: PlanPath = ["as", "with", "join"];

interface StepSqlProps {
  step: FilteredStep;
  onChange: (step: FilteredStep) => void;
  path: PlanPath;
}

/** The parts of a step that pasted SQL brings with it. */
export function StepSql({ step, onChange, path }: StepSqlProps): ReactElement {
  const { actor } = useConsole();
  const problem = useProblemAt(path, (rest) => !SQL_FIELDS.includes(rest[0] ?? ""));
  const text = (label: string, value: string, set: (text: string) => void): ReactElement => (
    <Field label={label}>
      <Textarea
        spellCheck={false}
        rows={Math.min(8, value.split("\n").length + 1)}
        readOnly={!actor.formulas}
        className="min-h-0 font-mono text-xs"
        value={value}
        onChange={(event) => set(event.target.value)}
      />
    </Field>
  );
  const action = (words: string, next: FilteredStep): ReactElement | null =>
    actor.formulas ? (
      <Button size="sm" onClick={() => onChange(next)}>
        {words}
      </Button>
    ) : null;
  const join = step.action === "update" ? step.join : undefined;

  return (
    <fieldset aria-label="SQL of the step" className="flex min-w-0 flex-col gap-2.5 rounded-lg border p-3">
      <Field label="Formulas call the row">
        <Input
          className="font-mono text-xs"
          placeholder={step.table}
          value={step.as ?? ""}
          onChange={(event) => onChange({ ...step, as: event.target.value || undefined })}
        />
      </Field>
      {step.with !== undefined && text("WITH", step.with, (queries) => onChange({ ...step, with: queries }))}
      {step.action === "update" && join && (
        <>
          {text("Joined to (FROM)", join.from, (from) => onChange({ ...step, join: { ...join, from } }))}
          {text("Joined on", join.on, (on) => onChange({ ...step, join: { ...join, on } }))}
        </>
      )}
      <FieldProblem problem={problem} />
      <div className="flex flex-wrap gap-2 empty:hidden">
        {step.with === undefined
          ? action("Add WITH queries", { ...step, with: "" })
          : action("Remove the WITH queries", { ...step, with: undefined })}
        {step.action === "update" &&
          (join
            ? action("Remove the join", { ...step, join: undefined })
            : action("Add a join", { ...step, join: { from: "", on: "" } }))}
      </div>
    </fieldset>
  );
}
