import type { ZodError } from "zod";
import { toProblem } from "../catalog/explain-failure";
import { invalidInput } from "../inputs/parse-input";
import type { ErrorCode } from "../kernel/error-codes";
import type { Problem } from "../kernel/refusal";

/** Words for whatever a page, an action or a route threw. */
export function problemOf(error: unknown): Problem {
  if (error instanceof Error && error.name === "ZodError") return invalidInput(error as ZodError).problem;
  return toProblem(error);
}

const STATUSES: Partial<Record<ErrorCode, number>> = {
  "signed-out": 401,
  forbidden: 403,
  "no-access": 403,
  "foreign-host": 403,
  "foreign-origin": 403,
  "unknown-database": 404,
  "unknown-table": 404,
  "unknown-run": 404,
  "too-large": 413,
  "internal-error": 500,
  "database-unreachable": 503,
  "database-starting": 503,
  "database-busy": 503,
  "connection-lost": 503,
  unavailable: 503,
};

export function statusOf(problem: Problem): number {
  return STATUSES[problem.code] ?? 422;
}
