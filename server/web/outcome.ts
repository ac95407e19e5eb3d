import type { ZodError } from "zod";
import { toProblem } from "../catalog/explain-failure";
import { invalidInput } from "../inputs/account-fields";
import type { Problem } from "../kernel/refusal";

/** Words for whatever a page, an action or a route threw. */
export function problemOf(error: unknown): Problem {
  if (error instanceof Error && error.name === "ZodError") return invalidInput(error as ZodError).problem;
  return toProblem(error);
}

const STATUSES: [RegExp, number][] = [
  [/^signed-out$/, 401],
  [/^(forbidden|no-access|foreign-host|foreign-origin)$/, 403],
  [/^unknown-(database|table|run)$/, 404],
  [/^too-large$/, 413],
  [/^(database-(unreachable|starting|busy)|connection-lost|unavailable)$/, 503],
  [/^internal-error$/, 500],
];

export function statusOf(problem: Problem): number {
  return STATUSES.find(([codes]) => codes.test(problem.code))?.[1] ?? 422;
}
