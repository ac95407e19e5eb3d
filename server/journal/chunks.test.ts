import { expect, test } from "vitest";
import { rowTimeline } from "../audit/history/timeline";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { createTestDatabase } from "../testing/database";
import { remove, update } from "../testing/library";
import { expectSameAs, planWork } from "../testing/twins";

const db = await createTestDatabase(`
  CREATE DOMAIN moment AS timestamptz(3) NOT NULL;
  CREATE DOMAIN amount AS numeric(6, 2) NOT NULL CHECK (VALUE <> 13);
  DO $$ BEGIN EXECUTE format('CREATE DOMAIN hundreds AS numeric(4, %s)',
    CASE WHEN current_setting('server_version_num')::integer < 150000 THEN 0 ELSE -2 END); END $$;
  CREATE TABLE typed (
    at moment, day date, price amount, round hundreds, local timestamp, seen timestamptz, token uuid, big bigint,
    cash money, note text, PRIMARY KEY (at, day, price));
  INSERT INTO typed VALUES
    ('-infinity', 'infinity', 'NaN', 'NaN', '-infinity', 'infinity', NULL, -9223372036854775808, -1000.5),
    ('0044-03-15 12:00+00 BC', '0044-03-15 BC', -0.5, -1250, '4713-01-01 BC', '0001-01-01 00:30+01', gen_random_uuid(), 0, 0),
    ('1883-11-18 12:00:00.25+00', '2026-01-01', 9, 0, NULL, NULL, NULL, NULL, NULL),
    ('1883-11-18 12:00:00.25+00', '2026-01-01', 10, NULL, '294276-12-31 23:59:59.999999', '12026-10-25 01:30+00', NULL, 1, 1),
    ('infinity', '10000-01-01', 0, 49, 'infinity', '-infinity', NULL, 9223372036854775807, NULL);
  CREATE FUNCTION pass() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN new; END';
  CREATE TABLE triggered (LIKE typed INCLUDING ALL);
  INSERT INTO triggered TABLE typed;
  CREATE TRIGGER pass AFTER UPDATE OR DELETE ON triggered FOR EACH ROW EXECUTE FUNCTION pass();
  CREATE TABLE ticks (at timestamptz PRIMARY KEY, n integer);`);

const SET = { round: "149", local: "0001-12-31 23:00 BC", seen: "0001-01-01 00:00+05", big: null, note: "{NULL}" };
const AS_SQL = "round = 149, local = '0001-12-31 23:00 BC', seen = '0001-01-01 00:00+05', big = NULL, note = '{NULL}'";

// `expectSameAs` compares the journal with each column cast to text in UTC.
test.each([
  ["typed", "UTC"],
  ["typed", "America/New_York"],
  ["triggered", "Asia/Kathmandu"],
])("numbers, dates and uuids of %s are journalled as their text in UTC, from the zone %s", async (table, timeZone) => {
  await expectSameAs(db, planWork(update(table, "all-rows", SET), { timeZone }), `UPDATE ${table} SET ${AS_SQL}`);
  await expectSameAs(db, planWork(remove(table, "all-rows"), { timeZone }), `DELETE FROM ${table}`);

  const ranges = await db.admin(
    `SELECT DISTINCT first_key, last_key FROM setwise.journal_chunks JOIN setwise.journal_sections USING (run_id, section)
     WHERE "table" = '${table}'`,
  );
  expect(ranges).toEqual([["{-infinity,infinity,NaN}", "{infinity,10000-01-01,0.00}"]]);
});

test("a row with a time for its key is found at either end of each chunk", async () => {
  await db.admin(
    "INSERT INTO ticks SELECT timestamptz '2026-03-07 00:00+00' + n * interval '1 minute', n FROM generate_series(1, 4100) n",
  );
  const work = planWork(update("ticks", "all-rows", { n: "0" }), { timeZone: "America/New_York" });
  const { fingerprint } = await preview(db.caller, work);
  await runNow(db.caller, { work, reason: "test", options: { guard: { fingerprint } } });
  for (const [at, n] of await db.admin(`
    SELECT timestamptz '2026-03-07 00:00+00' + n * interval '1 minute', n FROM unnest(ARRAY[1, 4096, 4097, 4100]) n`)) {
    const { entries } = await rowTimeline(db.caller, { table: { schema: "public", name: "ticks" }, key: [String(at)] });
    expect(entries.map(({ fields }) => fields[0]?.before)).toEqual([n]);
  }
});
