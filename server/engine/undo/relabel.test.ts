import { expect, test } from "vitest";
import { rowTimeline } from "../../audit/history/timeline";
import { eraseRow } from "../../audit/retention/erase";
import { currentCatalog } from "../../catalog/load";
import type { Work } from "../../plan/work";
import { runNow } from "../../runs/execute/run-now";
import { createTestDatabase, type TestDatabase } from "../../testing/database";
import { exported } from "../../testing/journal";
import { CAN_DUMP, restoredCopy } from "../../testing/restore";
import { deleting, updating } from "../../testing/work";

const SETUP = `
  CREATE TYPE tide AS ENUM ('low', 'high', 'slack');
  CREATE DOMAIN known_tide AS tide;
  CREATE TABLE berths (tide tide PRIMARY KEY, next known_tide, past tide[], depth int);
  INSERT INTO berths VALUES ('low', 'high', '[0:1][1:2]={{low,high},{NULL,slack}}', 1), ('high', NULL, '{}', 9);`;

const rename = (from: string, to: string): string => `ALTER TYPE tide RENAME VALUE '${from}' TO '${to}';`;
const SWAP = rename("low", "x") + rename("high", "low") + rename("x", "high");
const ROWS = "SELECT tide, next, past, depth FROM berths ORDER BY depth";

/** As the sections of a release that kept no record of names. */
const FORGET_NAMES = `DELETE FROM setwise.names; UPDATE setwise.journal_sections SET epoch = tableoid::bigint`;

async function after(work: Work, ...changes: string[]): Promise<TestDatabase> {
  const db = await createTestDatabase(SETUP);
  await runNow(db.caller, { work, reason: "test" });
  for (const change of changes) await (change === "look" ? currentCatalog(db.database) : db.admin(change));
  return db;
}

const undo = ({ caller }: TestDatabase): Promise<unknown> =>
  runNow(caller, { work: { kind: "undo", run: 1, onConflict: "stop" }, reason: "test" });

const EBB = [
  ["ebb", "high", "[0:1][1:2]={{ebb,high},{NULL,slack}}", "1"],
  ["high", null, "{}", "9"],
];

test.each([
  ["a delete", deleting("berths", "all-rows")],
  ["an update", updating("berths", "all-rows", "past", "{low}")],
])("%s is undone under labels that were swapped and renamed, in keys, domains and arrays", async (_what, work) => {
  const db = await after(work, SWAP, "look", rename("low", "spring tide"));
  await expect(exported(db.caller, 1, "sql")).rejects.toThrow("have been renamed since");
  await undo(db);
  expect(await db.admin(ROWS)).toEqual([
    ["high", "spring tide", '[0:1][1:2]={{high,"spring tide"},{NULL,slack}}', "1"],
    ["spring tide", null, "{}", "9"],
  ]);
});

test("a row's timeline and its erasure find it under the label that its key had", async () => {
  const db = await after(updating("berths", "all-rows", "depth", { formula: "depth + 1" }), SWAP);
  await runNow(db.caller, { work: updating("berths", "all-rows", "depth", { formula: "depth * 2" }), reason: "test" });
  const row = { table: { schema: "public", name: "berths" }, key: ["high"] };
  expect((await rowTimeline(db.caller, row)).entries.map(({ fields }) => fields[0]?.after)).toEqual(["4", "2"]);
  await eraseRow(db.caller, { ...row, reason: "asked to" });
  expect(JSON.parse(await exported(db.caller, 1, "json")).changes).toMatchObject([{ after: { depth: "10" } }]);
});

test("a run from before names were recorded follows the one label that has changed since", async () => {
  const db = await after(deleting("berths", "all-rows"), FORGET_NAMES, rename("low", "ebb"));
  await undo(db);
  expect(await db.admin(ROWS)).toEqual(EBB);
});

test("such a run is refused by name where several have", async () => {
  const db = await after(deleting("berths", "all-rows"), FORGET_NAMES, SWAP);
  await expect(undo(db)).rejects.toThrow(/berths\.tide held the label "(low|high)"/);
  expect(await db.admin(ROWS)).toEqual([]);
});

test.skipIf(!CAN_DUMP)("a restore keeps the order of labels, which tells a rename but not a swap", async () => {
  const renamed = await restoredCopy(await after(deleting("berths", "all-rows"), rename("low", "ebb")));
  await undo(renamed);
  expect(await renamed.admin(ROWS)).toEqual(EBB);
  const swapped = await restoredCopy(await after(deleting("berths", "all-rows"), SWAP));
  await expect(undo(swapped)).rejects.toThrow("berths.tide held the label");
});
