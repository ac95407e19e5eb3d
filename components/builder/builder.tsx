"use client";

import { type ReactElement, useMemo, useState } from "react";
import { useFieldArray, useForm, useWatch } from "react-hook-form";
import { PlanContext } from "@/components/filter/plan-context";
import { countsText, verbOf } from "@/components/preview/run-wording";
import { WorkPanel } from "@/components/preview/work-panel";
import { Callout } from "@/components/ui/feedback/callout";
import type { Target } from "@/server/browse/describe-target";
import type { Preview } from "@/server/engine/types";
import type { Problem } from "@/server/kernel/refusal";
import { planGaps } from "@/server/plan/gaps";
import type { Step } from "@/server/plan/types";
import { AddStep } from "./add-step";
import {
  type BuilderFields,
  type BuilderForm,
  finishPlan,
  freeName,
  newStep,
  toPlan,
  toWork,
  trialValues,
  usedParameters,
} from "./form-model";
import { MatchingRows } from "./matching-rows";
import { ParameterRow } from "./parameter-row";
import { PlanToolbar } from "./plan-toolbar";
import { StepCard } from "./step-card";
import { leaveOut, renameParameter } from "./step-edits";
import { usePlanUrl } from "./use-plan-url";

interface BuilderProps {
  opening: BuilderForm;
  target: Target;
  secretNames: string[];
  writeUrl: (query: URLSearchParams) => void;
}

export function Builder({ opening, target, secretNames, writeUrl }: BuilderProps): ReactElement {
  const form = useForm<BuilderFields>({ defaultValues: opening });
  const { control } = form;
  const steps = useFieldArray({ control, name: "steps" });
  const parameters = useFieldArray({ control, name: "parameters" });
  const values = useWatch({ control }) as BuilderForm;
  const [problem, setProblem] = useState<Problem | null>(null);
  const [preview, setPreview] = useState<Preview | null>(null);

  const { plan, trials, finished, gap, work } = useMemo(() => {
    const plan = toPlan(values);
    const trials = trialValues(values);
    const finished = planGaps(plan).length === 0 ? finishPlan(plan) : null;
    return { plan, trials, finished, ...toWork(values) };
  }, [values]);
  const note = usePlanUrl({ plan, trials, secretNames, write: writeUrl });

  const names = values.parameters.map(({ parameter }) => parameter.name);
  const used = usedParameters(plan);
  const declare = (wanted: string, type: string): string => {
    const name = freeName(wanted, names);
    parameters.append({ parameter: { name, type, trial: "" } }, { shouldFocus: false });
    return name;
  };
  const editStep = (index: number, edit: (step: Step) => Step): void => {
    const step = plan.steps[index];
    if (step) steps.update(index, { step: edit(step) });
  };
  const verb = verbOf({ kind: "plan", plan });
  const lacking =
    gap &&
    (plan.steps.length > 1 && gap.path[0] === "steps"
      ? `Step ${Number(gap.path[1]) + 1}: ${gap.message}`
      : gap.message);

  return (
    <div className="flex flex-1 flex-col lg:grid lg:min-h-0 lg:grid-cols-[minmax(24rem,45%)_minmax(0,1fr)] lg:grid-rows-[minmax(0,1fr)] 2xl:grid-cols-[38rem_minmax(0,1fr)]">
      <section aria-label="Plan" className="flex min-w-0 flex-col bg-surface lg:min-h-0 lg:border-r">
        <PlanToolbar title={form.register("title")} plan={plan} finished={finished} />
        <div className="relative flex-1 lg:overflow-y-auto">
          <PlanContext value={{ problem, parameters: { names, declare } }}>
            {steps.fields.map(({ id }, index) => (
              <StepCard
                key={id}
                control={control}
                index={index}
                count={steps.fields.length}
                known={target}
                onMove={(to) => steps.move(index, to)}
                onRemove={() => steps.remove(index)}
              />
            ))}
            <div className="flex flex-col gap-3 px-4 py-3.5">
              <div className="flex items-center gap-3">
                <AddStep onAdd={(table) => steps.append({ step: newStep(table) }, { shouldFocus: false })} />
                <p className="text-muted text-xs">Steps run in order, in one transaction: all or none.</p>
              </div>
              {names.length > 0 && <h2 className="pt-1 font-medium">Parameters</h2>}
              {parameters.fields.map(({ id }, index) => (
                <ParameterRow
                  key={id}
                  control={control}
                  index={index}
                  names={names}
                  used={used.has(names[index])}
                  onRename={(from, to) =>
                    steps.replace(plan.steps.map((step) => ({ step: renameParameter(step, from, to) })))
                  }
                  onRemove={() => parameters.remove(index)}
                />
              ))}
            </div>
          </PlanContext>
        </div>
        {note && (
          <Callout role="status" className="m-3">
            {note}
          </Callout>
        )}
        <a
          href="#preview"
          className="sticky bottom-0 flex justify-between gap-3 border-y bg-subtle px-4 py-2.5 font-medium lg:hidden"
        >
          <span className="min-w-0 truncate">
            {preview ? countsText(verb, preview) : (lacking ?? problem?.message ?? "Preview")}
          </span>
          <span className="shrink-0 text-accent">SQL and changes ↓</span>
        </a>
      </section>
      <div id="preview" className="flex min-h-0 min-w-0">
        <WorkPanel
          className="flex-1"
          work={work}
          verb={verb}
          incomplete={lacking}
          placeholder={<MatchingRows plan={plan} lacking={lacking ?? ""} />}
          onProblem={setProblem}
          onPreview={setPreview}
          onLeaveOut={(row, diff, index) =>
            editStep(index, (step) => (step.action === "import" ? step : leaveOut(step, diff.key, row.key)))
          }
          onDeleteBlockers={(index) =>
            editStep(index, (step) => (step.action === "delete" ? { ...step, dependents: "delete" } : step))
          }
        />
      </div>
    </div>
  );
}
