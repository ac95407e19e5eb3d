import { expect, test } from "vitest";
import { createUrlWriteTracker } from "./url-write-tracker";

test("an earlier write that the router puts over a later one does not open the plan again", () => {
  const own = createUrlWriteTracker("");
  for (const search of ["plan=a", "plan=b", "plan=c"]) own.wrote(search);
  expect(own.isExternalNavigation("plan=a", "plan=a")).toBe(false);
  expect(own.isExternalNavigation("plan=c", "plan=c")).toBe(false);
  // The router skipped this one, so it can only come from a link now.
  expect(own.isExternalNavigation("plan=b", "plan=b")).toBe(true);
});

test("a link and Back open their plans, even ones that the builder wrote", () => {
  const own = createUrlWriteTracker("");
  expect(own.isExternalNavigation("", "")).toBe(false);
  own.wrote("plan=a");
  expect(own.isExternalNavigation("", "")).toBe(true);
  expect(own.isExternalNavigation("plan=a", "plan=a")).toBe(true);
});

test("an address that the browser has already left is not opened", () => {
  expect(createUrlWriteTracker("").isExternalNavigation("plan=a", "plan=b")).toBe(false);
});
