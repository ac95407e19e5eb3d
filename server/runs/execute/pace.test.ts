import { expect, test } from "vitest";
import type { Pace } from "../../db/schema/runs";
import { nextSize, paceAfter } from "./pace";

/** The size after twenty batches, aiming at 100 ms, where `cost` gives each one's time. */
function settlesAt(first: number, cost: (rows: number, nth: number) => number): number {
  let [size, pace] = [first, undefined as Pace | undefined];
  for (let nth = 0; nth < 20; nth++) {
    pace = paceAfter(pace, size, Math.round(cost(size, nth)));
    size = nextSize(pace, 100);
  }
  return size;
}

test("where rows cost the time, the size finds the target, also after one slow batch", () => {
  expect(settlesAt(5000, (rows) => rows / 10)).toBe(1000);
  expect(settlesAt(8, (rows) => rows * 300)).toBe(1);
  expect(settlesAt(5000, (rows, nth) => (nth === 1 ? 3000 : rows / 10))).toBe(1000);
});

test.each([1, 8, 5000])("where the statement costs the time, batches of %i rows do not dwindle", (first) => {
  const size = settlesAt(first, (rows) => 400 + rows);
  expect(size).toBeGreaterThan(150);
  expect(size).toBeLessThan(250);
});
