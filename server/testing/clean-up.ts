import { afterAll } from "vitest";

const steps: (() => Promise<unknown>)[] = [];

/** Runs `step` when the test file has ended, the latest first. */
export function afterFile(step: () => Promise<unknown>): void {
  steps.unshift(step);
}

// This is a set-up file, so the hook is registered for every test file.
afterAll(async () => {
  for (const step of steps.splice(0)) await step();
});
