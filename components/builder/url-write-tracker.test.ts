import { expect, test } from "vitest";
import { ownAddresses } from "./url-write-tracker";

test("an earlier write that the router puts over a later one does not open the plan again", () => {
  const own = ownAddresses("");
  for (const search of ["plan=a", "plan=b", "plan=c"]) own.wrote(search);
  expect(own.isForeign("plan=a", "plan=a")).toBe(false);
  expect(own.isForeign("plan=c", "plan=c")).toBe(false);
  // The router skipped this one, so it can only come from a link now.
  expect(own.isForeign("plan=b", "plan=b")).toBe(true);
});

test("a link and Back open their plans, even ones that the builder wrote", () => {
  const own = ownAddresses("");
  expect(own.isForeign("", "")).toBe(false);
  own.wrote("plan=a");
  expect(own.isForeign("", "")).toBe(true);
  expect(own.isForeign("plan=a", "plan=a")).toBe(true);
});

test("an address that the browser has already left is not opened", () => {
  expect(ownAddresses("").isForeign("plan=a", "plan=b")).toBe(false);
});
