import { expect, test } from "vitest";
import type { Plan, Step } from "../types";
import { describeFilter, describePlan, describeWork } from "./describe";

test("a plan reads as a sentence, without the setters that are off", () => {
  const plan: Plan = {
    version: 1,
    steps: [
      {
        action: "update",
        table: "products",
        where: { column: "name", via: ["category_id"], op: "eq", value: "Tea" },
        set: [
          { column: "price", value: { adjust: "increase-percent", with: ["10"] } },
          { column: "stock", value: "0", enabled: false },
        ],
      },
      { action: "delete", schema: "old", table: "carts", where: "all-rows" },
    ],
  };
  expect(describePlan(plan)).toBe(
    "In products, where category › name is Tea: increase price by 10%. Then in old.carts, for every row: delete the rows",
  );
});

test("values cannot be mistaken for the words around them", () => {
  const is = (value: string) => ({ column: "a", op: "eq", value }) as const;
  expect(describeFilter({ all: [is("NULL"), { any: [is(""), is("x or y")] }] })).toBe(
    'a is "NULL" and (a is "" or a is "x or y")',
  );
  expect(describeFilter({ column: "a", op: "in", value: [..."1234567"] })).toBe("a is one of 1, 2, 3, 4, 5 and 2 more");
});

test("a date is before another, not less than it", () => {
  expect(describeFilter({ column: "due", op: "lt", value: "2026-03-01" })).toBe("due is before 2026-03-01");
  expect(describeFilter({ column: "size", op: "lt", value: "2026" })).toBe("size is less than 2026");
});

test("what is unfinished shows as a gap, never as every row", () => {
  const steps = [
    { action: "update", table: "t", where: { all: [] }, set: [{ column: "a" }] },
    { action: "delete" },
  ] as Step[];
  expect(describePlan({ version: 1, steps })).toBe("In t, where …: set a to …. Then in …, where …: delete the rows");
});

test("work names the values of its parameters, and those left out", () => {
  const plan: Plan = {
    version: 1,
    parameters: [
      { name: "id", type: "integer" },
      { name: "note", type: "text", required: false },
    ],
    steps: [{ action: "delete", table: "t", where: { column: "id", op: "eq", value: { parameter: "id" } } }],
  };
  expect(describeWork({ kind: "plan", plan, parameters: { id: "7" } })).toBe(
    'In t, where id is ‹id›: delete the rows (‹id› = "7", ‹note› left out)',
  );
});
