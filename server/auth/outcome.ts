import type { ZodError } from "zod";
import { connectionRefusal } from "../db/connection-refusal";
import { databaseFailure } from "../db/failure";
import { log } from "../jobs/log";
import { isRefusal, type Problem } from "../plan/refusal";
import { toProblem } from "../runs/explain-failure";
import { invalidInput } from "./fields";

/** Words for whatever was thrown behind a door. What nobody foresaw is logged too. */
export function problemOf(error: unknown): Problem {
  if (error instanceof Error && error.name === "ZodError") return invalidInput(error as ZodError).problem;
  const refusal = isRefusal(error) ? error : connectionRefusal(error);
  if (refusal) return refusal.problem;
  if (!databaseFailure(error)) log.error("request-failed", {}, error);
  return toProblem(error);
}

const STATUSES: [RegExp, number][] = [
  [/^signed-out$/, 401],
  [/^(forbidden|no-access|foreign-host|foreign-origin)$/, 403],
  [/^unknown-(database|table|run)$/, 404],
  [/^too-large$/, 413],
  [/^(database-(unreachable|starting|busy)|connection-lost|unavailable)$/, 503],
  [/^(internal|unexpected)/, 500],
];

export function statusOf(problem: Problem): number {
  return STATUSES.find(([codes]) => codes.test(problem.code))?.[1] ?? 422;
}
