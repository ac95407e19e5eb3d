import type { DatabaseError } from "pg";
import type { Origin } from "./fragment";

/** An error that PostgreSQL raised, with the field of the plan that it pointed at. */
export type DatabaseFailure = DatabaseError & { code: string; origin?: Origin };

export function noteOrigin(error: DatabaseError, origin: Origin | undefined): void {
  Object.assign(error, { origin });
}

/** PostgreSQL's own error, also from inside Drizzle's wrapper. */
export function databaseFailure(error: unknown): DatabaseFailure | null {
  if (!(error instanceof Error)) return null;
  return "severity" in error && "code" in error ? (error as DatabaseFailure) : databaseFailure(error.cause);
}
