import { beforeAll, beforeEach, expect, test } from "vitest";
import { preview } from "../../runs/preview";
import { createTestDatabase, type TestDatabase } from "../../testing/database";
import { type FileStep, problemLines, runAsPreviewed, undoRun } from "../../testing/import-runs";
import { importing } from "../../testing/importing";

let db: TestDatabase;

beforeAll(async () => {
  db = await createTestDatabase(`
    CREATE TABLE kinds (
      id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL, parent_id integer REFERENCES kinds,
      rank integer CHECK (rank > 0));
    CREATE TABLE staff (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(), name text, parent_id uuid NOT NULL REFERENCES staff,
      mentor_id uuid REFERENCES staff);
    CREATE TABLE areas (id text PRIMARY KEY, name text, parent_id text REFERENCES areas)`);
});

beforeEach(async () => {
  await db.admin(
    "TRUNCATE kinds RESTART IDENTITY; INSERT INTO kinds (name, parent_id) VALUES ('All', NULL), ('Saws', 1)",
  );
});

const tree = async (table = "kinds", column = "parent_id"): Promise<unknown[]> =>
  (
    await db.admin(`
      SELECT concat_ws(' < ', child.name, parent.name) COLLATE "C"
      FROM ${table} AS child LEFT JOIN ${table} AS parent ON parent.id = child.${column} ORDER BY 1`)
  ).flat();
const INSERT: FileStep = { table: "kinds", mode: "insert" };
const UPSERT: FileStep = { table: "kinds", mode: "upsert" };
const BEFORE = ["All", "Saws < All"];

test.each([undefined, 1])("a parent may be an earlier line, at any depth, in batches of %j", async (size) => {
  const done = await runAsPreviewed(
    db,
    INSERT,
    "name,parent_id\nToys,\nCars,toys\nVans,Cars\nJig,Saws\nSaws II,All\n",
    size,
  );
  expect((await db.admin("SELECT concat_ws(' ', id, parent_id) FROM kinds WHERE id > 2 ORDER BY id")).flat()).toEqual([
    "3",
    "4 3",
    "5 4",
    "6 2",
    "7 1",
  ]);
  await undoRun(db, done);
  expect(await tree()).toEqual(BEFORE);
});

test.each([undefined, 1])(
  "a row may get a new line as its parent, and one that is renamed, in batches of %j",
  async (size) => {
    const file = "id,name,parent_id\n1,Everything,\n,Tools,Everything\n2,Saws,Tools\n40,Toys,All\n,Cars,Toys\n";
    const done = await runAsPreviewed(db, { ...UPSERT, mode: "sync", where: "all-rows" }, file, size);
    expect(await tree()).toEqual([
      "Cars < Toys",
      "Everything",
      "Saws < Tools",
      "Tools < Everything",
      "Toys < Everything",
    ]);
    expect(done.changed).toBe(5);
    await undoRun(db, done);
    expect(await tree()).toEqual(BEFORE);
  },
);

test("a preview draws nothing, and says that a parent is unknown only where one is", async () => {
  const provisional = async (file: string): Promise<string[] | undefined> => {
    const { steps } = await importing(db.caller, INSERT, file, (work) => preview(db.caller, work));
    return steps[0]?.diffs[0]?.columns.flatMap((column) => (column.provisional ? column.name : []));
  };
  expect(await provisional("name,parent_id\nToys,\nCars,Toys\n")).toEqual(["id", "parent_id"]);
  expect(await provisional("name,parent_id\nToys,\nCars,All\n")).toEqual(["id"]);
  expect(await db.admin("SELECT last_value FROM kinds_id_seq")).toEqual([["2"]]);
});

test("a later line, a circle and a line itself do in one transaction, and are refused in batches", async () => {
  const file = "name,parent_id,mentor_id\nAl,Bo,Cy\nBo,Bo,\nCy,Al,Al\n";
  const step: FileStep = { table: "staff", mode: "insert" };
  await expect(runAsPreviewed(db, step, file, 1)).rejects.toThrow(/parent_id of line 2 .* a later line/);
  const done = await runAsPreviewed(db, step, file);
  expect(await tree("staff")).toEqual(["Al < Bo", "Bo < Bo", "Cy < Al"]);
  expect(await tree("staff", "mentor_id")).toEqual(["Al < Cy", "Bo", "Cy < Al"]);
  await undoRun(db, done);
  expect(await tree("staff")).toEqual([]);
});

test.each([undefined, 1])(
  "a name in doubt is a problem, as is all below a line with one, in batches of %j",
  async (size) => {
    const file = "name,parent_id,rank\nSaws,Saws,1\nJig,Saws,1\nX,,1\nX,,1\nY,X,1\nBad,,0\nKid,Bad,1\nTot,Kid,1\n";
    expect(await problemLines(db, INSERT, file)).toEqual([
      'Line 6, parent_id "X": There are 2 rows or lines of kinds with this name.',
      expect.stringMatching(/^Line 7, rank/),
      'Line 8, parent_id "Bad": Its parent is the new line 7, which has a problem.',
      'Line 9, parent_id "Kid": Its parent is the new line 8, which has a problem.',
    ]);
    const { notices } = await runAsPreviewed(db, { ...INSERT, leaveOut: "problems" }, file, size);
    expect(await tree()).toEqual(["All", "Jig < Saws", "Saws < All", "Saws < Saws", "X", "X"]);
    expect(await db.admin("SELECT count(DISTINCT parent_id) FROM kinds WHERE rank = 1")).toEqual([["1"]]);
    expect(notices.map(({ message }) => message)).toContain(
      'The parent on line 3 of column "parent_id" is the name of a row, and also of the new line 2. The row is taken.',
    );
  },
);

test.each([undefined, 1])(
  "a parent that is given by its key is inserted before a row points at it, in batches of %j",
  async (size) => {
    const file = "id,name,parent_id,rank\n1,Top,,\n2,Saws,8,\n7,Tools,1,\n8,Cutting,7,\n9,Bad,1,0\n10,Kid,9,\n";
    const done = await runAsPreviewed(db, { ...UPSERT, leaveOut: "problems" }, file, size);
    expect(await tree()).toEqual(["Cutting < Tools", "Saws < Cutting", "Tools < Top", "Top"]);
    await undoRun(db, done);
    expect(await tree()).toEqual(BEFORE);
  },
);

test("names are noticed beside text keys, where all parents are lines", async () => {
  await runAsPreviewed(db, { table: "areas", mode: "upsert" }, "id,name,parent_id\neu,Europe,\nfr,France,Europe\n");
  expect(await tree("areas")).toEqual(["Europe", "France < Europe"]);
});

test("a parent whose key cannot be drawn beforehand has to give it", async () => {
  await db.admin("REVOKE ALL ON SEQUENCE kinds_id_seq FROM operator");
  const lines = await problemLines(db, INSERT, "name,parent_id\nToys,All\nCars,Toys\n");
  await db.admin("GRANT ALL ON SEQUENCE kinds_id_seq TO operator");
  expect(lines).toEqual([expect.stringMatching(/^Line 3, .* new line 2, whose id cannot be known/)]);
});
