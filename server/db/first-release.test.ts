import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { listRuns } from "../audit/history/history";
import { verifyTrail } from "../audit/verify";
import { readPolicies } from "../policy/set-policy";
import { listLostRules } from "../rules/lost-rules";
import { runNow } from "../runs/execute/run-now";
import type { TestDatabase } from "../testing/database";
import { exported } from "../testing/journal";
import { databaseFrom } from "../testing/restore";
import { OPERATOR, textRows } from "../testing/scratch-database";
import { migrate } from "./migrate";
import { knownMigrations } from "./migrations";

const STORED = readFileSync(new URL("../testing/first-release.sql", import.meta.url), "utf8");
const HEAD = /head of its chain: (\S+)/.exec(STORED)?.[1];

/** The first release's schema and rows, then the user's own migration, then the upgrade. */
async function upgraded(migration = "SELECT"): Promise<TestDatabase> {
  const db = await databaseFrom(`CREATE SCHEMA setwise AUTHORIZATION ${OPERATOR}`);
  await textRows(
    db.url,
    "CREATE TABLE setwise.migrations (name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())",
  );
  for (const { name, script } of knownMigrations())
    if (STORED.includes(`('${name}',`)) await textRows(db.url, await script());
  await db.admin(STORED);
  await db.admin(migration);
  await migrate(db.database);
  return db;
}

const undo = ({ caller }: TestDatabase, run: number): Promise<unknown> =>
  runNow(caller, { work: { kind: "undo", run, onConflict: "stop" }, reason: "test" });

test("what the first release stored verifies, keeps its rules, and can be undone", async () => {
  const db = await upgraded("ALTER TABLE dairies DROP telex");
  expect(await verifyTrail(db.caller, { head: HEAD })).toMatchObject({ intact: true, runs: 3, head: HEAD });
  expect((await listRuns(db.caller, {}, { limit: 9 })).map(({ reason }) => reason)).toEqual([
    "Closed",
    "Spring prices",
  ]);
  expect(JSON.parse(await exported(db.caller, 2, "json")).changes[0]).toMatchObject({ withheld: ["recipe"] });
  expect((await readPolicies(db.caller)).tables).toMatchObject([{ table: { name: "cheeses" }, terms: { maxRows: 5 } }]);

  await undo(db, 2);
  await undo(db, 1);
  expect(await db.admin("SELECT * FROM dairies WHERE id = 1")).toEqual([["1", "Upper Meadow", "ash and nettles"]]);
  expect(await db.admin("SET TimeZone = 'UTC'; SELECT * FROM cheeses ORDER BY id")).toEqual([
    ["1", "1", "4.50", "young", "2024-03-01 06:30:00+00", '{soft,"with rind"}'],
    ["2", "1", "12.00", "mature", null, "{}"],
    ["3", "2", "7.25", "young", "2024-05-09 18:00:00+00", null],
  ]);
  expect(await verifyTrail(db.caller, { head: HEAD })).toMatchObject({ intact: true, runs: 5 });
});

test("renames from before its restore fail closed", async () => {
  const db = await upgraded("ALTER TABLE dairies RENAME recipe TO method; ALTER TABLE wages RENAME TO pay");
  expect(await listLostRules(db.caller)).toMatchObject([
    { column: "recipe", candidates: expect.arrayContaining([expect.objectContaining({ column: "method" })]) },
    { table: { name: "wages" }, candidates: [{ table: { name: "pay" } }] },
  ]);
  expect(await exported(db.caller, 2, "json")).not.toContain("nettles");
  await expect(exported(db.caller, 3, "json")).rejects.toThrow("There is no run 3");
  await expect(undo(db, 2)).rejects.toThrow("whether dairies.recipe was dropped or is now method");
});
