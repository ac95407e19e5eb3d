import { describe, expect, test } from "vitest";
import { verifyTrail } from "../../audit/verify";
import { createTestDatabase } from "../../testing/database";
import { untilBlocked } from "../../testing/eventually";
import { exported } from "../../testing/journal";
import { is, LIBRARY, remove, update } from "../../testing/library";
import { expectSameAs, planWork, snapshot, undoWork } from "../../testing/twins";
import { cancelRun } from "../control";
import { preview } from "../preview";
import { submitRun } from "../submit";
import { executeRun } from "./execute";
import { runNow } from "./run-now";

const db = await createTestDatabase(`${LIBRARY}
  CREATE TYPE pair AS (a integer, b timestamptz); CREATE DOMAIN short AS varchar(3);
  CREATE TABLE old (
    at timestamptz PRIMARY KEY, old numeric, "new" float8, span interval, doc json, spot point, grid integer[], raw bytea,
    times tstzrange, two pair, code short, pads char(3)[], "a ""b""" text, serial_no serial, token uuid);
  INSERT INTO old VALUES
    ('2026-03-01 10:00:00.000001+00', 1.0, '-0', '1 day', '{"a":  1, "a": 2}', '(1,2)', '[0:1]={5,6}', '\\x00', '[2026-01-01 00:00+00,)', '(,)', 'ab', '{a}', E'\\r\\n'),
    ('0044-03-15 12:00+00 BC', 'NaN', 0.1::float8 + 0.2, '-1 mon +2 days', 'null', NULL, '{}', '', 'empty', NULL, NULL, NULL, 'NULL'),
    ('infinity', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '(1,"2026-07-01 12:00+00")', '', '{}', '');

  CREATE TABLE posts (id integer PRIMARY KEY, slug text, frozen boolean, edits integer DEFAULT 0, hidden boolean);
  CREATE TABLE post_log (slug text);
  INSERT INTO posts VALUES (1, 'a', false), (2, 'b', true), (3, 'c', false);
  CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN IF old.frozen THEN RETURN NULL; END IF; new.slug := lower(new.slug); RETURN new; END $$;
  CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO post_log VALUES (new.slug); RETURN NULL; END $$;
  CREATE FUNCTION hide() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN UPDATE posts SET hidden = true WHERE id = old.id; RETURN NULL; END $$;
  CREATE TRIGGER tidy BEFORE UPDATE ON posts FOR EACH ROW EXECUTE FUNCTION tidy();
  CREATE TRIGGER note AFTER UPDATE OF edits ON posts FOR EACH ROW EXECUTE FUNCTION note();
  CREATE TRIGGER hide BEFORE DELETE ON posts FOR EACH ROW EXECUTE FUNCTION hide();`);

const run = (work, options, more) => runNow(db.caller, { work, reason: "test", options, ...more });
const underFingerprint = async (work) =>
  run(work, { guard: { fingerprint: (await preview(db.caller, work)).fingerprint } });
const changes = async ({ id }) => JSON.parse(await exported(db.caller, id, "json")).changes;

async function whileHeld(statement, body) {
  const other = await db.database.pool.connect();
  await other.query(`begin; ${statement}`);
  try {
    return await body(() => other.query("commit"));
  } finally {
    await other.query("rollback");
    other.release();
  }
}

describe("values are exact", () => {
  const equalButOther = {
    old: "1.00",
    new: "0",
    span: "24 hours",
    doc: '{"a": 2}',
    spot: "(1,2.5)",
    grid: "{5,6}",
    two: null,
    pads: "{b}",
    'a "b"': "\r",
  };
  const sql = `update old set old = 1.00, new = 0, span = '24 hours', doc = '{"a": 2}', spot = '(1,2.5)', grid = '{5,6}', two = null, pads = '{b}', "a ""b""" = E'\\r'`;

  test.each(["UTC", "Asia/Kathmandu"])("through a run and its undo, in the zone %s", async (timeZone) => {
    await expectSameAs(db, planWork(update("old", "all-rows", equalButOther), { timeZone }), sql);
    await expectSameAs(db, planWork(remove("old", "all-rows"), { timeZone }), "delete from old");
  });

  test("a typed time is read in the zone given, and the SQL says so", async () => {
    const work = planWork(
      update("old", is("at", "between", ["2026-03-01 05:00", "2026-03-01 05:01"]), { at: "2026-07-01 08:00" }),
      { timeZone: "America/New_York" },
    );
    const seen = await expectSameAs(db, work, "update old set at = '2026-07-01 12:00+00' where old = 1");
    expect(seen.steps[0].sql).toContain("SET TimeZone = 'America/New_York';");
  });

  test("a value that is too long is refused, not cut to the old one", async () => {
    await db.admin("update old set code = 'abc' where old = 1");
    await expect(preview(db.caller, planWork(update("old", is("old", "eq", "1"), { code: "abcd" })))).rejects.toThrow(
      /^code: value too long/,
    );
  });
});

describe("the fingerprint", () => {
  test("notices two rows swapping their old values", async () => {
    const work = planWork(update("loans", "all-rows", { days: "1" }));
    const { fingerprint } = await preview(db.caller, work);
    await db.admin("update loans set days = 17 - days where id < 3");
    await expect(run(work, { guard: { fingerprint } })).rejects.toMatchObject({ problem: { code: "rows-moved" } });
    expect(await db.admin("select status from setwise.runs order by id desc limit 1")).toEqual([["failed"]]);
    expect(await db.admin("select sum(days) from loans")).toEqual([["47"]]);
  });

  test("holds for values from the clock, chance and a sequence, and the preview draws nothing", async () => {
    const work = planWork([
      update("old", "all-rows", {
        serial_no: { default: true },
        token: { formula: "coalesce(token, gen_random_uuid())" },
        times: { formula: "tstzrange(now(), null)" },
      }),
    ]);
    expect((await underFingerprint(work)).changed).toBe(3);
    expect(await db.admin("select max(serial_no), count(distinct token) from old")).toEqual([["6", "3"]]);
    const again = planWork(update("old", "all-rows", { token: { formula: "coalesce(token, gen_random_uuid())" } }));
    expect((await underFingerprint(again)).changed).toBe(0);
  });

  test("holds where a later step replaces what an earlier one took from the clock", async () => {
    const stamp = update("old", "all-rows", { times: { formula: "tstzrange(now(), null)" } });
    expect((await underFingerprint(planWork([stamp, update("old", "all-rows", { times: null })]))).changed).toBe(6);
  });
});

describe("with triggers it reports what happened", () => {
  test("to values that they alter and rows that they skip", async () => {
    const work = planWork(update("posts", "all-rows", { slug: "C" }));
    const rehearsed = await preview(db.caller, work, { rehearse: true });
    expect(rehearsed.notices.map(({ code }) => code)).toContain("values-altered");
    expect([(await preview(db.caller, work)).changed, rehearsed.changed]).toEqual([3, 1]);
    const done = await underFingerprint(work);
    expect(await changes(done)).toMatchObject([{ key: { id: "1" }, before: { slug: "a" }, after: { slug: "c" } }]);
    expect([done.changed, done.otherWrites]).toEqual([1, []]);
  });

  test("to other tables, before the run and in its record", async () => {
    const work = planWork(update("posts", is("id", "eq", "3"), { edits: "1" }));
    expect((await preview(db.caller, work)).notices).toContainEqual(
      expect.objectContaining({ code: "trigger-writes", message: expect.stringContaining("post_log") }),
    );
    const written = [{ table: { schema: "public", name: "post_log" }, inserted: 1, updated: 0, deleted: 0 }];
    expect((await preview(db.caller, work, { rehearse: true })).otherWrites).toEqual(written);
    expect((await underFingerprint(work)).otherWrites).toEqual(written);
    expect(await db.admin("select count(*) from post_log")).toEqual([["1"]]);
  });

  test("to a delete that they turn into an update", async () => {
    const done = await underFingerprint(planWork(remove("posts", is("id", "eq", "3"))));
    expect(await changes(done)).toMatchObject([{ action: "update", after: { hidden: "true" } }]);
    await run(undoWork(done.id));
    expect(await db.admin("select hidden from posts where id = 3")).toEqual([[null]]);
  });
});

test.each([
  ["books", { price: { formula: "price - 10" } }, /books_price_check/, ["5", "9007199254740992"]],
  ["books", { title: { column: "topic", via: ["books_branch_shelf_fkey"] } }, /title cannot be NULL/, ["5"]],
  [
    "books",
    { chosen_by: { formula: "chosen_by * 2" } },
    /chosen_by of books would point at a row that does not exist/,
    ["3", "4"],
  ],
  ["branches", { name: { formula: "length(name) || 'x'" } }, /same name/, ["n", "s"]],
])("a rehearsal names the broken constraint and rows that break it: %s %j", async (table, set, message, keys) => {
  const before = await snapshot(db);
  const { violation, notices } = await preview(db.caller, planWork(update(table, "all-rows", set)), { rehearse: true });
  expect(violation.message).toMatch(message);
  expect(violation.examples.rows.map((row) => row.key[0])).toEqual(keys);
  expect(notices[0].level).toBe("blocker");
  expect(await snapshot(db)).toEqual(before);
});

describe("among other writers", () => {
  const work = planWork(update("books", is("id", "lte", "4"), { copies: { adjust: "add", with: ["1"] } }));

  test("it journals the value that it really replaced, and leaves a row that stopped matching", async () => {
    const narrow = planWork(update("books", is("branch", "eq", "s"), { copies: { adjust: "add", with: ["1"] } }));
    const done = await whileHeld(
      "update books set copies = 50 where id = 3; update books set branch = 'n' where id = 4",
      async (commit) => {
        const running = run(narrow);
        await untilBlocked(db);
        await commit();
        return running;
      },
    );
    expect(await changes(done)).toMatchObject([
      { key: { id: "3" }, before: { copies: "50" }, after: { copies: "51" } },
    ]);
  });

  test("a lock timeout says who was in the way", async () => {
    const failed = whileHeld("set local application_name = 'nightly'; update books set lent = true where id = 4", () =>
      run(work, { lockTimeoutMs: 2000 }),
    );
    await expect(failed).rejects.toThrow(
      /lock timeout.*process \d+ of the role operator \(nightly\), which is idle in transaction.*Nothing was changed/,
    );
  });

  test("the lock timeout also ends a wait for the catalog or the whole table, and that is recorded", async () => {
    await db.admin("alter table books alter copies set default 1");
    const failed = whileHeld("lock books", () => run(work, { lockTimeoutMs: 100 }));
    await expect(failed).rejects.toThrow(/lock timeout/);
    const latest = "select status, problem ->> 'code' from setwise.runs order by id desc limit 1";
    expect(await db.admin(latest)).toEqual([["failed", "lock-timeout"]]);
  });

  test("a cancel stops the statement", async () => {
    const before = await snapshot(db);
    const ended = await whileHeld("update books set lent = true where id = 4", async () => {
      const { id } = await submitRun(db.caller, { work, reason: "test", options: { lockTimeoutMs: 50_000 } });
      const running = executeRun(db.database, id);
      await untilBlocked(db);
      await cancelRun(db.caller, id);
      return running;
    });
    expect(ended.status).toBe("cancelled");
    expect(await snapshot(db)).toEqual(before);
  });

  test("the same submission three times at once runs once", async () => {
    const runs = await Promise.all([1, 2, 3].map(() => run(work, {}, { idempotencyKey: "one click" })));
    expect(new Set(runs.map(({ id, status }) => `${id} ${status}`))).toEqual(new Set([`${runs[0].id} done`]));
    expect(await db.admin("select copies from books where id = 3")).toEqual([["52"]]);
  });
});

test("all those runs, failures included, form an intact chain", async () => {
  expect(await verifyTrail(db.caller, {})).toMatchObject({ intact: true });
});
