import { z } from "zod";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { Plan } from "../types";
import { pathLabel } from "../walk";
import { checkLimits, checkPlan, checkSize } from "./check";
import { type Choose, planSchema } from "./schema";

function noFormFits(id: string, expected: string, input: unknown): string {
  if (input === undefined && id === "filter") return 'is missing: a filter is required. Every row is "all-rows"';
  if (input === undefined) return "is missing";
  if (input === null && (id === "operand" || id === "value")) return 'cannot be null: use the operator "is-null"';
  const quotable = typeof input === "number" || typeof input === "boolean";
  if (quotable && id !== "filter" && id !== "step") return "must be a string, in quotes: JSON numbers lose digits";
  const found =
    typeof input === "object" && input !== null ? `an object with ${JSON.stringify(Object.keys(input))}` : "";
  return `must be ${expected}, not ${(found || JSON.stringify(input)).slice(0, 100)}`;
}

const theOneMeant: Choose = (id, expected, forms) =>
  z.unknown().superRefine((input, context) => {
    const form = forms().find((candidate) => candidate.meant(input));
    if (!form) return context.addIssue({ code: "custom", message: noFormFits(id, expected, input) });
    for (const issue of form.schema.safeParse(input, { reportInput: true }).error?.issues ?? []) {
      context.addIssue({ ...issue });
    }
  });

const schema = planSchema(theOneMeant);

function refusalFor(issue: z.core.$ZodIssue): Refusal {
  const path = issue.path as PlanPath;
  const place = pathLabel(path) || "The plan";
  const say = (fault: string): Refusal => new Refusal("invalid-plan", `${place} ${fault}.`, { path });
  if (issue.code === "unrecognized_keys") return say(`has a field that Setwise does not know: "${issue.keys[0]}"`);
  if (issue.code === "invalid_type" && issue.input === undefined && path.at(-1) === "where") {
    return say(noFormFits("filter", "", undefined));
  }
  if (issue.code === "invalid_type") {
    return say(issue.input === undefined ? "is missing" : `must be of the JSON type ${issue.expected}`);
  }
  if (issue.code === "invalid_value") {
    const given = issue.input === undefined ? "" : `, not ${JSON.stringify(issue.input).slice(0, 100)}`;
    return say(`must be ${issue.values.map((value) => JSON.stringify(value)).join(" or ")}${given}`);
  }
  return say(/^[A-Z]/.test(issue.message) ? `is wrong. ${issue.message}` : issue.message);
}

export function parsePlan(input: unknown): Plan {
  checkLimits(input);
  // As it would be stored: a form may leave fields undefined, and `"x" in node` must not see those.
  const plan: unknown = input === undefined ? input : JSON.parse(JSON.stringify(input));
  const issues = schema.safeParse(plan, { reportInput: true }).error?.issues ?? [];
  // A misspelt field is the cause of the missing one.
  const issue = issues.find((each) => each.code === "unrecognized_keys") ?? issues[0];
  if (issue) throw refusalFor(issue);
  checkPlan(plan as Plan);
  return plan as Plan;
}

/** `JSON.parse` keeps the last of two fields with one name, which could quietly drop a filter. */
function checkRepeatedFields(json: string): void {
  const open: Set<string>[] = [];
  for (let at = 0; at < json.length; at++) {
    if (json[at] === "{") open.push(new Set());
    if (json[at] === "}") open.pop();
    if (json[at] !== '"') continue;
    const start = at;
    for (at++; json[at] !== '"'; at++) if (json[at] === "\\") at++;
    let next = at + 1;
    while (/\s/.test(json[next] ?? "")) next++;
    if (json[next] !== ":") continue;
    const field: string = JSON.parse(json.slice(start, at + 1));
    if (open.at(-1)?.has(field)) {
      throw new Refusal("invalid-plan", `Line ${lineAt(json, start)} gives the field "${field}" a second time.`);
    }
    open.at(-1)?.add(field);
  }
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

export function parsePlanText(text: string): Plan {
  checkSize(new TextEncoder().encode(text).length);
  const json = text.replace(/^\uFEFF/, "");
  let input: unknown;
  try {
    input = JSON.parse(json);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? "" : ` on line ${lineAt(json, Number(position))}`;
    throw new Refusal("invalid-plan", `The plan is not valid JSON${line}: ${message}`);
  }
  checkRepeatedFields(json);
  return parsePlan(input);
}
