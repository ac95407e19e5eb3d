import { type PlanPath, Refusal } from "../kernel/refusal";
import type { Plan } from "./types";

/** The values given for a plan's parameters. An optional one that is not here drops whatever uses it. */
export type Arguments = ReadonlyMap<string, { value: string; type: string }>;

export function bindParameters(plan: Plan, given: Record<string, string> = {}): Arguments {
  const declared = plan.parameters ?? [];
  const unknown = Object.keys(given).find((name) => !declared.some((parameter) => parameter.name === name));
  if (unknown !== undefined) {
    const known = declared.map((parameter) => parameter.name).join(", ") || "none";
    throw new Refusal("unknown-parameter", `The plan has no parameter "${unknown}". It has: ${known}.`);
  }
  const bound = new Map<string, { value: string; type: string }>();
  for (const [index, { name, type, required }] of declared.entries()) {
    const value = Object.hasOwn(given, name) ? given[name] : undefined;
    const path: PlanPath = ["parameters", index];
    if (value !== undefined) bound.set(name, { value, type });
    else if (required !== false) {
      throw new Refusal("missing-parameter", `The parameter "${name}" is required: give it a value.`, { path });
    }
  }
  return bound;
}

/** Whether a value, or any of a list of them, is a parameter that was not given. */
export function lacksArgument(value: unknown, bound: Arguments): boolean {
  if (Array.isArray(value)) return value.some((item) => lacksArgument(item, bound));
  if (typeof value !== "object" || value === null) return false;
  if ("adjust" in value) return "with" in value && lacksArgument(value.with, bound);
  return "parameter" in value && !bound.has(String(value.parameter));
}
