import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parsePlan, parsePlanText } from "./parse";
import { planJsonSchema } from "./schema";

const set = [{ column: "a", value: "1" }];
const plan = (fields) => ({ version: 1, steps: [{ action: "update", table: "t", where: "all-rows", set, ...fields }] });
const nested = (depth) =>
  Array.from({ length: depth }).reduce((inner) => ({ all: [inner] }), { column: "a", op: "is-null" });
const listing = (count) => ({ column: "a", op: "in", value: Array.from({ length: count }, (_, n) => `${n}`) });

test.each([
  [{ where: undefined }, /where is missing: a filter is required/],
  [{ where: undefined, wher: "all-rows" }, /does not know: "wher"/],
  [{ where: { any: [{ all: [] }] } }, /where.any\[0\].all is an empty group/],
  [{ where: {} }, /must be a filter/],
  [{ where: { column: "a", op: "eq", value: 1 } }, /must be a string, in quotes/],
  [{ where: { column: "a", op: "eq", value: null } }, /use the operator "is-null"/],
  [{ where: { column: "a", op: "in", value: ["1", null] } }, /value\[1\] cannot be null/],
  [{ where: { column: "a", op: "in", value: [] } }, /cannot be empty/],
  [{ where: { column: "a", op: "between", value: ["1"] } }, /two values/],
  [{ where: { column: "a", op: "is-null", value: "x" } }, /takes no value/],
  [{ where: { column: "a", op: "like", value: "x" } }, /op must be "eq" or .*, not "like"/],
  [{ where: { all: ["all-rows"], any: ["all-rows"] } }, /does not know: "any"/],
  [{ where: { related: "c", has: "all" } }, /needs a "where"/],
  [{ set: [...set, ...set] }, /a is set twice/],
  [{ set: [{ column: "a" }] }, /set\[0\].value is missing/],
  [{ set: [{ column: "a", value: { parameter: "p" } }] }, /"p" is not declared/],
  [{ limit: -1 }, /limit is wrong/],
  [{ where: nested(33) }, /at most 32 deep/],
  [{ where: nested(50_000) }, /at most 32 deep/],
  [{ where: listing(200_001) }, /at most 200,000 values/],
])("refuses a plan and names the fault %#", (fields, message) => {
  expect(() => parsePlan(plan(fields))).toThrow(message);
});

test("takes a plan at the limits", () => {
  expect(parsePlan(plan({ where: nested(32) })).steps).toHaveLength(1);
  expect(parsePlan(plan({ where: listing(200_000) })).steps[0].where.value).toHaveLength(200_000);
});

test("refuses text that is too long, is no JSON, or gives a field twice", () => {
  expect(() => parsePlanText(" ".repeat(10 * 1024 * 1024 + 1))).toThrow("the limit is 10 MB");
  expect(() => parsePlanText('{\n"version": 1,\n}')).toThrow(/not valid JSON on line 3/);
  const twice = JSON.stringify(plan({ where: { column: '"where":', op: "is-null" } })).replace(
    '"set"',
    '\n"where": "all-rows", "set"',
  );
  expect(() => parsePlanText(twice)).toThrow('Line 2 gives the field "where" a second time');
});

test("the JSON Schema that ships is the parser's (`npm run schema` writes it)", () => {
  expect(JSON.parse(readFileSync("plan.schema.json", "utf8"))).toEqual(planJsonSchema());
});
