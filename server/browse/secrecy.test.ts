import { beforeAll, expect, it } from "vitest";
import { tableRules } from "../db/schema/rules";
import { isRefusal } from "../kernel/refusal";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { readOverview } from "../web/overview";
import { checkList } from "./check-list";
import { readChoices } from "./choices";
import { describeTable, listTables } from "./describe-table";
import { countRows, readRows, readWholeRow } from "./rows";

let db: TestDatabase;
const named = (name: string): { schema: string; name: string } => ({ schema: "public", name });
const staff = named("staff");
const page = { offset: 0, limit: 10 };

// Whatever must not be seen has "secret" or "vault" in it.
beforeAll(async () => {
  db = await createTestDatabase(`
    CREATE TABLE vault (id int PRIMARY KEY, name text);
    CREATE TABLE teams (id int PRIMARY KEY, name text);
    CREATE TABLE staff (
      id int PRIMARY KEY, name text, pin text DEFAULT 'secret default', loud text GENERATED ALWAYS AS (upper(pin)) STORED,
      box int REFERENCES vault, team int REFERENCES teams);
    CREATE TABLE cards (number text PRIMARY KEY, colour text);
    ALTER TABLE vault ADD holder int REFERENCES staff;
    CREATE VIEW pins AS SELECT pin FROM staff;
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN UPDATE public.Vault SET id = id; RETURN NEW; END';
    CREATE TRIGGER note AFTER UPDATE ON staff FOR EACH ROW EXECUTE FUNCTION note();
    ALTER TABLE staff ENABLE ROW LEVEL SECURITY;
    CREATE POLICY most ON staff USING (pin <> 'secret policy');
    INSERT INTO vault VALUES (1, 'secret box');
    INSERT INTO teams VALUES (1, 'secret team');
    INSERT INTO staff (id, name, pin, box, team) VALUES (1, 'Ada', 'secret pin', 1, 1);
    INSERT INTO cards VALUES ('secret number', 'red')`);
  const rule = { schema: "public", tableOid: 0 };
  await db.database.orm.insert(tableRules).values([
    { ...rule, table: "vault", access: "hidden" },
    {
      ...rule,
      table: "staff",
      columns: [{ name: "pin", number: 3, masked: true, valueLabels: { "secret pin": "a" } }],
    },
    { ...rule, table: "teams", displayColumn: "name", columns: [{ name: "name", number: 2, masked: true }] },
    { ...rule, table: "cards", columns: [{ name: "number", number: 1, masked: true }] },
  ]);
});

it("sends nothing of masked columns or hidden tables", async () => {
  const { caller } = db;
  const answers = await Promise.all([
    listTables(caller),
    readOverview(caller, false),
    describeTable(caller, staff),
    readRows(caller, { table: staff, ...page }),
    readRows(caller, { table: named("cards"), ...page }),
    readWholeRow(caller, { table: staff, at: ["1"] }),
    readWholeRow(caller, { table: named("cards"), at: 0 }),
    ...["box", "team"].flatMap((column) => [
      readChoices(caller, { table: staff, column }),
      readChoices(caller, { table: staff, column, only: ["1"] }),
    ]),
  ]);
  expect(JSON.stringify(answers)).toContain("Ada");
  expect(JSON.stringify(answers)).not.toMatch(/secret|vault|pins/i);
});

it("does not let a search find rows by them", async () => {
  expect(await countRows(db.caller, { table: staff, search: "ada" })).toBe(1);
  expect(await countRows(db.caller, { table: staff, search: "secret" })).toBe(0);
  expect((await readChoices(db.caller, { table: staff, column: "team", search: "secret" })).choices).toEqual([]);
});

it("refuses to sort, filter, suggest or look up by them", async () => {
  const { caller } = db;
  const starts = { op: "starts-with", value: "s" };
  const attempts = await Promise.allSettled([
    readRows(caller, { table: staff, ...page, sort: [{ column: "pin" }] }),
    countRows(caller, { table: staff, filter: { column: "loud", ...starts } }),
    countRows(caller, { table: staff, filter: { column: "name", via: ["team"], ...starts } }),
    readWholeRow(caller, { table: named("cards"), at: ["a guess"] }),
    readChoices(caller, { table: staff, column: "pin" }),
    checkList(caller, { table: staff, column: "pin", values: ["a guess"] }),
    describeTable(caller, named("vault")),
    readRows(caller, { table: named("pins"), ...page }),
    readChoices(caller, { table: named("vault"), column: "name" }),
  ]);
  const codes = attempts.map(
    (each) => each.status === "rejected" && isRefusal(each.reason) && each.reason.problem.code,
  );
  expect(codes).toEqual([...Array(6).fill("masked-column"), ...Array(3).fill("unknown-table")]);
});
