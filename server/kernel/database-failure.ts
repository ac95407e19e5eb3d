import type { DatabaseError } from "pg";
import type { Origin } from "./fragment";

/** What Setwise knows of an error, beside what the server said. */
interface Facts {
  /** The field of the plan that it pointed at. */
  origin?: Origin;
  /** It was ended sooner than the statement timeout would have. Both have the same SQLSTATE. */
  cancelled?: boolean;
}

/** An error that PostgreSQL raised. Its message is in the server's language, so decide nothing by its words. */
export type DatabaseFailure = DatabaseError & { code: string } & Facts;

export function noteOrigin(error: DatabaseError, origin: Origin | undefined): void {
  Object.assign(error, { origin });
}

export function noteCancelled(error: DatabaseError, cancelled: boolean): void {
  Object.assign(error, { cancelled });
}

/** PostgreSQL's own error, also from inside Drizzle's wrapper. */
export function databaseFailure(error: unknown): DatabaseFailure | null {
  if (!(error instanceof Error)) return null;
  return "severity" in error && "code" in error ? (error as DatabaseFailure) : databaseFailure(error.cause);
}

/**
 * For a broken foreign key: whether a parent went from under its children, as against a child that points at nothing.
 * SQLSTATE and fields are alike for both. But in every language, only the first quotes a third name: the parent's.
 */
export function isStillReferenced({ code, message, table = "", constraint = "" }: DatabaseFailure): boolean {
  const quotes = (text: string): number => text.match(/["«»„“”]/g)?.length ?? 0;
  return code === "23001" || quotes(message) - quotes(table) - quotes(constraint) > 4;
}

/** Plain SQL has no way to raise an error of our own, so it casts these words to a boolean, and the error quotes them. */
export const LINES_LOST = "The lines of the file were lost when the database crashed or failed over";
