import { beforeAll, describe, expect, it } from "vitest";
import { tableRules } from "../../db/schema/rules";
import type { Step } from "../../plan/types";
import { runNow } from "../../runs/execute/run-now";
import { createTestDatabase, type TestDatabase } from "../../testing/database";
import { exported, runSteps, written } from "../../testing/journal";
import { exportHistory } from "../export/export-history";
import { changedRows } from "./changed-rows";
import { columnSummaries } from "./column-summaries";
import { type HistoryFilter, parseHistoryFilter } from "./filter";
import { listRuns } from "./history";
import { historyOverview } from "./overview";
import { runReport } from "./run-report";
import { rowTimeline } from "./timeline";

const SETUP = `
  CREATE TABLE teams (id integer PRIMARY KEY, name text);
  CREATE TABLE people (id integer PRIMARY KEY, name text, team integer REFERENCES teams, pin text);
  CREATE TABLE salaries (person integer PRIMARY KEY REFERENCES people ON DELETE CASCADE, amount text);
  INSERT INTO teams VALUES (1, 'Red'), (2, 'Blue');
  INSERT INTO people SELECT i, 'Person ' || i, CASE WHEN i % 10 > 0 THEN 1 END, 'secret-old' FROM generate_series(1, 9000) i;
  INSERT INTO salaries VALUES (1, 'secret-pay'), (2, 'secret-pay');`;

const person = (value: string): { column: string; op: "eq"; value: string } => ({ column: "id", op: "eq", value });

async function fourRuns(): Promise<TestDatabase> {
  const db = await createTestDatabase(SETUP);
  const run = (reason: string, step: Step, size?: number): Promise<number> =>
    runSteps(db.caller, [step], { reason, batching: size ? { size } : undefined });
  await run(
    "Move everybody to Blue",
    { action: "update", table: "people", where: "all-rows", set: [{ column: "team", value: "2" }] },
    5000,
  );
  await run("Reset a PIN, 100%", {
    action: "update",
    table: "people",
    where: person("1"),
    set: [{ column: "pin", value: 'secret-"new"' }],
  });
  await run("Raise", {
    action: "update",
    table: "salaries",
    where: "all-rows",
    set: [{ column: "amount", value: "secret-raise" }],
  });
  await run("Has left", { action: "delete", table: "people", where: person("1") });
  return db;
}

describe("with no rules", () => {
  let db: TestDatabase;
  beforeAll(async () => {
    db = await fourRuns();
    await db.admin("UPDATE setwise.runs SET created_at = '2026-03-31 23:30+00', actor_name = 'Ada' WHERE id = 1");
  });

  it.each<[HistoryFilter, number[]]>([
    [{}, [4, 3, 2, 1]],
    [{ table: "salaries" }, [4, 3]],
    [{ table: "public.people", kind: "update" }, [2, 1]],
    [{ column: "pin", kind: "update" }, [2]],
    [{ person: "Ada" }, [1]],
    [{ status: "failed" }, []],
    [{ q: "BLUE move" }, [1]],
    [{ q: "%" }, [2]],
    [{ from: "2026-03-31", to: "2026-03-31", timeZone: "UTC" }, [1]],
    [{ from: "2026-03-31", to: "2026-03-31", timeZone: "Asia/Tokyo" }, []],
  ])("filters by %j", async (filter, ids) => {
    expect((await listRuns(db.caller, filter, { limit: 10 })).map(({ run }) => run)).toEqual(ids);
  });

  it("refuses a filter that it cannot read, and does not widen it", () => {
    expect(() => parseHistoryFilter({ from: "2026-02-30" })).toThrow(/is no date/);
    expect(() => parseHistoryFilter({ status: "ok" })).toThrow(/Use one of: queued/);
  });

  it("counts activity in periods that work as filters", async () => {
    const day = { from: "2026-03-31", to: "2026-03-31", timeZone: "UTC" };
    const { activity } = await historyOverview(db.caller, day, { limit: 1 });
    expect(activity).toHaveLength(24);
    expect(activity[23]).toEqual({ from: "2026-03-31T23:00", to: "2026-03-31T23:59", runs: 1, failed: 0, rows: 9000 });
    expect((await historyOverview(db.caller, { ...day, ...activity[23] }, { limit: 1 })).total).toBe(1);
  });

  it("pages and searches across chunks and batches as one list", async () => {
    expect((await runReport(db.caller, 1)).parts).toMatchObject([{ part: 0, rows: 9000 }]);
    const page = async (offset: number, search = "", run = 1): Promise<unknown> => {
      const { total, rows } = await changedRows(db.caller, { run, part: 0, search, offset, limit: 2 });
      return [total, ...rows.map(({ key }) => key[0])];
    };
    expect(await page(4095)).toEqual([9000, "4096", "4097"]);
    expect(await page(4999)).toEqual([9000, "5000", "5001"]);
    expect(await page(8999)).toEqual([9000, "9000"]);
    expect(await page(9000)).toEqual([9000]);
    expect(await page(4, "999")).toEqual([9, "4999", "5999"]);
    expect(await page(0, ",")).toEqual([0]);
    expect(await page(0, '-"NEW', 2)).toEqual([1, "1"]);
  });

  it("summarises a column, with its parents' names", async () => {
    expect(await columnSummaries(db.caller, { run: 1, part: 0 })).toMatchObject([
      {
        column: { name: "team", labels: { 1: "Red", 2: "Blue" } },
        changed: 9000,
        pairs: [
          { before: "1", after: "2", rows: 8100 },
          { before: null, after: "2", rows: 900 },
        ],
      },
    ]);
  });
});

it("conceals what was masked or hidden after the runs, also once it is renamed or dropped", async () => {
  const { caller, database, admin } = await fourRuns();
  const [[people, salaries] = []] = await admin("SELECT 'people'::regclass::oid, 'salaries'::regclass::oid");
  await database.orm.insert(tableRules).values([
    {
      schema: "public",
      table: "people",
      tableOid: Number(people),
      columns: [{ name: "pin", number: 4, masked: true }],
    },
    { schema: "public", table: "salaries", tableOid: Number(salaries), access: "hidden" },
  ]);
  for (const change of [
    "SELECT",
    "ALTER TABLE people RENAME pin TO code; ALTER TABLE salaries RENAME TO pay",
    "ALTER TABLE people DROP code; DROP TABLE pay",
  ]) {
    await admin(change);
    const shown: unknown[] = [
      await historyOverview(caller, {}, { limit: 10 }),
      await written((write) => exportHistory(caller, {}, "csv", write)),
      await rowTimeline(caller, { table: { schema: "public", name: "people" }, key: ["1"] }),
    ];
    for (const run of [2, 4]) {
      const report = await runReport(caller, run);
      const place = { run, part: Number(report.parts[0]?.part) };
      shown.push(
        report,
        await columnSummaries(caller, place),
        await changedRows(caller, { ...place, search: "", offset: 0, limit: 5 }),
      );
      for (const format of ["json", "csv", "xml"] as const) shown.push(await exported(caller, run, format));
      expect((await changedRows(caller, { ...place, search: "secret", offset: 0, limit: 5 })).total).toBe(0);
      await expect(exported(caller, run, "sql")).rejects.toThrow(/masked|hidden/);
    }
    expect(JSON.stringify(shown)).not.toMatch(/secret|salaries|"pay"/);
    expect(JSON.parse(await exported(caller, 2, "json")).changes).toMatchObject([{ after: {}, withheld: ["pin"] }]);
    expect(await listRuns(caller, { table: "salaries" }, { limit: 10 })).toEqual([]);
    await expect(runReport(caller, 3)).rejects.toThrow("There is no run 3.");
    expect((await runReport(caller, 1)).run.sql).toHaveLength(1);
  }
});

it("tells a run that is partly undone from one that is wholly so, or redone", async () => {
  const { caller } = await createTestDatabase(SETUP);
  const id = await runSteps(caller, [
    { action: "update", table: "teams", where: "all-rows", set: [{ column: "name", value: "x" }] },
  ]);
  const undo = async (run: number, key?: string) => {
    const rows = key ? [{ schema: "public", table: "teams", key: [key] }] : undefined;
    return (await runNow(caller, { work: { kind: "undo", run, onConflict: "stop", rows }, reason: "test" })).id;
  };
  const undone = async () => (await listRuns(caller, {}, { limit: 10 })).at(-1)?.undone;
  const whole = await undo(id);
  expect(await undone()).toBe("wholly");
  await undo(whole);
  expect(await undone()).toBeNull();
  await undo(id, "1");
  expect(await undone()).toBe("partly");
});
