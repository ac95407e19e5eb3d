import { describe, expect, test } from "vitest";
import { explain } from "../runs/explain";
import { preview } from "../runs/preview";
import { createTestDatabase } from "../testing/database";
import { is, LIBRARY, update } from "../testing/library";
import { expectSameAs, planWork, snapshot } from "../testing/twins";

const db = await createTestDatabase(LIBRARY);

async function shown(step, more) {
  return (await explain(db.caller, planWork(step, more))).steps[0].sql;
}

test("the SQL reads as a person would write it, without the columns that are off", async () => {
  const set = [
    { column: "price", value: { adjust: "increase-percent", with: ["7.5"] } },
    { column: "title", value: "x", enabled: false },
  ];
  expect(await shown(update("books", { all: [is("format", "eq", "paper"), is("copies", "gt", "0")] }, set))).toBe(
    `UPDATE public.books
SET price = price * 1.075
WHERE format = 'paper'
  AND copies > '0'
  AND price IS DISTINCT FROM ((price * 1.075)::numeric(6,2));`,
  );
});

describe("a filter selects the rows that its SQL does", () => {
  const loans = (more) => ({ related: "loans", ...more });
  test.each([
    [is("title", "contains", "0%"), "id = 3"],
    [is("title", "starts-with", "_", { ignoreCase: true }), "false"],
    [is("title", "contains", { column: "topic", via: ["books_branch_shelf_fkey"] }), "false"],
    [
      is("title", "in", ["TIDES", ...Array.from({ length: 30 }, (_, n) => `${n}`)], { ignoreCase: true }),
      "title = 'Tides'",
    ],
    [is("tags", "contains", "sea"), "'sea' = any(tags)"],
    [is("tags", "not-contains", "old"), "id in (9007199254740992, 3, 4)"],
    [is("tags", "contains-any", ["sea", "seaside"]), "title = 'Tides'"],
    [is("details", "is-empty"), "id in (3, 4)"],
    [is("details", "gt", "100", { path: ["pages"] }), "id = 9007199254740993"],
    [is("details", "ne", "Uma", { path: ["by", "name"] }), "id <> 9007199254740993"],
    [is("added", "older-than", "1 day"), "added is not null"],
    [is("chosen_by", "ne", { column: "checked_by" }), "id <> 9007199254740992"],
    [is("name", "eq", "North", { via: ["chosen_by", "branch"] }), "chosen_by in (1, 2)"],
    [is("name", "ne", "Ines", { via: ["chosen_by", "mentor_id"] }), "chosen_by is distinct from 2"],
    [is("name", "is-null", undefined, { via: ["checked_by"] }), "id = 3"],
    [is("budget", "lt", { formula: "price" }, { via: ["chosen_by", "branch"] }), "id = 4"],
    [loans({ has: "all", where: is("fee", "gt", "1") }), "id <> 4"],
    [loans({ has: "any", where: { related: "stamps", has: "none" } }), "id = 4"],
    [{ aggregate: "count", from: "loans", op: "lt", value: "2" }, "id <> 4"],
    [{ aggregate: "sum", from: "loans", of: "days", where: is("fee", "is-not-null"), op: "eq", value: "14" }, "id = 4"],
    [{ duplicates: ["title"], keep: "last", orderBy: "price" }, "id = 9007199254740993"],
    [{ duplicates: ["format"], keep: "first" }, "id = 9007199254740993"],
    [{ not: { formula: "price > 10 or lent" } }, "id in (9007199254740992, 3, 5)"],
  ])("%j", async (where, sql) => {
    const statement = await shown(update("books", where, { copies: "77" }));
    expect(await snapshot(db, statement)).toEqual(await snapshot(db, `update books set copies = 77 where ${sql}`));
  });
});

describe("a value is what its SQL gives", () => {
  const adjust = (name, ...inputs) => ({ adjust: name, with: inputs });
  test.each([
    ["price", adjust("decrease-percent", "12.5"), "price * 0.875"],
    ["price", adjust("subtract", "-0.5"), "price + 0.5"],
    ["price", adjust("round", "-1"), "round(price, -1)"],
    ["title", adjust("replace-pattern", "(T)ide", "\\1-"), "replace(title, 'Tide', 'T-')"],
    ["title", adjust("trim"), "btrim(title)"],
    ["title", adjust("append", "'; --"), "title || '''; --'"],
    ["added", adjust("later", "1 month"), "added + interval '1 month'"],
    ["lent", adjust("flip"), "not lent"],
    ["tags", adjust("add-element", "old"), "case when 'old' = any(tags) then tags else tags || '{old}' end"],
    ["tags", adjust("remove-element", "old"), "array_remove(tags, 'old')"],
    [
      "details",
      adjust("remove-key", "by.name"),
      "case when details ? 'by' then details #- '{by,name}' else details end",
    ],
    [
      "details",
      adjust("set-key", "by.born", "1950"),
      `coalesce(nullif(details, 'null'), '{}') || jsonb_build_object('by', coalesce(details->'by', '{}') || '{"born": 1950}')`,
    ],
    [
      "copies",
      { child: "last", from: "loans", of: "days", orderBy: "fee", otherwise: "9" },
      "case id when 4 then 14 when 3 then 30 else 9 end",
    ],
    [
      "price",
      { aggregate: "max", from: "loans", of: "fee * books.copies" },
      "case id when 4 then 1.5 when 3 then 11.25 end",
    ],
    [
      "price",
      { column: "budget", via: ["books_branch_shelf_fkey", "branch"] },
      "(select budget from branches where code = branch)",
    ],
  ])("%s: %j", async (column, value, sql) => {
    const statement = await shown(update("books", "all-rows", { [column]: value }));
    expect(await snapshot(db, statement)).toEqual(await snapshot(db, `update books set ${column} = ${sql}`));
  });
});

test("children in the row's own table are told apart from it", async () => {
  const mentees = { aggregate: "min", from: "staff", of: "upper(staff.name)" };
  const work = planWork(
    update("staff", { related: "staff", has: "any", where: { formula: "staff.name <> 'Pia'" } }, { name: mentees }),
  );
  await expectSameAs(db, work, "update staff set name = 'OMAR' where id = 1");
});

test("laying the SQL out leaves the line breaks in a value alone", async () => {
  const set = { title: "two\nlines", copies: { aggregate: "count", from: "loans" } };
  const sql = "update books set title = E'two\\nlines', copies = 1 where id = 3";
  await expectSameAs(db, planWork(update("books", is("id", "eq", "3"), set)), sql);
});

test("a case of another type does not round the rows that it leaves alone", async () => {
  const set = [
    { column: "id", value: { formula: "6.0::float8" }, when: is("id", "eq", "5") },
    { column: "copies", value: "8" },
  ];
  await expectSameAs(
    db,
    planWork(update("books", "all-rows", set)),
    "update books set copies = 8; update books set id = 6 where id = 5",
  );
});

test("order, offset and limit leave the rows that match", async () => {
  const step = update(
    "books",
    is("copies", "gt", "0"),
    { copies: "9" },
    { orderBy: [{ column: "price", direction: "desc" }], offset: 1, limit: 2 },
  );
  const seen = await expectSameAs(db, planWork(step), "update books set copies = 9 where title = 'Tides'");
  expect(seen.matched).toBe(2);
});

test.each([
  ["all-rows", "with no index"],
  [is("name", "ne", "Rae"), "through the index"],
])("several columns from one relation cost one scan of it (%j, %s)", async (where) => {
  await db.admin("alter table staff add column if not exists picks integer, add column if not exists worth numeric");
  const books = { from: "books", by: "chosen_by" };
  const set = {
    picks: { aggregate: "count", ...books },
    worth: { aggregate: "sum", of: "price * copies", where: is("lent", "eq", "true"), ...books },
  };
  const plan = await db.admin(`explain ${await shown(update("staff", where, set))}`);
  expect(plan.filter(([line]) => / on books\b/.test(line) && !/Bitmap Index/.test(line))).toHaveLength(1);
});

test("an optional parameter that is left out never widens a setter", async () => {
  const plan = (parameters) => ({
    kind: "plan",
    parameters,
    plan: {
      version: 1,
      parameters: [{ name: "least", type: "integer", required: false }],
      steps: [
        update("books", "all-rows", [
          { column: "lent", value: null, when: is("copies", "gte", { parameter: "least" }) },
        ]),
      ],
    },
  });
  expect((await preview(db.caller, plan({ least: "2" }))).changed).toBe(1);
  await expect(preview(db.caller, plan({}))).rejects.toThrow("No column is left to set");
  await expect(preview(db.caller, plan({ least: "two" }))).rejects.toThrow('parameter "least" is not a valid integer');
});

test.each([
  [update("books", is("copies", "eq", "x"), { lent: "t" }), /^copies: invalid input/, ["where", "value"]],
  [update("books", "all-rows", { lent: "t", price: "12345" }), /^price: numeric field overflow/, ["set", 1, "value"]],
  [
    update("books", "all-rows", { lent: "t", price: { formula: "1 / copies" } }),
    /^price: .* zero/,
    ["set", 1, "value"],
  ],
  [
    update("books", "all-rows", [{ column: "copies", value: { formula: "'1'::text" }, when: is("id", "eq", "3") }]),
    /^copies: .* type text/,
    ["set", 0, "value"],
  ],
  [
    update("books", "all-rows", { title: { adjust: "add", with: ["1"] } }),
    /does not apply to title/,
    ["set", 0, "value"],
  ],
  [update("books", { formula: "random() < 0.5" }, { lent: "t" }), /depends on chance/, ["where"]],
  [
    update("staff", { related: "books", has: "any" }, { name: "x" }),
    /"by": checked_by, chosen_by/,
    ["where", "related"],
  ],
  [update("branches", "all-rows", { sign: "x" }), /sign is a generated column/, ["set", 0, "column"]],
])("a fault is named and placed: %j", async (step, message, path) => {
  const { problem } = await preview(db.caller, planWork(step)).catch((error) => error);
  expect(problem.message).toMatch(message);
  expect(problem.path).toEqual(["steps", 0, ...path]);
});
