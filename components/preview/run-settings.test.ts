import { expect, test } from "vitest";
import { DEFAULT_SETTINGS, type RunSettings, readSettings } from "./run-settings";

const read = (changes: Partial<RunSettings>, zone = "UTC"): ReturnType<typeof readSettings> =>
  readSettings({ ...DEFAULT_SETTINGS, ...changes }, { changed: 40, fingerprint: "f" }, zone, Date.parse("2030-01-01Z"));

test("a run is bound to its preview unless a limit is chosen in its place", () => {
  expect(read({})).toEqual({ options: { guard: { fingerprint: "f" } }, errors: {} });
  expect(read({ guard: "at-most", atMost: "1,200" }).options).toEqual({ guard: { atMost: 1200 } });
  for (const atMost of ["", "39", "1e3", "1,2", "40.5"])
    expect(read({ guard: "at-most", atMost }).errors).toHaveProperty("atMost");
});

test("batches and timeouts are sent in the engine's units", () => {
  expect(
    read({ batched: true, sizing: "fixed", size: "100", restMs: "50", maxLagSeconds: "5", lockSeconds: "2" }).options,
  ).toEqual({
    guard: { fingerprint: "f" },
    batching: { size: 100, restMs: 50, maxLagSeconds: 5 },
    lockTimeoutMs: 2000,
  });
});

test("a start time is read on the console's clock", () => {
  expect(read({ startAt: "2030-07-01T02:00" }, "Europe/Berlin").startAt).toEqual(new Date("2030-07-01T00:00Z"));
  expect(read({ startAt: "2030-03-31T01:30" }, "Europe/Berlin").startAt).toEqual(new Date("2030-03-31T00:30Z"));
  expect(read({ startAt: "2030-03-31T02:30" }, "Europe/Berlin").errors.startAt).toMatch(/no such time/);
  expect(read({ startAt: "2029-12-31T23:00" }).errors.startAt).toMatch(/has passed/);
});

test("what the server would refuse is shown at its field", () => {
  const { errors } = read({ batched: true, size: "1,000,001", targetMs: "", restMs: "x", lockSeconds: "86401" });
  expect(Object.keys(errors)).toEqual(["size", "targetMs", "restMs", "lockSeconds"]);
  expect(errors.size).toBe("The size of a batch must be a whole number from 1 to 1,000,000.");
  expect(read({ statementSeconds: "86400" }).errors).toEqual({});
});

test.each([
  ["atMost", "1000000000000", "1000000000001"],
  ["targetMs", "10", "9"],
  ["targetMs", "600000", "600001"],
  ["restMs", "600000", "600001"],
  ["maxLagSeconds", "86400", "86401"],
])("the console takes %s of %s, but not of %s", (field, within, beyond) => {
  const errorsOf = (text) => read({ guard: "at-most", atMost: "40", batched: true, [field]: text }).errors;
  expect(errorsOf(within)).toEqual({});
  expect(errorsOf(beyond)).toEqual({ [field]: expect.stringMatching(/^Enter a whole number from /) });
});
