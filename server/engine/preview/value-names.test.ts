import { expect, test } from "vitest";
import { describeWork } from "../../plan/describe/describe";
import { runNow } from "../../runs/execute/run-now";
import { explain } from "../../runs/explain";
import { preview } from "../../runs/preview";
import { createTestDatabase } from "../../testing/database";
import { deleting, steps, updating } from "../../testing/work";

const { caller, admin } = await createTestDatabase(`
  CREATE TABLE shelves (id integer PRIMARY KEY, name text);
  CREATE TABLE jars (id integer PRIMARY KEY, shelf_id integer REFERENCES shelves);
  CREATE TABLE crates (id integer PRIMARY KEY, name text);
  CREATE TABLE lids (id integer PRIMARY KEY, jar_id integer REFERENCES jars, shelf_id integer REFERENCES crates);
  INSERT INTO shelves VALUES (1, 'Top'), (2, 'Jam and honey'); INSERT INTO jars VALUES (1, 1);
  INSERT INTO crates VALUES (1, 'Oak')`);

const move = updating("jars", { column: "shelf_id", op: "in", value: ["1", "9"] }, "shelf_id", "2");
const sentence = async (work) => describeWork(work, (await explain(caller, work)).names);

test("a previewed sentence names the parents that a plan's keys stand for", async () => {
  expect(await sentence(move)).toBe(
    'In jars, where shelf_id is one of 1 (Top), 9: set shelf_id to 2 ("Jam and honey")',
  );
});

test("a related table's key is named by its own parent", async () => {
  const top = { column: "shelf_id", op: "eq", value: "1" };
  expect(await sentence(deleting("jars", { all: [top, { related: "lids", has: "any", where: top }] }))).toBe(
    "In jars, where shelf_id is 1 (Top) and it has lids (where shelf_id is 1 (Oak)): delete the rows",
  );
});

test("a setter that is switched off may hold anything", async () => {
  const step = move.plan.steps[0];
  const stale = [
    { column: "shelf_id", value: "\0", enabled: false },
    { column: "id", value: { aggregate: "count", from: "gone" }, enabled: false },
  ];
  expect(await sentence(steps({ ...step, set: [...step.set, ...stale] }))).toBe(await sentence(move));
});

test("the audit trail keeps no parent's name", async () => {
  const { summary } = await runNow(caller, { work: move, reason: "test" });
  expect(summary).toBe("In jars, where shelf_id is one of 1, 9: set shelf_id to 2");
});

test("a parent that cannot be read costs the names, and not the preview", async () => {
  await admin(`
    ALTER TABLE shelves ENABLE ROW LEVEL SECURITY;
    CREATE POLICY tenant ON shelves USING (name = current_setting('app.tenant'))`);
  const back = updating("jars", "all-rows", "shelf_id", "1");
  await admin("UPDATE jars SET shelf_id = 2");
  expect(await sentence(back)).toBe("In jars, for every row: set shelf_id to 1");
  expect((await preview(caller, back)).changed).toBe(1);
});
