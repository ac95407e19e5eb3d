import type { PlanPath } from "@/server/kernel/refusal";
import type { Parameter, Plan } from "@/server/plan/types";

/** A literal of the plan that the recipe's form is to ask for. */
export interface LiteralParameter {
  path: PlanPath;
  stem: string;
  type: string;
  label: string;
  optional: boolean;
}

/** The plan with a new parameter in the place of each of those literals. */
export function withParameters(plan: Plan, chosen: LiteralParameter[]): Plan {
  const copy = structuredClone(plan);
  const parameters: Parameter[] = copy.parameters ?? [];
  for (const { path, stem, type, label, optional } of chosen) {
    const base = stem.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "_");
    let name = base;
    for (let count = 2; parameters.some((other) => other.name === name); count++) name = `${base}_${count}`;
    parameters.push({ name, type, label: label.trim() || undefined, required: optional ? false : undefined });
    const holder = path.slice(0, -1).reduce<object>((node, field) => Reflect.get(node, field), copy);
    Reflect.set(holder, path.at(-1) ?? "", { parameter: name });
  }
  return { ...copy, parameters };
}
