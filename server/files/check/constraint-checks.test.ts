import { beforeAll, beforeEach, expect, test } from "vitest";
import type { RunOptions } from "../../db/types/run";
import type { ImportStep } from "../../plan/types";
import { runNow } from "../../runs/execute/run-now";
import { createTestDatabase } from "../../testing/database";
import { importing } from "../../testing/importing";

let db: Awaited<ReturnType<typeof createTestDatabase>>;

beforeAll(async () => {
  db = await createTestDatabase(`
    CREATE TABLE shelves (aisle integer, shelf integer, PRIMARY KEY (aisle, shelf));
    INSERT INTO shelves VALUES (1, 1), (2, 2);
    CREATE TABLE offers (
      id integer PRIMARY KEY, low integer DEFAULT 10, high integer, aisle integer, shelf integer, draw float8 DEFAULT random(),
      CONSTRAINT in_order CHECK (low <= high), CONSTRAINT high_given CHECK (high IS NOT NULL OR low > 50),
      CONSTRAINT drawn CHECK (draw IS NOT NULL OR low IS NULL), FOREIGN KEY (aisle, shelf) REFERENCES shelves);
    CREATE TABLE nodes (
      tree integer, id integer, above integer, PRIMARY KEY (tree, id), FOREIGN KEY (tree, above) REFERENCES nodes);
    CREATE TABLE today (day integer);
    INSERT INTO today VALUES (1);
    CREATE FUNCTION today() RETURNS integer LANGUAGE sql STABLE AS 'SELECT day FROM public.today';
    CREATE TABLE bookings (
      id integer PRIMARY KEY, day integer CHECK (day >= today()), nights integer, CHECK (day + nights >= today()));
    INSERT INTO bookings VALUES (1, 1, 1);
    UPDATE today SET day = 9`);
});

beforeEach(async () => {
  await db.admin(`
    TRUNCATE offers; DELETE FROM setwise.table_rules;
    INSERT INTO offers (id, low, high) VALUES (1, 1, 5), (2, 4, 8), (3, 4, 8)`);
});

function run(file: string, step: Partial<ImportStep> = {}, options?: RunOptions) {
  return importing(db.caller, { table: "offers", mode: "upsert", ...step }, file, (work) =>
    runNow(db.caller, { work, reason: "test", options }),
  );
}

async function problems(file: string, step: Partial<ImportStep> = {}) {
  const message: string = await run(file, step).then(
    () => "",
    (error) => error.message,
  );
  return message.replace(" Nothing was changed.", "").split("\n").slice(1);
}

const RANGES = "id,low,high\n1,6,\n2,9,9\n3,,3\n4,,9\n5,,10\n6,1,lots\n7,60,\n8,1,\n";

test("a check over several columns counts what a row keeps, and what a new one gets by default", async () => {
  expect(await problems(RANGES)).toEqual([
    'Line 2, low, high "6": It breaks the rule in_order: (low <= high).',
    'Line 4, low, high "3": It breaks the rule in_order: (low <= high).',
    'Line 5, low, high "9": It breaks the rule in_order: (low <= high).',
    'Line 7, high "lots": It is not a number.',
    expect.stringMatching(/^Line 9, .*high_given/),
  ]);
  expect(await problems("id,high\n1,1\n2,3\n3,\n", { mode: "update", blank: "null" })).toEqual([
    expect.stringMatching(/^Line 3, high "3".*in_order/),
    expect.stringMatching(/^Line 4, high.*high_given/),
  ]);
});

test.each([undefined, { size: 2 }])("its lines can be left out, with batches of %j", async (batching) => {
  await run(RANGES, { leaveOut: "problems" }, { batching });
  expect((await db.admin("SELECT concat_ws(' ', id, low, high) FROM offers ORDER BY id")).flat()).toEqual([
    "1 1 5",
    "2 9 9",
    "3 4 8",
    "5 10 10",
    "7 60",
  ]);
});

test("a check that reads a masked column is not tried on lines", async () => {
  await db.admin(`INSERT INTO setwise.table_rules (schema, "table", table_oid, columns)
    VALUES ('public', 'offers', 'offers'::regclass::oid::bigint, '[{"name": "high", "number": 3, "masked": true}]')`);
  const step = { mode: "update", leaveOut: "problems" } as const;
  const outcome = await run("id,low\n1,2\n2,9\n", step).catch((error) => ({ problem: error.problem }));
  expect(outcome.problem.message).toMatch(/in_order/);
  expect(outcome.problem.message).not.toMatch(/Line/);
});

test("a row that has outlived a check may come back unedited", async () => {
  expect((await run("id,day,nights\n1,1,1\n2,9,1\n", { table: "bookings" })).changed).toBe(1);
});

test("a check compares text as its column does", async ({ skip }) => {
  const [[collation] = []] = await db.admin("SELECT collname FROM pg_collation WHERE collname = 'und-x-icu'");
  if (!collation) skip("This server has no ICU.");
  await db.admin(`
    CREATE TABLE words (id integer PRIMARY KEY, first text COLLATE "und-x-icu", last text COLLATE "und-x-icu", CHECK (first < last));
    GRANT ALL ON words TO PUBLIC`);
  expect(await problems("id,first,last\n1,apple,Berry\n2,Cherry,berry\n", { table: "words" })).toEqual([
    expect.stringMatching(/^Line 3, /),
  ]);
});

test("a foreign key of several columns needs its parent, which may be another line", async () => {
  expect(await problems("id,aisle,shelf\n1,1,1\n2,1,2\n3,7,\n", { mode: "update" })).toEqual([
    'Line 3, aisle, shelf "1, 2": There is no row of shelves with this aisle and shelf.',
  ]);
  expect(await problems("tree,id,above\n1,2,1\n1,1,\n2,2,1\n", { table: "nodes" })).toEqual([
    'Line 4, tree, above "2, 1": There is no row of nodes with this tree and id.',
  ]);
});
