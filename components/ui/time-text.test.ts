import { expect, test } from "vitest";
import { formatTime } from "./time-text";

test("a moment is shown in the page's zone, and names the zone that it is really in", () => {
  const moment = "2025-03-09T23:05:09Z";
  expect(formatTime(moment, "Europe/Berlin", true)).toBe("2025-03-10 00:05:09 GMT+1");
  expect(formatTime(moment, "<+03>-03")).toBe("2025-03-09 23:05 UTC");
});
