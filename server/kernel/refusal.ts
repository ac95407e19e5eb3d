import type { ErrorCode } from "./error-codes";

/** Where in a plan something stands, such as `["steps", 0, "set", 1, "value"]`. */
export type PlanPath = readonly (string | number)[];

/** An expected failure as plain data: what the command prints, the browser shows and a failed run keeps. */
export interface Problem {
  code: ErrorCode;
  /** Names the cause, in words for the operator. */
  message: string;
  /** The field at fault. */
  path?: PlanPath;
  /** The offset of the fault within that field's text. */
  position?: number;
  /** The database's own words. */
  detail?: string;
}

export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly problem: Problem;

  constructor(code: ErrorCode, message: string, where: Omit<Problem, "code" | "message"> = {}) {
    super(message);
    this.problem = { code, message, ...where };
  }
}

export function refusalOf({ code, message, ...where }: Problem): Refusal {
  return new Refusal(code, message, where);
}

/** By name, not `instanceof`: Next.js bundles this class once for each of its layers. */
export function isRefusal(error: unknown): error is Refusal {
  return error instanceof Error && error.name === "Refusal";
}

/** What a server action or a JSON route answers. */
export type Outcome<T> = { ok: true; value: T } | { ok: false; problem: Problem };

/** Unlike `[…].includes(code)`, this does not compile with a misspelt code. */
export function hasCode({ code }: Problem, ...codes: ErrorCode[]): boolean {
  return codes.includes(code);
}

/** Trouble that passes by itself: whoever meets it may try again later. */
export function isPassingTrouble(problem: Problem): boolean {
  return hasCode(problem, "database-unreachable", "database-starting", "database-busy", "connection-lost");
}
