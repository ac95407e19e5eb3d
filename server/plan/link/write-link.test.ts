import { expect, test } from "vitest";
import type { Filter, Plan } from "../types";
import { decodeFilter, decodePlan } from "./read-link";
import { encodeFilter, encodePlan } from "./write-link";

const where: Filter = {
  all: [
    { column: "price", op: "gt", value: "100" },
    { column: "naïve 🙂", op: "eq", value: " \u0000\ud800" },
  ],
};
const plan: Plan = { version: 1, steps: [{ action: "delete", table: "products", where }] };

test("a link needs no escaping, and gives back exactly what went in", () => {
  expect(encodePlan(plan)).toMatch(/^[\w-]+$/);
  expect(decodePlan(encodePlan(plan))).toEqual(plan);
  expect(decodeFilter(encodeFilter(where))).toEqual(where);
});

test("a link cut short, or with any one character changed or missing, is refused", () => {
  const link = encodePlan(plan);
  for (let at = 0; at < link.length; at++) {
    const [head, tail] = [link.slice(0, at), link.slice(at + 1)];
    for (const damaged of [head, head + tail, head + (link[at] === "a" ? "b" : "a") + tail]) {
      expect(() => decodePlan(damaged)).toThrow(/link is damaged/);
    }
  }
});

test("an intact link to something that is no plan is refused", () => {
  expect(() => decodePlan(encodeFilter(where))).toThrow(/link is damaged/);
  expect(() => decodeFilter(encodeFilter({ al: [] } as unknown as Filter))).toThrow(/link is damaged/);
});
