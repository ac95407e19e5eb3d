"use client";

import type { ReactElement } from "react";
import { FilterGroup } from "@/components/filter/filter-group";
import { Button } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Callout } from "@/components/ui/feedback/callout";
import type { Target } from "@/server/browse/describe-target";
import type { PlanPath } from "@/server/kernel/refusal";
import type { DeleteStep, Step } from "@/server/plan/types";
import { SetterList } from "./setter-list";
import { asUpdate, softDelete } from "./step-edits";
import { StepOrder } from "./step-order";
import { StepSql } from "./step-sql";

interface StepFieldsProps<T extends Step> {
  target: Target;
  step: T;
  onChange: (step: Step) => void;
}

function DeleteChoices({
  target: { table, whyNot, whyNotSet },
  step,
  onChange,
}: StepFieldsProps<DeleteStep>): ReactElement {
  const soft = whyNot.update ? undefined : softDelete(table, whyNotSet);
  return (
    <>
      {(table.referencedBy.length > 0 || step.dependents === "delete") && (
        <Checkbox
          label="First delete the rows that would block it"
          hint="Rows of other tables that point at these. The preview counts them, and undo brings them back."
          checked={step.dependents === "delete"}
          onCheckedChange={(on) => onChange({ ...step, dependents: on ? "delete" : undefined })}
        />
      )}
      {soft && (
        <Callout
          tone="accent"
          action={
            <Button size="sm" onClick={() => onChange(asUpdate(step, [soft]))}>
              Set {soft.column} instead
            </Button>
          }
        >
          {table.name} has a column for soft deletes, which keep the rows.
        </Callout>
      )}
    </>
  );
}

export function StepFields({
  path,
  showSql,
  brief,
  ...props
}: StepFieldsProps<Step> & { path: PlanPath; showSql: boolean; brief: boolean }): ReactElement {
  const { target, step, onChange } = props;
  const { table } = target;
  const where = step.where !== undefined && (
    <FilterGroup
      table={table}
      value={step.where}
      onChange={(next) => onChange({ ...step, where: next })}
      path={[...path, "where"]}
      lead="Where"
      everyRow
    />
  );
  if (step.action === "import") {
    return (
      <>
        <p className="wrap-anywhere text-muted">
          From {step.file}, in mode {step.mode}. To choose another file or map its columns, use the Import tab.
        </p>
        {where}
      </>
    );
  }
  const whyNot = target.whyNot[step.action];
  const pasted =
    step.as !== undefined || step.with !== undefined || (step.action === "update" && step.join !== undefined);
  return (
    <>
      {whyNot && <Callout tone="warning">{whyNot}</Callout>}
      {(showSql || pasted) && <StepSql step={step} onChange={onChange} path={path} />}
      <div className="flex flex-col gap-2">
        {where}
        <StepOrder table={table} step={step} onChange={onChange} path={path} />
      </div>
      {step.action === "update" ? (
        <SetterList
          target={target}
          set={step.set}
          onChange={(set) => onChange({ ...step, set })}
          path={[...path, "set"]}
          brief={brief}
        />
      ) : (
        <DeleteChoices {...props} step={step} />
      )}
    </>
  );
}
