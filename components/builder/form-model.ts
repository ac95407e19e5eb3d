import { type Gap, planGaps, setterGaps } from "@/server/plan/gaps";
import type { Parameter, Plan, Step, TableName } from "@/server/plan/types";
import { planNodes } from "@/server/plan/walk";
import type { PlanWork } from "@/server/plan/work";

/**
 * The form holds steps exactly as a plan does, gaps included. So nothing is lost on the way in or out, and a
 * problem's path leads straight to its field.
 */
export interface BuilderForm {
  title: string;
  parameters: { parameter: Parameter & { trial: string } }[];
  steps: { step: Step }[];
}

/** The same, with each step one field. React Hook Form cannot list the paths into a type as recursive as a filter. */
export type BuilderFields = Omit<BuilderForm, "steps"> & { steps: { step: object }[] };

export function newStep({ schema, name }: TableName): Step {
  return { action: "update", ...(schema === "public" ? {} : { schema }), table: name, where: { all: [] }, set: [] };
}

export function toForm(plan: Plan, trials: ReadonlyMap<string, string> = new Map()): BuilderForm {
  return {
    title: plan.title ?? "",
    parameters: (plan.parameters ?? []).map((parameter) => ({
      parameter: { ...parameter, trial: trials.get(parameter.name) ?? "" },
    })),
    steps: plan.steps.map((step) => ({ step })),
  };
}

/** The plan as it stands, finished or not. */
export function toPlan(form: BuilderForm): Plan {
  const parameters = form.parameters.map(({ parameter: { trial: _, label, ...rest } }) =>
    label ? { ...rest, label } : rest,
  );
  return {
    version: 1,
    ...(form.title ? { title: form.title } : {}),
    ...(parameters.length > 0 ? { parameters } : {}),
    steps: form.steps.map(({ step }) => step),
  };
}

/** A blank trial value is one that is not given. */
export function trialValues(form: BuilderForm): [string, string][] {
  return form.parameters.flatMap(({ parameter: { name, trial } }) => (trial === "" ? [] : [[name, trial]]));
}

export function usedParameters(plan: Plan): Set<unknown> {
  const nodes = plan.parameters ? [...planNodes(plan)] : [];
  return new Set(nodes.flatMap(({ node }) => ("parameter" in node ? [node.parameter] : [])));
}

/** The work that the form stands for, or the first thing that it lacks. */
export function toWork(form: BuilderForm): { work: PlanWork; gap?: undefined } | { work: null; gap: Gap } {
  const whole = toPlan(form);
  const [gap] = planGaps(whole);
  if (gap) return { work: null, gap };
  const plan = finishPlan(whole);
  if (!plan.parameters) return { work: { kind: "plan", plan } };
  // One that nothing uses any more needs no value.
  const used = usedParameters(plan);
  const parameters = plan.parameters.map((each) => (used.has(each.name) ? each : { ...each, required: false }));
  const trials = new Map(trialValues(form));
  const untried = parameters.find(({ name, required }) => required !== false && !trials.has(name));
  if (!untried)
    return { work: { kind: "plan", plan: { ...plan, parameters }, parameters: Object.fromEntries(trials) } };
  const path = ["parameters", parameters.indexOf(untried)];
  return { work: null, gap: { path, message: `Enter a trial value for ${untried.name}.` } };
}

/** Leaves out setters that are both switched off and unfinished: they do nothing, but would make the plan invalid. */
export function finishPlan(plan: Plan): Plan {
  const steps = plan.steps.map((step) =>
    step.action === "update"
      ? { ...step, set: step.set.filter((setter) => setter.enabled !== false || setterGaps(setter).length === 0) }
      : step,
  );
  // A server action would carry cleared fields as `undefined`, which a plan in JSON never has.
  return JSON.parse(JSON.stringify({ ...plan, steps }));
}

/** A name for a new parameter that no other has. */
export function freeName(wanted: string, taken: string[]): string {
  const stem = wanted.replace(/[^\p{L}\p{N}_]+/gu, "_");
  let name = stem;
  for (let count = 2; taken.includes(name); count++) name = `${stem}_${count}`;
  return name;
}
