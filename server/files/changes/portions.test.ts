import { beforeAll, beforeEach, expect, test } from "vitest";
import type { ImportStep } from "../../plan/types";
import { runNow } from "../../runs/execute/run-now";
import { preview } from "../../runs/preview";
import { createTestDatabase } from "../../testing/database";
import { importing } from "../../testing/importing";
import { PORTION_LINES } from "../stage/portion-index";

const LINES = 2 * PORTION_LINES + 1;
const STATE = "SELECT count(*), sum(id), sum(id * rank), count(*) FILTER (WHERE rank = id + 1) FROM";

/** Even keys from 0, each with the next number as its rank. */
const FILE = `id,rank\n${Array.from({ length: LINES }, (_, at) => `${2 * at},${2 * at + 1}\n`).join("")}`;

let db: Awaited<ReturnType<typeof createTestDatabase>>;

beforeAll(async () => {
  db = await createTestDatabase(`
    CREATE TABLE plain (id bigint PRIMARY KEY, rank bigint);
    CREATE TABLE ranked (id bigint PRIMARY KEY, rank bigint UNIQUE DEFERRABLE);
    CREATE TABLE chained (id bigint PRIMARY KEY, rank bigint REFERENCES chained) PARTITION BY RANGE (id);
    CREATE TABLE chained_part PARTITION OF chained DEFAULT;
    CREATE TABLE twin (LIKE plain INCLUDING ALL);
    CREATE VIEW lines AS SELECT 2 * n AS id, 2 * n + 1 AS rank FROM generate_series(0, ${LINES - 1}) n`);
});

// Rows on each side of every border between portions, and beyond both ends.
beforeEach(async () => {
  await db.admin(`
    TRUNCATE plain, twin;
    INSERT INTO plain SELECT border * ${2 * PORTION_LINES} + n, 0 FROM generate_series(0, 2) border, generate_series(-4, 4) n;
    INSERT INTO twin TABLE plain`);
});

function run(table: string, step: Pick<ImportStep, "mode" | "where" | "leaveOut">, file = FILE) {
  return importing(db.caller, { table, ...step }, file, async (work) => {
    const { fingerprint } = await preview(db.caller, work);
    const { id } = await runNow(db.caller, { work, reason: "test", options: { guard: { fingerprint } } });
    const [[sections]] = await db.admin(`SELECT count(*) FROM setwise.journal_sections WHERE run_id = ${id}`);
    return { id, sections: Number(sections) };
  });
}

test("a long sync is written in portions, matches its preview and plain SQL, and can be undone", async () => {
  const start = await db.admin(`${STATE} plain`);
  await db.admin(`
    DELETE FROM twin WHERE id NOT IN (SELECT id FROM lines);
    INSERT INTO twin TABLE lines ON CONFLICT (id) DO UPDATE SET rank = excluded.rank`);
  const { id, sections } = await run("plain", { mode: "sync", where: "all-rows" });
  expect(await db.admin(`${STATE} plain`)).toEqual(await db.admin(`${STATE} twin`));
  // One delete, three updates, and inserts in all but the last portion, whose one line has a row.
  expect(sections).toBe(6);
  await runNow(db.caller, { work: { kind: "undo", run: id, onConflict: "stop" }, reason: "test" });
  expect(await db.admin(`${STATE} plain`)).toEqual(start);
});

test("a long delete takes only the file's rows", async () => {
  await db.admin("DELETE FROM twin WHERE id IN (SELECT id FROM lines)");
  expect((await run("plain", { mode: "delete", leaveOut: "unmatched" })).sections).toBe(3);
  expect(await db.admin("TABLE plain ORDER BY id")).toEqual(await db.admin("TABLE twin ORDER BY id"));
});

test("rows at both ends may swap a value that is only unique when the statement ends", async () => {
  const last = 2 * (LINES - 1);
  await db.admin(`INSERT INTO ranked VALUES (0, ${last + 1}), (${last}, 1)`);
  expect((await run("ranked", { mode: "update", leaveOut: "unmatched" })).sections).toBe(1);
  expect(await db.admin("SELECT rank - id FROM ranked")).toEqual([["1"], ["1"]]);
});

test("in a partition, the first line may point at the last", async () => {
  const file = FILE.replace(/,\d+$/gm, ",").replace("\n0,", `\n0,${2 * (LINES - 1)}`);
  expect((await run("chained_part", { mode: "insert" }, file)).sections).toBe(1);
  expect(await db.admin("SELECT count(*), count(rank) FROM chained")).toEqual([[String(LINES), "1"]]);
});

test("keys that a JavaScript number would round are each inserted once", async () => {
  const ids = Array.from({ length: LINES }, (_, at) => 2n ** 62n + BigInt(at - PORTION_LINES) * 4096n + 1n);
  await db.admin("TRUNCATE plain");
  expect((await run("plain", { mode: "insert" }, `id\n${ids.join("\n")}`)).sections).toBe(3);
  expect(await db.admin("SELECT count(*), sum(id) FROM plain")).toEqual([
    [String(LINES), String(ids.reduce((sum, id) => sum + id))],
  ]);
});
