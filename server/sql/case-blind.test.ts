import { test as anyTest, expect, inject } from "vitest";
import { readRows } from "../browse/rows";
import type { Filter, SetterValue } from "../plan/types";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { createTestDatabase } from "../testing/database";
import { importing } from "../testing/importing";
import { textRows } from "../testing/scratch-database";
import { idsUpTo, updating } from "../testing/work";

/** Some builds of PostgreSQL have no ICU, and so no such collation. */
const hasIcu = (await textRows(inject("server"), "SELECT FROM pg_collation WHERE collprovider = 'i'")).length > 0;
const test = anyTest.runIf(hasIcu);

const TAGS = `
  CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
  CREATE TABLE tags (id int PRIMARY KEY, label varchar(30) COLLATE blind UNIQUE, part text COLLATE blind, plain text);
  INSERT INTO tags VALUES (1, 'Été Sale', 'Sale', 'On Sale'), (2, 'winter', 'x', 'y'), (3, U&'\\200B', 'x', 'y')`;
const { caller, admin } = await createTestDatabase(hasIcu ? TAGS : "");

async function selected(filter: Filter): Promise<string> {
  const { rows } = await readRows(caller, { table: { schema: "public", name: "tags" }, filter, offset: 0, limit: 9 });
  return rows.map(({ key }) => key).join();
}

test.each<[Filter, string]>([
  [{ column: "label", op: "eq", value: "WINTER" }, "2"],
  [{ column: "label", op: "contains", value: "Sale" }, "1"],
  [{ column: "label", op: "not-contains", value: "SALE", ignoreCase: true }, "2,3"],
  [{ column: "label", op: "starts-with", value: "éTÉ", ignoreCase: true }, "1"],
  [{ column: "label", op: "ends-with", value: { column: "part" } }, "1"],
  [{ column: "plain", op: "contains", value: { column: "part" }, ignoreCase: true }, "1"],
  [{ column: "label", op: "matches", value: "^W" }, ""],
  [{ column: "label", op: "matches", value: "^W", ignoreCase: true }, "2"],
  [{ column: "label", op: "matches", value: { column: "part" } }, "1"],
  [{ column: "plain", op: "matches", value: { column: "part" } }, "1"],
  [{ column: "label", op: "is-empty" }, ""],
])("%j selects the rows %s", async (filter, ids) => {
  expect(await selected(filter)).toBe(ids);
});

test.each<[SetterValue, string]>([
  [{ adjust: "replace", with: ["Sale", "Deal"] }, "Été Deal"],
  [{ adjust: "replace-pattern", with: ["S(.)", "\\1"] }, "Été ale"],
  [{ adjust: "upper" }, "ÉTÉ SALE"],
  [{ adjust: "append", with: ["!"] }, "Été Sale!"],
])("%j gives %s, and is undone", async (value, label) => {
  const { id } = await runNow(caller, { work: updating("tags", idsUpTo(1), "label", value), reason: "Test" });
  expect(await admin("SELECT label FROM tags WHERE id = 1")).toEqual([[label]]);
  await runNow(caller, { work: { kind: "undo", run: id, onConflict: "stop" }, reason: "Test" });
  expect(await admin("SELECT label FROM tags WHERE id = 1")).toEqual([["Été Sale"]]);
});

test("two lines of a file that stand for one row are found, however they are spelt", async () => {
  const step = { table: "tags", mode: "update" as const, match: ["label"] };
  await expect(
    importing(caller, step, "label,plain\nWinter,a\nWINTER,b\n", (work) => preview(caller, work)),
  ).rejects.toThrow('Line 2, label "Winter": It is also given on line 3.');
});

test("a search follows the collation where the server can", async () => {
  const [[follows] = []] = await admin("SELECT current_setting('server_version_num')::int >= 180000");
  expect(await selected({ column: "label", op: "contains", value: "SALE" })).toBe(follows === "t" ? "1" : "");
});
