import type { ErrorCode } from "../../kernel/error-codes";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import { ADJUSTERS } from "../adjusters";
import { LIMITS } from "../limits";
import { OPERATORS } from "../operators";
import type { Adjustment, Aggregate, Plan, RelatedFilter, Test, UpdateStep } from "../types";
import { pathLabel, planNodes } from "../walk";

function refuse(path: PlanPath, message: string, code: ErrorCode = "invalid-plan"): never {
  throw new Refusal(code, `${message} (at ${pathLabel(path)})`, { path });
}

function checkTest({ op, value }: Test, path: PlanPath): void {
  const at = [...path, "value"];
  const { takes } = OPERATORS[op];
  if (takes === "nothing") {
    if (value !== undefined) refuse(at, `"${op}" takes no value.`);
  } else if (value === undefined) refuse(at, `The comparison "${op}" needs a value.`);
  else if (takes === "one" && Array.isArray(value)) refuse(at, `"${op}" takes one value, not a list.`);
  else if (takes === "pair" && !(Array.isArray(value) && value.length === 2)) {
    refuse(at, `"${op}" takes a list of two values: the low and the high.`);
  } else if (takes === "list" && !(Array.isArray(value) && value.length > 0)) {
    refuse(at, `"${op}" takes a list of at least one value; it cannot be empty.`);
  }
}

function checkSetters({ set }: UpdateStep, path: PlanPath): void {
  const settled = new Set<string>();
  for (const [index, { column, enabled, when }] of set.entries()) {
    if (enabled === false) continue;
    if (settled.has(column)) {
      refuse([...path, "set", index], `${column} is set twice. Only its last setter may go without "when".`);
    }
    if (when === undefined) settled.add(column);
  }
  if (set.every((setter) => setter.enabled === false)) {
    refuse([...path, "set"], "Switch on at least one column to set.", "no-setter");
  }
}

function checkAdjustment({ adjust, with: given = [] }: Adjustment, path: PlanPath): void {
  const { inputs } = ADJUSTERS[adjust];
  if (given.length === inputs.length) return;
  refuse([...path, "with"], `"${adjust}" takes ${inputs.map((input) => input.label).join(" and ") || "no input"}.`);
}

/** The rules that the plan's shape alone does not state. */
export function checkPlan(plan: Plan): void {
  const parameters = new Set<string>();
  for (const [index, { name }] of (plan.parameters ?? []).entries()) {
    if (parameters.has(name)) refuse(["parameters", index, "name"], `The parameter "${name}" is declared twice.`);
    parameters.add(name);
  }
  for (const { node, path } of planNodes(plan)) {
    if ("op" in node) checkTest(node as Test, path);
    if ("set" in node) checkSetters(node as UpdateStep, path);
    if ("adjust" in node) checkAdjustment(node as Adjustment, path);
    if ("aggregate" in node && node.aggregate !== "count" && !("of" in node)) {
      refuse([...path, "of"], `"${(node as Aggregate).aggregate}" needs "of": a column of the child, or a formula.`);
    }
    if ("related" in node && (node as RelatedFilter).has === "all" && !("where" in node)) {
      refuse([...path, "where"], '"has": "all" needs a "where" for the children to meet.');
    }
    if ("parameter" in node && !parameters.has(node.parameter as string)) {
      refuse(path, `The parameter "${node.parameter}" is not declared in "parameters".`);
    }
  }
}

const NESTING = new Set(["all", "any", "not", "related", "aggregate", "child"]);

/** Runs before the parser, which recurses, and so keeps a stack of its own. */
export function checkLimits(input: unknown): void {
  let listed = 0;
  let bytes = 0;
  const pending = [{ value: input, groups: 0, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { value, groups, depth } = next;
    if (typeof value === "string") bytes += value.length;
    if (typeof value !== "object" || value === null) continue;
    const within = groups + (!Array.isArray(value) && Object.keys(value).some((key) => NESTING.has(key)) ? 1 : 0);
    if (within > LIMITS.groupDepth || depth > LIMITS.groupDepth * 4) {
      throw new Refusal("too-deep", `Groups may be nested at most ${LIMITS.groupDepth} deep.`);
    }
    if ("value" in value && Array.isArray(value.value)) listed += value.value.length;
    if (listed > LIMITS.listedValues) {
      const most = LIMITS.listedValues.toLocaleString("en");
      throw new Refusal("too-many-values", `A plan may list at most ${most} values. For more, import a file.`);
    }
    for (const item of Object.values(value)) pending.push({ value: item, groups: within, depth: depth + 1 });
  }
  checkSize(bytes);
}

export function checkSize(bytes: number): void {
  if (bytes <= LIMITS.planBytes) return;
  throw new Refusal("too-large", `The plan is too large: the limit is ${LIMITS.planBytes / 1024 / 1024} MB.`);
}
