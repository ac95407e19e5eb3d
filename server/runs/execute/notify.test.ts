import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { createTestDatabase } from "../../testing/database";
import { undoWork } from "../../testing/twins";
import { deleting, idsUpTo, steps, updating } from "../../testing/work";
import { preview } from "../preview";
import { runNow } from "./run-now";

const SHELVES = `
  CREATE TABLE shelves (id int PRIMARY KEY, topic text);
  CREATE TABLE books (id int PRIMARY KEY, shelf_id int REFERENCES shelves ON DELETE CASCADE);
  CREATE TABLE removals (shelf_id int);
  CREATE FUNCTION note_removal() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO removals VALUES (OLD.id); RETURN NULL; END';
  CREATE TRIGGER note_removal AFTER DELETE ON shelves FOR EACH ROW EXECUTE FUNCTION note_removal();
  INSERT INTO shelves SELECT generate_series(1, 5), 'maps';
  INSERT INTO books VALUES (1, 1);`;

const RENAME = updating("shelves", "all-rows", "topic", "poems");
const table = (name) => ({ schema: "public", name });

async function listening(setup = SHELVES) {
  const db = await createTestDatabase(setup);
  const client = new pg.Client(db.adminUrl);
  await client.connect();
  onTestFinished(() => client.end());
  const payloads = [];
  client.on("notification", ({ payload }) => payloads.push(JSON.parse(payload)));
  await client.query("LISTEN setwise");

  // Notifications arrive in the order of their commits, so nothing is still on its way once this marker is in.
  const heard = async () => {
    await client.query(`NOTIFY setwise, '"marker"'`);
    await expect.poll(() => payloads.at(-1)).toBe("marker");
    return payloads.splice(0).slice(0, -1);
  };
  return { caller: db.caller, heard };
}

test("a run and its undo each notify once, with their table", async () => {
  const { caller, heard } = await listening();
  const run = await runNow(caller, { work: RENAME, reason: "test" });
  expect(await heard()).toEqual([{ run: run.id, tables: [table("shelves")] }]);
  const undo = await runNow(caller, { work: undoWork(run.id), reason: "test" });
  expect(await heard()).toEqual([{ run: undo.id, tables: [table("shelves")] }]);
});

test("the tables include those that cascades and triggers wrote", async () => {
  const { caller, heard } = await listening();
  const { id } = await runNow(caller, { work: deleting("shelves", idsUpTo(1)), reason: "test" });
  expect(await heard()).toEqual([{ run: id, tables: ["shelves", "books", "removals"].map(table) }]);
});

test("each batch notifies as it commits", async () => {
  const { caller, heard } = await listening();
  const { id } = await runNow(caller, { work: RENAME, reason: "test", options: { batching: { size: 2 } } });
  expect(await heard()).toEqual(Array(3).fill({ run: id, tables: [table("shelves")] }));
});

test("a rehearsal, a run that is rolled back and a run that changes nothing do not notify", async () => {
  const { caller, heard } = await listening();
  expect(await preview(caller, RENAME, { rehearse: true })).toMatchObject({ rehearsed: true, changed: 5 });
  const guarded = runNow(caller, { work: RENAME, reason: "test", options: { guard: { expect: 4 } } });
  await expect(guarded).rejects.toMatchObject({ problem: { code: "unexpected-count" } });
  const idle = await runNow(caller, { work: updating("shelves", "all-rows", "topic", "maps"), reason: "test" });
  expect(idle).toMatchObject({ status: "done", changed: 0 });
  expect(await heard()).toEqual([]);
});

test("where the tables' names would not fit a payload, the run still commits, and `tables` is null", async () => {
  const names = Array.from({ length: 90 }, (_, at) => `${"é".repeat(30)}${at}`);
  const create = (name) => `CREATE TABLE "${name}" (id int PRIMARY KEY, n int); INSERT INTO "${name}" VALUES (1);`;
  const { caller, heard } = await listening(names.map(create).join(""));
  const work = steps(...names.flatMap((name) => updating(name, "all-rows", "n", "1").plan.steps));
  const { id, changed } = await runNow(caller, { work, reason: "test" });
  expect(changed).toBe(90);
  expect(await heard()).toEqual([{ run: id, tables: null }]);
});
