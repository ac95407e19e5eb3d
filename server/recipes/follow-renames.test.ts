import { expect, test } from "vitest";
import type { Caller } from "../auth/caller";
import type { Step } from "../plan/types";
import { runNow } from "../runs/execute/run-now";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { readRecipe } from "./read";
import { saveRecipe } from "./save";

const SETUP = `
  CREATE TYPE state AS ENUM ('ripe', 'green');
  CREATE TABLE farms (id int PRIMARY KEY, region text);
  CREATE TABLE trees (id int PRIMARY KEY, farm_id int REFERENCES farms, crop int, height int, state state);
  CREATE TABLE baskets (id int PRIMARY KEY, tree_id int REFERENCES trees, weight int);
  INSERT INTO farms VALUES (1, 'north'), (2, 'south');
  INSERT INTO trees VALUES (1, 1, 0, 5, 'ripe'), (2, 2, 0, 6, 'ripe');
  INSERT INTO baskets VALUES (1, 1, 3), (2, 1, 4), (3, 2, 9);`;

const WEIGH: Step = {
  action: "update",
  table: "trees",
  where: {
    all: [
      { column: "region", via: ["farm_id"], op: "eq", value: "north" },
      { related: "baskets", has: "any", where: { column: "weight", op: "gt", value: "0" } },
      { column: "state", op: "eq", value: "ripe" },
      { formula: "height > 1" },
    ],
  },
  set: [{ column: "crop", value: { aggregate: "sum", from: "baskets", of: "weight" } }],
};

const RECIPE = { name: "Weigh", description: "", plan: { version: 1, steps: [WEIGH] } };

async function after(migration: string): Promise<TestDatabase & { limited: Caller }> {
  const db = await createTestDatabase(SETUP);
  await saveRecipe(db.caller, RECIPE);
  await db.admin(migration);
  return { ...db, limited: { ...db.caller, actor: { ...db.caller.actor, role: "operator", recipes: [1] } } };
}

async function runRecipe(caller: Caller): Promise<unknown> {
  const { id, version, plan } = await readRecipe(caller, 1);
  return runNow(caller, { work: { kind: "plan", plan, recipe: { id, version } }, reason: "test" });
}

test("a recipe follows renamed tables and columns, through parents and children", async () => {
  const { limited, admin } = await after(`
    ALTER TABLE trees RENAME crop TO harvest; ALTER TABLE trees RENAME farm_id TO home; ALTER TABLE trees RENAME TO plants;
    ALTER TABLE farms RENAME region TO area; ALTER TABLE baskets RENAME weight TO "Kilos";
    ALTER TABLE baskets RENAME TO crates; CREATE SCHEMA barn; ALTER TABLE crates SET SCHEMA barn`);
  expect((await readRecipe(limited, 1)).schemaProblem).toBeNull();
  await runRecipe(limited);
  expect(await admin("SELECT harvest FROM plants ORDER BY id")).toEqual([["7"], ["0"]]);
});

test.each([
  ["ALTER TABLE trees RENAME crop TO old_crop; ALTER TABLE trees ADD crop int", "another column has taken its name"],
  [
    "ALTER TABLE baskets RENAME TO crates; CREATE TABLE baskets (tree_id int REFERENCES trees, weight int)",
    "another has taken its name",
  ],
  ["ALTER TABLE trees RENAME height TO size; ALTER TABLE trees ADD height int", "A formula names trees.height"],
  [
    "ALTER TYPE state RENAME VALUE 'ripe' TO 'red'; ALTER TYPE state RENAME VALUE 'green' TO 'ripe'",
    'The label "ripe"',
  ],
])("where a name may mean something else now, it is held until it is saved again: %s", async (migration, words) => {
  const { caller, limited } = await after(migration);
  expect((await readRecipe(caller, 1)).schemaProblem).toMatchObject({
    code: "name-lost",
    message: expect.stringContaining(words),
  });
  await expect(runRecipe(limited)).rejects.toThrow(words);
  expect(await saveRecipe(caller, { ...RECIPE, follows: 1 })).toEqual({ id: 1, version: 2 });
  expect((await readRecipe(caller, 1)).schemaProblem).toBeNull();
});
