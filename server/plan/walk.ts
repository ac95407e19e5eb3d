import type { PlanPath } from "../kernel/refusal";
import type { Plan, Step, TableName } from "./types";

export interface PlanNode {
  node: object;
  path: PlanPath;
}

function* nodes(value: unknown, path: PlanPath): Generator<PlanNode> {
  if (typeof value !== "object" || value === null) return;
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) if (typeof item === "object") yield* nodes(item, [...path, index]);
    return;
  }
  yield { node: value, path };
  for (const [field, item] of Object.entries(value)) yield* nodes(item, [...path, field]);
}

/** Every step, filter, setter and value of a plan, outermost first. */
export function* planNodes(plan: Plan): Generator<PlanNode> {
  for (const [index, step] of plan.steps.entries()) {
    const path = ["steps", index];
    if (step.action !== "import") yield* nodes(step, path);
    else {
      // An import's other fields are keyed by the file's headers, which could be any word.
      yield { node: step, path };
      yield* nodes(step.where, [...path, "where"]);
    }
  }
}

/** One column, or the product of two, which is all that the builder writes without a formula. */
const PLAIN_OF = /^(?:[\p{L}_][\p{L}\p{N}_]*|"(?:[^"]|"")+"(?: \* "(?:[^"]|"")+")?)$/u;

/** Whether any part of the plan is SQL that a person wrote. */
export function usesFormulas(plan: Plan): boolean {
  return [...planNodes(plan)].some(({ node }) => {
    if ("action" in node) return "with" in node || "join" in node;
    return "formula" in node || ("of" in node && typeof node.of === "string" && !PLAIN_OF.test(node.of));
  });
}

export function stepTable(step: Step): TableName {
  return { schema: step.schema ?? "public", name: step.table };
}

/** `steps[0].set[1].value` */
export function pathLabel(path: PlanPath): string {
  return path.map((part, at) => (typeof part === "number" ? `[${part}]` : at > 0 ? `.${part}` : part)).join("");
}
