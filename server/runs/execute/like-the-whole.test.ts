import { expect, test } from "vitest";
import type { Work } from "../../plan/work";
import { createTestDatabase, type TestDatabase } from "../../testing/database";
import { importing } from "../../testing/importing";
import { is, remove, update } from "../../testing/library";
import { expectSameAs, planWork, snapshot } from "../../testing/twins";
import { checkBatchable } from "../batchable";
import { submitRun } from "../submit";
import { executeRun } from "./execute";
import { runNow } from "./run-now";

const CREW = `
  CREATE TABLE crew (id int PRIMARY KEY, name text, pay numeric(6,2), boss int REFERENCES crew ON DELETE SET NULL, seen timestamptz);
  INSERT INTO crew VALUES (1, 'Ann', 10, NULL), (2, 'Bo', 20, 1), (3, 'Bo', 30, 2), (4, 'Cy', 40, 3), (5, 'Cy', 50, 4), (6, 'Di', 5, NULL);
  CREATE TABLE shifts (id int PRIMARY KEY, crew_id int REFERENCES crew ON DELETE CASCADE, hours int);
  INSERT INTO shifts VALUES (1, 1, 8), (2, 2, 4), (3, 2, 4), (4, 3, 1);
  CREATE VIEW payroll AS SELECT sum(pay) AS total FROM crew;
  CREATE FUNCTION top_pay() RETURNS numeric STABLE LANGUAGE sql AS 'SELECT min(pay) FROM crew';
  CREATE FUNCTION base_pay() RETURNS numeric STABLE LANGUAGE plpgsql AS 'BEGIN RETURN top_pay(); END';
  CREATE FUNCTION loose_pay() RETURNS numeric LANGUAGE sql AS 'SELECT total FROM payroll';
  CREATE FUNCTION shout(text) RETURNS text LANGUAGE sql AS 'SELECT upper($1)';
  INSERT INTO setwise.allowed_functions SELECT 'public', unnest('{base_pay,loose_pay,shout}'::text[]);`;

const PARTS = `
  CREATE TABLE jobs (id int, state text, n int, PRIMARY KEY (id)) PARTITION BY RANGE (id);
  CREATE TABLE jobs_low PARTITION OF jobs FOR VALUES FROM (0) TO (3);
  CREATE TABLE jobs_high PARTITION OF jobs DEFAULT;
  INSERT INTO jobs SELECT i, 'new', i FROM generate_series(1, 4) i;`;

const COUNTED = `
  CREATE TABLE tally (id int PRIMARY KEY, n int); INSERT INTO tally VALUES (1, 0);
  CREATE FUNCTION count_up() RETURNS void LANGUAGE sql AS 'UPDATE tally SET n = n + 1';
  CREATE FUNCTION counted() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM count_up(); RETURN NULL; END $$;
  CREATE TRIGGER counted AFTER UPDATE ON crew FOR EACH ROW EXECUTE FUNCTION counted();`;

const batching = { size: 1 };
const formula = (text: string): object => ({ formula: text });
const inBatches = (db: TestDatabase, work: Work): Promise<unknown> =>
  runNow(db.caller, { work, reason: "test", options: { batching } });

async function expectRefused(db: TestDatabase, work: Work, message: RegExp): Promise<void> {
  const start = await snapshot(db);
  await expect(inBatches(db, work)).rejects.toMatchObject({
    problem: { code: "not-batchable", message: expect.stringMatching(message) },
  });
  expect(await snapshot(db)).toEqual(start);
}

/** Freezes the rows, lets someone else do `meanwhile`, and then runs the batches. */
async function interleaved(db: TestDatabase, step: object, meanwhile: string): Promise<unknown> {
  const { id } = await submitRun(db.caller, { work: planWork(step), reason: "test", options: { batching } });
  while (!(await executeRun(db.database, id, { forMs: 0 })).cursor);
  await db.admin(meanwhile);
  return executeRun(db.database, id);
}

const shared = await createTestDatabase(CREW + PARTS);

const setting = (column: string, value: string): [object, string] => [
  update("crew", "all-rows", { [column]: formula(value) }),
  `UPDATE crew SET ${column} = ${value}`,
];
const deleting = (where: string): [object, string] => [
  remove("crew", formula(where)),
  `DELETE FROM crew WHERE ${where}`,
];
const TWICE = "name IN (SELECT name FROM crew GROUP BY name HAVING count(*) > 1)";
const LAGGED = "SELECT id, lag(pay) OVER (ORDER BY id) AS before FROM crew";

test.each<[string, object, string]>([
  ["an aggregate", ...setting("pay", "pay - (SELECT avg(pay) FROM crew)")],
  ["a view", ...setting("pay", "(SELECT total FROM payroll)")],
  ["a function that calls another", ...setting("pay", "pay + base_pay()")],
  ["a whole row", ...setting("name", "(SELECT md5(max(c::text)) FROM crew c)")],
  ["a filter on duplicates", ...deleting(TWICE)],
  ["a column that the cascade clears", ...deleting("boss IS NOT NULL")],
  ["a table that the cascade empties", ...deleting("id < 4 AND (SELECT count(*) FROM shifts) > 3")],
  [
    "a filter on what is being set",
    update("crew", { all: [is("id", "gt", "1"), formula(TWICE)] }, { name: formula("name || id") }),
    `UPDATE crew SET name = name || id WHERE ${TWICE}`,
  ],
  [
    "the parent in the same table",
    update("crew", is("boss", "is-not-null"), { pay: { column: "pay", via: ["boss"] } }),
    "UPDATE crew SET pay = b.pay FROM crew b WHERE b.id = crew.boss",
  ],
  [
    "a filter on that parent",
    update("crew", is("pay", "lt", "100", { via: ["boss"] }), { pay: "500" }),
    "UPDATE crew SET pay = 500 WHERE boss IS NOT NULL",
  ],
  [
    "a window in a WITH that is joined",
    update(
      "crew",
      "all-rows",
      { pay: formula("before"), name: "x" },
      { with: `l AS (${LAGGED})`, join: { from: "l", on: "l.id = crew.id" } },
    ),
    `UPDATE crew SET pay = before, name = 'x' FROM (${LAGGED}) l WHERE l.id = crew.id`,
  ],
  [
    "a join that nothing names",
    update(
      "crew",
      "all-rows",
      { name: "x" },
      { join: { from: "(SELECT FROM crew WHERE name = 'Ann') AS ann", on: "true" } },
    ),
    "UPDATE crew SET name = 'x'",
  ],
  ["a partition", update("jobs", "all-rows", { n: formula("(SELECT sum(n) FROM jobs_low)") }), "UPDATE jobs SET n = 3"],
])("batches give what the whole would: %s", async (_, step, sameAs) => {
  await expectSameAs(shared, planWork(step), sameAs, { batching });
});

test("a table that a trigger writes is read as it was at the start", async () => {
  const db = await createTestDatabase(CREW + COUNTED);
  await inBatches(
    db,
    planWork(update("crew", formula("(SELECT n FROM tally) < 2"), { pay: formula("(SELECT n FROM tally)") })),
  );
  expect(await db.admin("SELECT count(*), max(pay), (SELECT n FROM tally) FROM crew")).toEqual([["6", "0.00", "6"]]);
});

test("all batches and steps read one clock", async () => {
  const db = await createTestDatabase(`${CREW} ALTER TABLE crew ALTER seen SET DEFAULT CURRENT_TIMESTAMP`);
  const steps = [
    update("crew", is("id", "lte", "2"), { seen: { adjust: "now" } }),
    update("crew", is("id", "in", ["3", "4"]), { seen: { default: true } }),
    update("crew", is("id", "gte", "5"), { seen: formula("localtimestamp(6)") }),
    update("crew", formula("seen = transaction_timestamp()"), { name: "now()" }),
  ];
  await inBatches(db, planWork(steps));
  expect(await db.admin("SELECT count(DISTINCT seen), count(*) FROM crew WHERE name = 'now()'")).toEqual([["1", "6"]]);
});

test("a row whose inputs were edited is skipped, and what is not precomputed is still tested and computed afresh", async () => {
  const db = await createTestDatabase(CREW);
  const step = update("crew", is("seen", "is-null"), {
    pay: formula("pay + (SELECT min(pay) FROM crew)"),
    name: formula("shout(name)"),
  });
  const edits =
    "UPDATE crew SET pay = 0 WHERE id = 2; UPDATE crew SET seen = now() WHERE id = 3; UPDATE crew SET name = 'Ed' WHERE id = 4";
  expect(await interleaved(db, step, edits)).toMatchObject({ status: "done", changed: 4, skipped: 2 });
  expect((await db.admin("SELECT concat(name, ' ', pay::int) FROM crew ORDER BY id")).flat()).toEqual([
    "ANN 15",
    "Bo 0",
    "Bo 30",
    "ED 45",
    "CY 55",
    "DI 10",
  ]);
});

const BUSY = "INSERT INTO shifts VALUES (9, 6, 9)";

test.each<[string, object, string]>([
  ["no children", { related: "shifts", has: "none" }, BUSY],
  ["no children, in SQL", formula("id NOT IN (SELECT crew_id FROM shifts)"), BUSY],
  ["a sum of children", { aggregate: "sum", from: "shifts", of: "hours", otherwise: "0", op: "lt", value: "2" }, BUSY],
  ["a count of children, in SQL", formula("(SELECT count(*) FROM shifts s WHERE s.crew_id = crew.id) = 0"), BUSY],
  ["duplicates", { duplicates: ["name"], keep: "first" }, "UPDATE crew SET name = 'Al' WHERE id = 1"],
])("a delete by %s still spares a row that has left the filter", async (_, where, meanwhile) => {
  const db = await createTestDatabase(`${CREW} UPDATE crew SET name = 'Ann' WHERE id = 6`);
  expect(await interleaved(db, remove("crew", where), meanwhile)).toMatchObject({ status: "done", skipped: 1 });
  expect(await db.admin("SELECT name FROM crew WHERE id = 6")).toEqual([["Ann"]]);
});

test("an import looks parents up, and a sync chooses its rows, as the table was at the start", async () => {
  const db = await createTestDatabase(CREW);
  const lookups = { boss: "name" };
  await importing(
    db.caller,
    { table: "crew", mode: "insert", lookups },
    "id,name,boss\n7,Ann,Di\n8,Flo,Ann\n",
    (work) => inBatches(db, work),
  );
  await importing(
    db.caller,
    { table: "crew", mode: "update", lookups },
    "id,name,boss\n6,Dee,Flo\n8,Flo,Di\n",
    (work) => inBatches(db, work),
  );
  expect(await db.admin("SELECT id, boss FROM crew WHERE id > 5 ORDER BY id")).toEqual([
    ["6", "8"],
    ["7", "6"],
    ["8", "6"],
  ]);
  const where = { formula: TWICE };
  await importing(db.caller, { table: "crew", mode: "sync", where }, "id,name\n1,Ann\n", (work) => inBatches(db, work));
  expect((await db.admin("SELECT id FROM crew ORDER BY id")).flat()).toEqual(["1", "6", "8"]);
});

test("what holds only for all rows together is refused before any changes, in a later step too", async () => {
  const db = await createTestDatabase(`
    CREATE TABLE slots (id int PRIMARY KEY, place int UNIQUE DEFERRABLE, up int REFERENCES slots, note text);
    INSERT INTO slots VALUES (1, 10, NULL), (2, 20, NULL), (3, 30, 2)`);
  const shift = update("slots", is("id", "gt", "1"), { place: formula("place + 10") });
  await expectRefused(db, planWork(shift), /takes the place that a row of a later batch gives up/);
  await expect(checkBatchable(db.caller, planWork(shift), batching)).rejects.toThrow(/slots_place_key/);
  await checkBatchable(db.caller, planWork(shift), { size: 2 });
  await expectRefused(
    db,
    planWork([update("slots", "all-rows", { note: "x" }), remove("slots", "all-rows")]),
    /still points, by slots_up_fkey/,
  );
  await importing(db.caller, { table: "slots", mode: "insert" }, "id,up\n4,\n5,6\n6,\n", (work) =>
    expectRefused(db, work, /only a later batch inserts/),
  );
  await inBatches(db, planWork(update("slots", "all-rows", { place: formula("place - 10") })));
  await inBatches(db, planWork(update("slots", is("id", "ne", "2"), { id: formula("id * 10") })));
  expect((await db.admin("SELECT concat(id, ' ', place) FROM slots ORDER BY id")).flat()).toEqual([
    "2 10",
    "10 0",
    "30 20",
  ]);
});

test("steps that keep to a deferred constraint only together are refused", async () => {
  const db = await createTestDatabase(`
    CREATE TABLE seats (id int PRIMARY KEY, nr int UNIQUE DEFERRABLE INITIALLY DEFERRED);
    INSERT INTO seats VALUES (1, 1), (2, 2), (3, 3)`);
  const swap = [
    update("seats", is("id", "lte", "2"), { nr: formula("nr + 1") }),
    update("seats", is("id", "eq", "3"), { nr: "1" }),
  ];
  await expectRefused(db, planWork(swap), /step 1 would commit while the deferred constraint seats_nr_key is broken/);
});

test("a run whose cascades or triggers would cross its later batches is refused", async () => {
  const db = await createTestDatabase(`${CREW}
    CREATE TABLE tree (site int, id int, up int, PRIMARY KEY (site, id), FOREIGN KEY (site, up) REFERENCES tree ON UPDATE CASCADE);
    INSERT INTO tree VALUES (1, 1, NULL), (1, 2, 1);
    CREATE FUNCTION pass_down() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      UPDATE crew SET pay = coalesce(pay, id) + 1 WHERE boss = new.id;
      RETURN NULL; END $$;
    CREATE TRIGGER pass_down AFTER UPDATE OF pay ON crew FOR EACH ROW EXECUTE FUNCTION pass_down();
    CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      UPDATE crew SET name = upper(name) WHERE id = new.id AND name <> upper(name); RETURN NULL; END $$;
    CREATE TRIGGER tidy AFTER UPDATE OF name ON crew FOR EACH ROW EXECUTE FUNCTION tidy();
    CREATE FUNCTION anywhere() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      EXECUTE format('UPDATE %I SET seen = now()', tg_argv[0]); RETURN NULL; END $$;
    CREATE TRIGGER anywhere AFTER UPDATE ON shifts FOR EACH ROW EXECUTE FUNCTION anywhere('crew');`);
  await expectRefused(
    db,
    planWork(update("tree", "all-rows", { site: "2" })),
    /also writes site in other rows of tree/,
  );
  await expectRefused(
    db,
    planWork(update("crew", "all-rows", { pay: "1" })),
    /the trigger pass_down on crew also writes pay/,
  );
  await expectRefused(
    db,
    planWork(update("shifts", is("seen", "is-null", undefined, { via: ["crew_id"] }), { hours: "0" })),
    /writes to crew, which later batches read/,
  );
  await inBatches(db, planWork(update("crew", "all-rows", { name: "x" })));
  await inBatches(db, planWork(update("shifts", "all-rows", { hours: "0" })));
});

test("values that can be neither stored nor trusted are refused", async () => {
  const db = await createTestDatabase(`${CREW}
    INSERT INTO setwise.table_rules (schema, "table", table_oid, columns)
    VALUES ('public', 'crew', 'crew'::regclass::oid, '[{"name": "name", "number": 2, "unaudited": true}]')`);
  await expectRefused(db, planWork(setting("pay", "loose_pay()")[0]), /loose_pay is volatile/);
  await expectRefused(db, planWork(setting("name", "(SELECT max(name) FROM crew)")[0]), /not audited/);
});
