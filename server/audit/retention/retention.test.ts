import { expect, it } from "vitest";
import { transaction } from "../../db/transaction";
import { resealRuns } from "../../journal/chain";
import type { Filter } from "../../plan/types";
import { resumeRun } from "../../runs/control";
import { runNow } from "../../runs/execute/run-now";
import { createTestDatabase, type TestDatabase } from "../../testing/database";
import { exported, runSteps } from "../../testing/journal";
import { listEvents } from "../events";
import { changedRows } from "../history/changed-rows";
import { runReport } from "../history/run-report";
import { rowTimeline } from "../history/timeline";
import { verifyTrail } from "../verify";
import { eraseRow } from "./erase";
import { applyRetention, countOldValues, dropOldValues, setRetention } from "./retention";

const table = { schema: "public", name: "people" };
const ADA: Filter = { column: "email", op: "starts-with", value: "ada" };

async function threeRuns(): Promise<TestDatabase> {
  const db = await createTestDatabase(`
    CREATE TABLE people (email text PRIMARY KEY, city text);
    INSERT INTO people VALUES ('ada@old.test', 'Adaville'), ('bo@old.test', NULL), ('cy@old.test', 'a "b", c')`);
  const update = (where: Filter, column: string, value: string): Promise<number> =>
    runSteps(db.caller, [{ action: "update", table: "people", where, set: [{ column, value }] }]);
  await update("all-rows", "city", "Rome");
  await update(ADA, "email", "ada@new.test");
  await update({ not: ADA }, "city", "Oslo");
  return db;
}

/** Makes runs old, as if they had been sealed so. */
async function age({ admin, database }: TestDatabase, ids: number[]): Promise<void> {
  await admin(`UPDATE setwise.runs SET ended_at = now() - interval '40 days' WHERE id IN (${ids})`);
  await transaction(database, {}, (tx) => resealRuns(tx, ids, { kind: "values-dropped", actor: null, summary: "" }));
}

function undo({ caller }: TestDatabase, run: number): Promise<unknown> {
  return runNow(caller, { work: { kind: "undo", run, onConflict: "overwrite" }, reason: "test" });
}

it("erases a row under all its keys, and still protects and undoes the others", async () => {
  const db = await threeRuns();
  const { caller, admin } = db;
  const head = String((await verifyTrail(caller)).head);
  const request = { table, key: ["ada@new.test"], reason: "Ticket 12", plans: true };
  await expect(eraseRow({ ...caller, actor: { ...caller.actor, role: "reviewer" } }, request)).rejects.toThrow(
    /admin role/,
  );
  expect(await eraseRow(caller, request)).toMatchObject({ runs: [1, 2], rows: 2 });

  const stored = await admin(`SELECT c::text FROM setwise.journal_chunks c UNION ALL SELECT r::text FROM setwise.runs r
    UNION ALL SELECT t::text FROM setwise.trail t`);
  expect(stored.join()).not.toMatch(/ada@|Adaville/);
  expect((await verifyTrail(caller, { head })).intact).toBe(true);
  expect((await listEvents(caller, { limit: 5, offset: 0 })).events).toMatchObject([
    { kind: "row-erased", actor: "tester" },
  ]);
  expect(await runReport(caller, 1)).toMatchObject({ journalled: 3, missing: 1 });
  expect((await changedRows(caller, { run: 1, part: 0, search: "", offset: 0, limit: 5 })).rows).toMatchObject([
    { key: ["bo@old.test"], before: [null] },
    { key: ["cy@old.test"], before: ['a "b", c'] },
  ]);
  expect((await rowTimeline(caller, { table, key: ["bo@old.test"] })).entries).toHaveLength(2);
  await expect(eraseRow(caller, request)).rejects.toThrow(/holds no row/);

  await undo(db, 1);
  expect(await admin("SELECT city FROM people ORDER BY email")).toEqual([["Rome"], [null], ['a "b", c']]);
  await admin("DELETE FROM setwise.journal_chunks WHERE run_id = 1");
  expect((await verifyTrail(caller)).firstBreak).toMatchObject({ run: 1 });
});

it("drops the values of old runs, and keeps their records", async () => {
  const db = await threeRuns();
  const { caller, admin, database } = db;
  await age(db, [1, 2]);
  expect(await applyRetention(database)).toMatchObject({ runs: 0 });
  await expect(setRetention(caller, 0)).rejects.toThrow(/whole number of days/);
  await setRetention(caller, 30);
  expect(await countOldValues(caller, 30)).toEqual({ runs: 2, rows: 4 });
  expect(await applyRetention(database)).toEqual({ runs: 2, rows: 4, broken: [] });

  expect(await admin("SELECT run_id FROM setwise.journal_chunks")).toEqual([["3"]]);
  expect((await verifyTrail(caller)).intact).toBe(true);
  await expect(exported(caller, 1, "json")).rejects.toThrow(/no longer in the journal/);
  await expect(undo(db, 1)).rejects.toThrow(/retention|dropped|no longer/i);
  await admin("UPDATE setwise.journal_sections SET rows = 1 WHERE run_id = 1");
  expect((await verifyTrail(caller)).firstBreak).toMatchObject({ run: 1 });
});

it("lets neither retention nor erasure cover up a forgery", async () => {
  const db = await threeRuns();
  await age(db, [1, 2]);
  await db.admin("UPDATE setwise.runs SET reason = 'forged' WHERE id = 1");
  await expect(eraseRow(db.caller, { table, key: ["bo@old.test"], reason: "x" })).rejects.toThrow(/would hide that/);
  expect(await dropOldValues(db.caller, 30)).toEqual({ runs: 1, rows: 1, broken: [1] });
  expect((await verifyTrail(db.caller)).firstBreak).toMatchObject({ run: 1 });
});

it("drops the frozen rows of an old run that failed, which then cannot be resumed", async () => {
  const db = await createTestDatabase(`
    CREATE TABLE dials (id int PRIMARY KEY, n int); INSERT INTO dials VALUES (1, 0), (2, 0);
    CREATE FUNCTION balk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'stuck'; END $$;
    CREATE TRIGGER balk BEFORE UPDATE ON dials FOR EACH ROW EXECUTE FUNCTION balk()`);
  const set = [{ column: "n", value: "1" }];
  const failing = runSteps(db.caller, [{ action: "update", table: "dials", where: "all-rows", set }], {
    batching: { size: 1 },
  });
  await expect(failing).rejects.toThrow(/stuck/);
  await dropOldValues(db.caller, 30);
  expect(await db.admin("SELECT keys FROM setwise.frozen_keys")).toEqual([['{"{1,2}"}']]);
  await age(db, [1]);
  await dropOldValues(db.caller, 30);
  expect(await db.admin("SELECT keys FROM setwise.frozen_keys")).toEqual([]);
  await expect(resumeRun(db.caller, 1)).rejects.toThrow(/cannot be resumed/);
  expect((await verifyTrail(db.caller)).intact).toBe(true);
});
