import fc from "fast-check";
import { expect, test } from "vitest";
import { literal } from "../kernel/fragment";
import { preview } from "../runs/preview";
import { createTestDatabase } from "../testing/database";
import { update } from "../testing/library";
import { planWork } from "../testing/twins";

const WORDS = ["", "a", "A", "ab", "a%", "a_", "b\\", "it's", "NULL", " a"];
const number = fc.integer({ min: -2, max: 2 }).map(String);
const word = fc.constantFrom(...WORDS);
const maybe = (value) => fc.option(value, { nil: null, freq: 4 });

const groups = fc
  .sample(fc.record({ n: maybe(number), s: maybe(word) }), { seed: 1, numRuns: 6 })
  .map((row, id) => ({ id, ...row }));
const items = fc
  .sample(fc.record({ n: maybe(number), m: maybe(number), s: maybe(word), group_id: maybe(fc.nat(5)) }), {
    seed: 2,
    numRuns: 60,
  })
  .map((row, id) => ({ id, ...row }));
const notes = fc.sample(fc.record({ n: maybe(number), s: maybe(word), item_id: fc.nat(59) }), { seed: 3, numRuns: 90 });

const values = (rows) =>
  rows.map((row) => `(${Object.values(row).map((cell) => literal(cell === null ? null : String(cell)).text)})`);

const db = await createTestDatabase(`
  CREATE TABLE groups (id integer PRIMARY KEY, n integer, s text COLLATE "C");
  CREATE TABLE items (id integer PRIMARY KEY, n integer, m integer, s text COLLATE "C", group_id integer REFERENCES groups, hit boolean);
  CREATE TABLE notes (n integer, s text COLLATE "C", item_id integer REFERENCES items);
  INSERT INTO groups VALUES ${values(groups)}; INSERT INTO items VALUES ${values(items)}; INSERT INTO notes VALUES ${values(notes)};`);

const POSITIVE = {
  eq: (a, b) => a === b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  between: (a, [low, high]) => low <= a && a <= high,
  in: (a, list) => list.includes(a),
  contains: (a, b) => a.includes(b),
  "starts-with": (a, b) => a.startsWith(b),
  "ends-with": (a, b) => a.endsWith(b),
  matches: (a, b) => new RegExp(b).test(a),
  "is-not-null": () => true,
  "is-not-empty": (a) => a !== "",
};
const NEGATIVE = {
  ne: "eq",
  "not-in": "in",
  "not-contains": "contains",
  "is-null": "is-not-null",
  "is-empty": "is-not-empty",
};

function selects(filter, row) {
  if (filter.all) return filter.all.every((each) => selects(each, row));
  if (filter.any) return filter.any.some((each) => selects(each, row));
  if (filter.not) return !selects(filter.not, row);
  if (filter.related || filter.aggregate) {
    const children = notes.filter((note) => note.item_id === row.id);
    const count = children.filter((note) => selects(filter.where, note)).length;
    if (filter.aggregate) return selects({ ...filter, aggregate: undefined, column: "n" }, { n: count });
    return { any: count > 0, none: count === 0, all: count === children.length }[filter.has];
  }
  if (NEGATIVE[filter.op]) return !selects({ ...filter, op: NEGATIVE[filter.op] }, row);
  const subject = (filter.via ? groups[row.group_id] : row)?.[filter.column] ?? null;
  const operand = filter.value?.column ? row[filter.value.column] : filter.value;
  const read = (value) =>
    Array.isArray(value)
      ? value.map(read)
      : filter.column !== "s"
        ? Number(value)
        : filter.ignoreCase
          ? value?.toLowerCase()
          : value;
  return subject !== null && operand !== null && POSITIVE[filter.op](read(subject), read(operand));
}

const ordered = fc.constantFrom("eq", "ne", "lt", "lte", "gt", "gte");
const tests = (value) => [
  fc.record({ op: ordered, value }),
  fc.record({ op: fc.constant("between"), value: fc.tuple(value, value) }),
  fc.record({
    op: fc.constantFrom("in", "not-in"),
    value: fc.array(value, { minLength: 1, maxLength: 25, size: "max" }),
  }),
  fc.record({ op: fc.constantFrom("is-null", "is-not-null") }),
];
const on = (column, kinds, more = {}) => fc.oneof(...kinds).map((kind) => ({ column, ...kind, ...more }));
const textual = fc.record({
  op: fc.constantFrom("eq", "ne", "contains", "not-contains", "starts-with", "ends-with"),
  value: word,
  ignoreCase: fc.boolean(),
});
const comparison = fc.oneof(
  on("n", tests(number)),
  on("s", tests(word)),
  on("s", [
    textual,
    fc.record({ op: fc.constantFrom("is-empty", "is-not-empty") }),
    fc.record({ op: fc.constant("matches"), value: fc.constantFrom("^a", "b$", "A.") }),
  ]),
);
const nested = (leaf) =>
  fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.record({ all: fc.array(tie("filter"), { minLength: 1, maxLength: 3 }) }),
      fc.record({ any: fc.array(tie("filter"), { minLength: 1, maxLength: 3 }) }),
      fc.record({ not: tie("filter") }),
    ),
  })).filter;
const filter = nested(
  fc.oneof(
    comparison,
    comparison.map((each) => ({ ...each, via: ["group_id"] })),
    fc
      .tuple(ordered, fc.constantFrom(undefined, ["group_id"]))
      .map(([op, via]) => ({ column: "n", op, via, value: { column: "m" } })),
    fc.record({ related: fc.constant("notes"), has: fc.constantFrom("any", "none", "all"), where: nested(comparison) }),
    fc.record({
      aggregate: fc.constant("count"),
      from: fc.constant("notes"),
      where: comparison,
      op: ordered,
      value: number,
    }),
  ),
);

test("a random filter selects the rows that an evaluation in JavaScript does, NULLs included", async () => {
  const agrees = fc.asyncProperty(filter, async (where) => {
    const { matched, steps } = await preview(db.caller, planWork(update("items", where, { hit: "true" })), {
      limit: 100,
    });
    const wanted = items.filter((row) => selects(where, row)).map((row) => String(row.id));
    expect(steps[0].diffs[0]?.rows.map((row) => row.key[0]) ?? []).toEqual(wanted);
    expect(matched).toBe(wanted.length);
  });
  await fc.assert(agrees, { seed: 20261221, numRuns: 200 });
});
