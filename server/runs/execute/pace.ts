import type { Pace } from "../../db/schema/runs";

const LARGEST_BATCH = 100_000;

/** Two batches tell what a row costs only where one has this many times the rows of the other. */
const TELLING = 1.3;

/** A batch may always take this many times what it would take with no rows. */
const LEAST_SHARE = 1.5;

/** Takes a batch's time as a fixed part, such as that of a trigger for each statement, and a part for each row. */
export function paceAfter(last: Pace | undefined, rows: number, ms: number): Pace {
  if (!last || Math.max(rows / last.rows, last.rows / rows) < TELLING) {
    return { rows, ms, fixedMs: last?.fixedMs && Math.min(last.fixedMs, ms) };
  }
  const msARow = Math.max(0, (ms - last.ms) / (rows - last.rows));
  return { rows, ms, fixedMs: Math.max(0, Math.round(Math.min(last.ms, ms - msARow * rows))) };
}

/** Aims at the target, unless the fixed part puts that out of reach: smaller batches would then only be more. */
export function nextSize({ rows, ms, fixedMs }: Pace, targetMs: number): number {
  const goal = Math.max(targetMs, LEAST_SHARE * (fixedMs ?? 0));
  const size = Math.round(rows * Math.min(2, Math.max(0.5, goal / Math.max(ms, 1))));
  // From one row it would never be found out that two take no longer.
  const least = rows === 1 && (fixedMs ?? ms) > ms / 2 ? 2 : 1;
  return Math.min(LARGEST_BATCH, Math.max(least, size));
}
