import fc from "fast-check";
import { expect, test } from "vitest";
import { asGroup, fromGroup, withOperator } from "@/components/filter/filter-shape";
import { ADJUSTERS, type AdjusterName } from "@/server/plan/adjusters";
import { planGaps } from "@/server/plan/gaps";
import { decodePlan } from "@/server/plan/link/read-link";
import { encodePlan } from "@/server/plan/link/write-link";
import { OPERATORS, type OperatorName } from "@/server/plan/operators";
import { parsePlan } from "@/server/plan/parse/parse";
import type { Filter, Plan, UpdateStep } from "@/server/plan/types";
import { planNodes } from "@/server/plan/walk";
import { finishPlan, toForm, toPlan, toWork } from "./form-model";
import { leaveOut, switchColumn } from "./step-edits";

const SEEDED = { seed: 20, numRuns: 150 };

const name = fc.constantFrom("id", "Größe", "two words", "__proto__", 'a"b');
const text = fc.string({ unit: "binary", maxLength: 6 });
const few = <T>(item: fc.Arbitrary<T>): fc.Arbitrary<T[]> => fc.array(item, { minLength: 1, maxLength: 3 });
const oneOf = <T extends string>(...words: T[]): fc.Arbitrary<T> => fc.constantFrom(...words);

type Fields = Record<string, fc.Arbitrary<unknown>>;
const shape = (required: Fields, optional: Fields = {}): fc.Arbitrary<object> =>
  fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });

const formula = shape({ formula: oneOf("price * 1.1", "a = 'b'") });
const parameter = shape({ parameter: oneOf("level") });

const { filter, value } = fc.letrec<{ filter: unknown; value: unknown }>((tie) => {
  const shallow = { maxDepth: 2, depthIdentifier: "plan" };
  const children = { schema: name, by: name, where: tie("filter") };
  const column = shape({ column: name }, { via: few(name) });
  const aggregate = shape(
    { aggregate: oneOf("sum", "count", "min", "max", "avg"), from: name, of: name },
    { ...children, otherwise: text },
  );
  const operand = tie("value");
  const tested = oneOf(...(Object.keys(OPERATORS) as OperatorName[])).chain((op) => {
    const values = { nothing: undefined, one: operand, pair: fc.tuple(operand, operand), list: few(operand) }[
      OPERATORS[op].takes
    ];
    return shape({ op: oneOf(op), ...(values && { value: values }) }, { ignoreCase: fc.boolean() });
  });
  const merged = (...parts: fc.Arbitrary<object>[]): fc.Arbitrary<object> =>
    fc.tuple(...parts).map((all) => Object.assign({}, ...all));
  return {
    value: fc.oneof(
      shallow,
      text,
      text,
      column,
      parameter,
      formula,
      aggregate,
      shape({ child: oneOf("first", "last"), from: name, of: name }, { ...children, orderBy: name, otherwise: text }),
    ),
    filter: fc.oneof(
      shallow,
      merged(column, shape({}, { path: few(text) }), tested),
      oneOf("all-rows"),
      formula,
      shape({ all: few(tie("filter")) }),
      shape({ any: few(tie("filter")) }),
      shape({ not: tie("filter") }),
      merged(aggregate, tested),
      shape({ related: name, has: oneOf("any", "none") }, children),
      shape({ related: name, has: oneOf("all"), where: tie("filter") }),
      shape({ duplicates: few(name), keep: oneOf("first", "last") }, { orderBy: name, ignoreCase: fc.boolean() }),
    ),
  };
});

const adjustment = oneOf(...(Object.keys(ADJUSTERS) as AdjusterName[])).chain((adjust) =>
  shape({ adjust: oneOf(adjust), with: fc.tuple(...ADJUSTERS[adjust].inputs.map(() => fc.oneof(text, parameter))) }),
);
const setterValue = fc.oneof(value, adjustment, fc.constant(null), fc.constant({ default: true }));
const setters = fc
  .tuple(
    fc.array(shape({ column: name, value: setterValue, when: filter }, { enabled: fc.boolean() }), { maxLength: 2 }),
    shape({ column: name, value: setterValue }),
  )
  .map(([cases, last]) => [...cases, last]);
const selection = {
  schema: name,
  orderBy: few(shape({ column: name }, { direction: oneOf("asc", "desc") })),
  limit: fc.nat(),
  offset: fc.nat(),
  as: name,
  with: oneOf("x AS (SELECT 1)"),
};
const step = fc.oneof(
  shape(
    { action: oneOf("update"), table: name, where: filter, set: setters },
    { ...selection, join: shape({ from: name, on: name }) },
  ),
  shape(
    { action: oneOf("delete"), table: name, where: filter },
    { ...selection, dependents: oneOf("refuse", "delete") },
  ),
  shape({ action: oneOf("import"), table: name, file: name, mode: oneOf("sync"), where: filter }),
);
const plans = shape(
  {
    version: fc.constant(1),
    parameters: fc.tuple(
      shape({ name: oneOf("level"), type: oneOf("integer") }, { required: fc.boolean(), label: name }),
    ),
    steps: few(step),
  },
  { title: name },
).map((plan) => parsePlan(plan));

const throughLink = (plan: Plan): Plan => decodePlan(encodePlan(plan));

test("any valid plan comes out of a link and the form as it went in", () => {
  fc.assert(
    fc.property(plans, (plan) => {
      const form = toForm(throughLink(plan), new Map([["level", "3"]]));
      expect(toWork(form).work?.plan.steps).toEqual(plan.steps);
      expect(finishPlan(toPlan(form))).toEqual(plan);
    }),
    SEEDED,
  );
});

test("a condition that loses its value survives a link, is reported at its place, and cannot run", () => {
  fc.assert(
    fc.property(plans, fc.nat(), (valid, pick) => {
      const plan = structuredClone(valid);
      const tests = [...planNodes(plan)].filter(
        ({ node, path }) => "op" in node && "value" in node && path[2] === "where",
      );
      const chosen = tests[pick % tests.length];
      fc.pre(chosen !== undefined);
      Object.assign(chosen.node, { value: undefined });

      const reopened = toPlan(toForm(throughLink(plan)));
      expect(planGaps(reopened).map(({ path }) => path)).toEqual([[...chosen.path, "value"]]);
      expect(() => parsePlan(finishPlan(reopened))).toThrow(/needs a value/);
    }),
    SEEDED,
  );
});

test("showing a filter as a group and writing it back keeps what it selects", () => {
  const holds = (node: Filter, truth: (leaf: Filter) => boolean): boolean => {
    if (node === "all-rows") return true;
    if ("not" in node) return !holds(node.not, truth);
    if ("all" in node) return node.all.every((member) => holds(member, truth));
    return "any" in node ? node.any.some((member) => holds(member, truth)) : truth(node);
  };
  fc.assert(
    fc.property(filter as fc.Arbitrary<Filter>, fc.func(fc.boolean()), fc.boolean(), (inner, truth, negated) => {
      const original: Filter = negated ? { not: inner } : inner;
      const { mode, members, pathTo } = asGroup(original);
      expect(holds(fromGroup(mode, members), truth)).toBe(holds(original, truth));
      const reached = members.map((_, index) =>
        pathTo(index).reduce((node, key) => Reflect.get(Object(node), key), original),
      );
      expect(reached).toEqual(members);
    }),
    SEEDED,
  );
});

test("another operator keeps the values that fit, and leaves a gap where it would have to guess", () => {
  expect(withOperator({ op: "eq", value: "5" }, "in").value).toEqual(["5"]);
  expect(withOperator({ op: "gt", value: "5" }, "between").value).toEqual(["5", undefined]);
  expect(withOperator({ op: "in", value: ["5", "6"] }, "ne").value).toBeUndefined();
  expect(withOperator({ op: "lt", value: "2020-01-01" }, "older-than").value).toBeUndefined();
});

const STEP: UpdateStep = {
  action: "update",
  table: "t",
  where: { any: [{ formula: "a" }, { formula: "b" }] },
  set: [],
};

test("a row that is left out brings no other into a limit", () => {
  const key = [{ name: "id", family: "number" as const }];
  expect(leaveOut(leaveOut({ ...STEP, limit: 10 }, key, ["1"]), key, ["2"])).toMatchObject({
    where: { all: [STEP.where, { column: "id", op: "not-in", value: ["1", "2"] }] },
    limit: 8,
  });
  expect(leaveOut(STEP, [...key, { name: "line", family: "number" }], ["1", "2"]).where).toEqual({
    all: [
      STEP.where,
      {
        not: {
          all: [
            { column: "id", op: "eq", value: "1" },
            { column: "line", op: "eq", value: "2" },
          ],
        },
      },
    ],
  });
});

test("a column that is switched off keeps its value, and an unfinished one does not hold up the plan", () => {
  const set = [
    { column: "a", value: "1" },
    { column: "b", value: { formula: "" } },
  ];
  const off = switchColumn(set, "b", false);
  expect(switchColumn(off, "b", true)).toEqual(set);
  const plan: Plan = { version: 1, steps: [{ ...STEP, set: off }] };
  expect(planGaps(plan)).toEqual([]);
  expect(parsePlan(finishPlan(plan)).steps[0]).toMatchObject({ set: [{ column: "a", value: "1" }] });
});
