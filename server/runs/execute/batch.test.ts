import { expect, test } from "vitest";
import { verifyTrail } from "../../audit/verify";
import { findRun } from "../../journal/find-run";
import { createTestDatabase } from "../../testing/database";
import { is, LIBRARY, remove, update } from "../../testing/library";
import { trigger } from "../../testing/triggers";
import { expectSameAs, planWork, undoWork } from "../../testing/twins";
import { cancelRun, pauseRun, resumeRun } from "../control";
import { preview } from "../preview";
import { runProgress } from "../progress";
import { submitRun } from "../submit";
import { executeRun } from "./execute";
import { runNow } from "./run-now";

const COUNTERS =
  "create table counters (id int primary key, n int not null, live boolean); insert into counters select i, 0, true from generate_series(1, 2500) i";
const BUMP = planWork(update("counters", is("live", "eq", "true"), { n: { adjust: "add", with: ["1"] } }));

/** A run of which one batch of 700 is done. */
async function begun(options = {}) {
  const db = await createTestDatabase(COUNTERS);
  const { id } = await submitRun(db.caller, {
    work: BUMP,
    reason: "test",
    options: { batching: { size: 700 }, ...options },
  });
  while ((await executeRun(db.database, id, { forMs: 0 })).changed === 0);
  return { db, id, counts: () => db.admin("select n, count(*) from counters group by n order by n") };
}

test("batches do what one statement does", async () => {
  const db = await createTestDatabase(LIBRARY);
  const batching = { size: 1 };
  await expectSameAs(
    db,
    planWork(remove("staff", is("id", "in", ["1", "3", "5"]))),
    "delete from staff where id in (1, 5)",
    { batching },
  );
  const cheapest = update(
    "books",
    "all-rows",
    { price: { aggregate: "count", from: "loans", otherwise: "99" } },
    { orderBy: [{ column: "price" }], limit: 2 },
  );
  await expectSameAs(db, planWork(cheapest), "update books set price = 99 where price < 10", { batching });
  const steps = [update("loans", "all-rows", { days: "0" }), remove("loans", is("days", "eq", "0"))];
  await expectSameAs(db, planWork(steps), "delete from loans", { batching });
});

test("paused and resumed, it skips rows that left the filter and ignores those that joined it", async () => {
  const { db, id, counts } = await begun();
  expect((await pauseRun(db.caller, id)).status).toBe("paused");
  expect((await runProgress(db.database, id)).progress).toMatchObject({ done: 700, total: 2500 });
  await db.admin("update counters set live = false where id > 2490; insert into counters values (3000, 0, true)");
  expect((await executeRun(db.database, id)).changed).toBe(700);
  await resumeRun(db.caller, id);
  expect(await executeRun(db.database, id)).toMatchObject({ status: "done", changed: 2490, skipped: 10 });
  expect(await counts()).toEqual([
    ["0", "11"],
    ["1", "2490"],
  ]);
  expect(await db.admin("select count(*) from setwise.frozen_keys")).toEqual([["0"]]);
  await expect(cancelRun(db.caller, id)).rejects.toThrow("is done, so it cannot be cancelled");
});

test("one that failed halfway says how far it got, and resumes once the cause is gone", async () => {
  const { db, id, counts } = await begun();
  await db.admin("alter table counters add constraint low check (n = 0 or id < 2000)");
  expect((await executeRun(db.database, id)).problem.message).toMatch(
    /"low".*1,400 rows of earlier batches stay changed/,
  );
  await db.admin("alter table counters drop constraint low");
  await resumeRun(db.caller, id);
  expect((await verifyTrail(db.caller, {})).intact).toBe(true);
  expect(await executeRun(db.database, id)).toMatchObject({ status: "done", changed: 2500, problem: null });
  expect(await counts()).toEqual([["1", "2500"]]);
  expect((await verifyTrail(db.caller, {})).intact).toBe(true);
});

test("an undo stops a run that is under way, for good", async () => {
  const { db, id, counts } = await begun();
  await runNow(db.caller, { work: undoWork(id), reason: "test", options: { batching: { size: 300 } } });
  expect(await counts()).toEqual([["0", "2500"]]);
  await expect(resumeRun(db.caller, id)).rejects.toThrow(/cannot be resumed/);
});

test("a batch that meets a lock gives way, says so, and tries again", async () => {
  const { db, id, counts } = await begun({ lockTimeoutMs: 50 });
  const other = await db.database.pool.connect();
  await other.query("begin; update counters set n = n + 10 where id = 1000");
  const running = executeRun(db.database, id);
  await expect.poll(async () => (await findRun(db.database, id)).holding, { timeout: 20_000 }).toMatch(/gave way/);
  await other.query("commit");
  other.release();
  expect((await running).status).toBe("done");
  expect(await counts()).toEqual([
    ["1", "2499"],
    ["11", "1"],
  ]);
});

test("the guard holds for the run as a whole, and the size adapts", async () => {
  const db = await createTestDatabase(COUNTERS);
  const run = (options) => runNow(db.caller, { work: BUMP, reason: "test", options });
  await expect(run({ batching: { size: 100 }, guard: { atMost: 2000 } })).rejects.toThrow(
    /2,500 rows, more than the 2000 allowed. Nothing was changed/,
  );
  const { id } = await run({ batching: { size: 200, targetMs: 600_000 } });
  expect(
    (await db.admin(`select rows from setwise.journal_sections where run_id = ${id} order by section`)).flat(),
  ).toEqual(["200", "400", "800", "1100"]);
});

const TWO_STEPS = planWork([
  update("counters", is("id", "lte", "2"), { n: "1" }),
  remove("counters", is("live", "eq", "false")),
]);

test.each([
  ["expect", "update counters set live = false where id = 8", "unexpected-count"],
  ["atMost", "update counters set live = false where id = 8", "rows-moved"],
  ["fingerprint", "update counters set live = id <> 8", "rows-moved"],
])("%s binds a later step, which resumes once its rows are as they were", async (guarded, meanwhile, code) => {
  const db = await createTestDatabase(`${COUNTERS}; update counters set live = false where id = 7`);
  const guard = { [guarded]: guarded === "fingerprint" ? (await preview(db.caller, TWO_STEPS)).fingerprint : 3 };
  const options = { batching: { size: 1 }, guard };
  const { id } = await submitRun(db.caller, { work: TWO_STEPS, reason: "test", options });
  while ((await executeRun(db.database, id, { forMs: 0 })).changed === 0);
  await db.admin(meanwhile);
  expect(await executeRun(db.database, id)).toMatchObject({ status: "failed", changed: 2, problem: { code } });
  expect(await db.admin("select count(*) from counters")).toEqual([["2500"]]);
  await db.admin("update counters set live = id <> 7");
  await resumeRun(db.caller, id);
  expect(await executeRun(db.database, id)).toMatchObject({ status: "done", changed: 3 });
  expect((await verifyTrail(db.caller, {})).intact).toBe(true);
});

test("a run that the first release paused resumes", async () => {
  const { db, id, counts } = await begun({ guard: { expect: 2500 } });
  await pauseRun(db.caller, id);
  await db.admin(
    `update setwise.runs set attempts = 0, cursor = '{"step": 0, "change": 0, "offset": 700, "sizes": [2500], "size": 700}'`,
  );
  await resumeRun(db.caller, id);
  expect(await executeRun(db.database, id)).toMatchObject({ status: "done", changed: 2500 });
  expect(await counts()).toEqual([["1", "2500"]]);
});

const onSecondBatch = (body: string): string => `
  create function trouble() returns trigger language plpgsql as $$ begin ${body}; return new; end $$;
  create trigger trouble before update on counters for each row when (old.id = 701) execute function trouble()`;

test("a batch whose connection keeps being ended is given up, with the cause, and can be resumed", async () => {
  const { db, id } = await begun();
  await db.admin(onSecondBatch("perform pg_terminate_backend(pg_backend_pid()), pg_sleep(60)"));
  const attempt = async () => {
    await db.admin("update setwise.runs set seen_at = seen_at - interval '2 seconds'");
    return executeRun(db.database, id);
  };
  await expect(attempt()).rejects.toMatchObject({ problem: { code: "connection-lost" } });
  await expect(attempt()).rejects.toMatchObject({ problem: { code: "connection-lost" } });
  expect((await attempt()).problem.message).toMatch(/3 times in a row.*pg_terminate_backend.*700 rows of earlier/);
  await db.admin("drop trigger trouble on counters");
  await resumeRun(db.caller, id);
  expect(await executeRun(db.database, id)).toMatchObject({ status: "done", changed: 2500 });
});

test("a batch that transaction_timeout ends fails at once", async ({ skip }) => {
  const { db, id } = await begun();
  if ((await db.admin("select from pg_settings where name = 'transaction_timeout'")).length === 0) skip();
  await db.admin(onSecondBatch("set local transaction_timeout = 1; perform pg_sleep(60)"));
  expect(await executeRun(db.database, id)).toMatchObject({
    status: "failed",
    changed: 700,
    problem: { message: expect.stringContaining("transaction_timeout") },
  });
});

test("an undo whose batches a new trigger has rearranged does not go on from its old place", async () => {
  const db = await createTestDatabase(`create table racks (id int primary key); insert into racks values (1), (2);
    create table trays (id int primary key, rack int references racks on delete cascade); insert into trays values (1, 1), (2, 2)`);
  const deleted = await runNow(db.caller, { work: planWork(remove("racks", "all-rows")), reason: "test" });
  const { id } = await submitRun(db.caller, {
    work: undoWork(deleted.id),
    reason: "test",
    options: { batching: { size: 1 } },
  });
  while ((await executeRun(db.database, id, { forMs: 0 })).changed === 0);
  await db.admin(trigger("idle", "after insert", "trays", "return null"));
  expect(await executeRun(db.database, id)).toMatchObject({
    status: "failed",
    changed: 1,
    problem: { code: "schema-changed" },
  });
});
