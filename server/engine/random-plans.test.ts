import fc from "fast-check";
import { expect, test } from "vitest";
import { preview } from "../runs/preview";
import { createTestDatabase } from "../testing/database";
import { is, LIBRARY, remove, update } from "../testing/library";
import { planWork, runChecked, snapshot, undoWork } from "../testing/twins";

const db = await createTestDatabase(LIBRARY);

const one = (...choices) => fc.constantFrom(...choices);
const FILTERS = {
  books: one(
    "all-rows",
    is("price", "gt", "5"),
    is("format", "ne", "paper"),
    is("name", "eq", "North", { via: ["chosen_by", "branch"] }),
    { related: "loans", has: "none" },
  ),
  staff: one(is("id", "eq", "1"), is("id", "gte", "3"), is("mentor_id", "is-not-null"), is("branch", "is-null")),
  branches: one(is("budget", "gt", "100"), is("name", "lt", "O"), {
    aggregate: "count",
    from: "shelves",
    op: "eq",
    value: "1",
  }),
  shelves: one("all-rows", is("topic", "eq", "maps")),
  loans: one("all-rows", is("fee", "is-null")),
};
const SETTERS = {
  books: [
    { column: "price", value: { adjust: "increase-percent", with: ["3.3"] } },
    { column: "title", value: { adjust: "upper" }, when: is("copies", "gt", "1") },
    { column: "copies", value: { aggregate: "count", from: "loans" } },
    { column: "tags", value: { adjust: "add-element", with: ['"new", {odd}'] } },
    { column: "details", value: null },
    { column: "checked_by", value: { column: "chosen_by" } },
  ],
  staff: [
    { column: "name", value: { adjust: "append", with: ["\n\\"] } },
    { column: "mentor_id", value: null },
  ],
  branches: [
    { column: "code", value: { formula: "code || 'x'" } },
    { column: "name", value: { adjust: "prepend", with: ["Old "] } },
    { column: "budget", value: { default: true } },
  ],
  shelves: [
    { column: "number", value: { adjust: "add", with: ["100"] } },
    { column: "topic", value: "" },
  ],
  loans: [{ column: "fee", value: { formula: "fee * 1.0" } }],
};

const step = one(...Object.keys(FILTERS)).chain((table) =>
  fc.oneof(
    {
      weight: 2,
      arbitrary: fc
        .tuple(FILTERS[table], fc.subarray(SETTERS[table], { minLength: 1 }))
        .map(([where, set]) => update(table, where, set)),
    },
    FILTERS[table].map((where) => remove(table, where, { dependents: "delete" })),
  ),
);
const run = fc.record({ steps: fc.array(step, { minLength: 1, maxLength: 2 }), undoInBatches: fc.boolean() });

/** A step's own rows, as the preview showed them, must be in the table afterwards, or gone from it. */
function expectAsPreviewed(seen, before, after) {
  for (const { table, action, key, columns, rows } of seen.steps.length === 1 ? seen.steps[0].diffs : []) {
    const cells = (names, values) =>
      Object.fromEntries(names.flatMap((column, at) => (column.provisional ? [] : [[column.name, values[at]]])));
    for (const row of rows) {
      const was = expect.objectContaining({ ...cells(key, row.key), ...cells(columns, row.before) });
      expect(before[table.name]).toContainEqual(was);
      if (action === "delete") expect(after[table.name]).not.toContainEqual(was);
      else expect(after[table.name]).toContainEqual(expect.objectContaining(cells(columns, row.after)));
    }
  }
}

test("for any sequence of plans the preview, the journal and the tables agree, and undoing them in reverse restores all", async () => {
  const start = await snapshot(db);
  let undone = 0;
  const restores = fc.asyncProperty(fc.array(run, { minLength: 1, maxLength: 3 }), async (runs) => {
    const made = [];
    for (const { steps, undoInBatches } of runs) {
      if ((await preview(db.caller, planWork(steps))).changed === 0) continue;
      const before = await snapshot(db);
      const { run, seen, after } = await runChecked(db, planWork(steps));
      expectAsPreviewed(seen, before, after);
      made.push({ run, before, batching: undoInBatches ? { size: 2 } : undefined });
    }
    for (const { run, before, batching } of made.reverse()) {
      expect((await runChecked(db, undoWork(run), { batching })).after).toEqual(before);
      undone++;
    }
    expect(await snapshot(db)).toEqual(start);
  });
  await fc.assert(restores, { seed: Number(process.env.SEED ?? 7), numRuns: 12, endOnFailure: true });
  expect(undone).toBeGreaterThan(12);
}, 240_000);
