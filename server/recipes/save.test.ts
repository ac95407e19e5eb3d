import { expect, test } from "vitest";
import type { Actor, Caller } from "../auth/caller";
import type { Filter, Plan, SetterValue } from "../plan/types";
import { runNow } from "../runs/execute/run-now";
import { createTestDatabase } from "../testing/database";
import { listRecipes, readRecipe } from "./read";
import { removeRecipe, saveChoices, saveRecipe } from "./save";

const { caller, admin } = await createTestDatabase(`
  CREATE TABLE items (id integer PRIMARY KEY, qty integer, weight integer, size integer, token text);
  INSERT INTO items VALUES (1, 1), (2, 2);`);
await admin(`INSERT INTO setwise.table_rules (schema, "table", table_oid, columns)
  VALUES ('public', 'items', 'items'::regclass::oid, '[{"name": "token", "number": 5, "unaudited": true}]')`);

const as = (rights: Partial<Actor>): Caller => ({ ...caller, actor: { ...caller.actor, role: "operator", ...rights } });

function setting(column: string, value: SetterValue): Plan {
  const where: Filter = { column: "id", op: "eq", value: { parameter: "id" } };
  const parameters = [{ name: "id", type: "integer" }];
  return { version: 1, parameters, steps: [{ action: "update", table: "items", where, set: [{ column, value }] }] };
}

function save(name: string, plan: Plan, follows?: number, by = caller): ReturnType<typeof saveRecipe> {
  return saveRecipe(by, { name, description: "", plan, follows });
}

test("keeps every version, and never replaces one unseen", async () => {
  const { id } = await save("Count", setting("qty", "1"));
  await expect(save("count", setting("qty", "2"))).rejects.toThrow("now at version 1");
  expect(await save("Count", setting("qty", "1"), 1)).toEqual({ id, version: 1 });
  const racing = await Promise.allSettled([
    save("Count", setting("qty", "2"), 1),
    save("Count", setting("qty", "3"), 1),
  ]);
  expect(racing.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  const first = await readRecipe(caller, id, 1);
  expect(first.plan).toEqual({ ...setting("qty", "1"), title: "Count" });
  expect(first.versions.map(({ version }) => version)).toEqual([2, 1]);
  expect(first.fields).toMatchObject([{ name: "id", editor: { column: { name: "id" } } }]);
  expect(await admin("SELECT count(*) FROM setwise.trail WHERE kind = 'recipe-saved'")).toEqual([["2"]]);
});

test("an operator who is limited to a recipe sees and runs that one, formulas and all, until it is removed", async () => {
  const doubling = setting("qty", { formula: "qty * 2" });
  await expect(save("Double", doubling, undefined, as({ formulas: false }))).rejects.toThrow("permission");
  const other = await save("Other", setting("qty", "0"));
  const recipe = await save("Double", doubling);
  const limited = as({ formulas: false, recipes: [recipe.id] });
  expect((await listRecipes(limited)).map(({ name }) => name)).toEqual(["Double"]);
  await expect(readRecipe(limited, other.id)).rejects.toThrow("no such recipe");
  await expect(save("Double", setting("qty", "0"), 1, limited)).rejects.toThrow("limited");
  await expect(removeRecipe(limited, recipe.id)).rejects.toThrow("limited");

  const { plan } = await readRecipe(limited, recipe.id);
  const run = (given: Plan): Promise<unknown> =>
    runNow(limited, { work: { kind: "plan", plan: given, parameters: { id: "2" }, recipe }, reason: "test" });
  await run(plan);
  await expect(run({ ...plan, steps: setting("qty", "9").steps })).rejects.toThrow(/recipe/);
  await removeRecipe(caller, recipe.id);
  await expect(run(plan)).rejects.toThrow(/recipe/);
  expect(await admin("SELECT qty FROM items ORDER BY id")).toEqual([["1"], ["4"]]);
});

test("stores no value of a column that is not audited", async () => {
  expect((await saveChoices(caller, setting("token", "hunter2"))).literals).toMatchObject([
    { label: "New token", mustAsk: true },
  ]);
  await expect(save("Token", setting("token", "hunter2"))).rejects.toThrow("No value of token");
  await expect(save("Token", setting("token", { formula: "md5('hunter2')" }))).rejects.toThrow("No value of token");
  await save("Token", setting("token", { parameter: "id" }));
  expect(await admin("SELECT count(*) FROM setwise.recipe_versions WHERE plan::text ~ 'hunter2'")).toEqual([["0"]]);
});

test("names the column that no longer fits a recipe, in a setter or in a formula", async () => {
  const inSetter = await save("Weigh", setting("weight", { adjust: "add", with: [{ parameter: "id" }] }));
  const inFormula = await save("Size", setting("qty", { formula: "size + 1" }));
  expect((await listRecipes(caller)).filter(({ schemaProblem }) => schemaProblem)).toEqual([]);
  await admin("ALTER TABLE items DROP weight, DROP size");
  expect((await readRecipe(caller, inSetter.id)).schemaProblem?.message).toContain('"weight"');
  expect((await readRecipe(caller, inFormula.id)).schemaProblem?.message).toContain('"size"');
  await expect(save("Late", setting("weight", "1"))).rejects.toThrow('"weight"');
});
