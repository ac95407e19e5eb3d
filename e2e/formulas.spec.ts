import type { Locator } from "@playwright/test";
import { encodePlan } from "../server/plan/link/write-link";
import { expect, expectAccessible, sql, test } from "./fixtures";

async function createTables(schema: string): Promise<void> {
  await sql(`
    CREATE TABLE ${schema}.teams (id integer PRIMARY KEY, name text, bonus integer);
    CREATE TABLE ${schema}.people (id integer PRIMARY KEY, team_id integer REFERENCES ${schema}.teams, "Base Pay" integer, pay integer);
    INSERT INTO ${schema}.teams VALUES (1, 'red', 5), (2, 'blue', 7);
    INSERT INTO ${schema}.people VALUES (1, 1, 10, 0), (2, 1, 20, 0), (3, 2, 30, 0);`);
}

async function replaceText(editor: Locator, text: string): Promise<void> {
  await editor.press("ControlOrMeta+a");
  await editor.page().keyboard.insertText(text);
}

test("a formula is completed, refused in place, and runs once an admin allows its function", async ({
  page,
  signIn,
  pageAs,
  schema,
}) => {
  await createTables(schema);
  await sql(`CREATE FUNCTION ${schema}.twice(integer) RETURNS integer IMMUTABLE LANGUAGE sql RETURN $1 * 2`);
  const set = [{ column: "pay", value: { formula: "1" } }];
  const where = { column: "team_id", op: "eq", value: "1" } as const;
  await signIn("admin");
  await page.goto(
    `/shop/tables/${schema}.people/change?plan=${encodePlan({ version: 1, steps: [{ action: "update", schema, table: "people", where, set }] })}`,
  );

  const editor = page.getByRole("textbox", { name: /formula/i });
  await replaceText(editor, `${schema}.twice(`);
  await editor.pressSequentially("Bas");
  await page.getByRole("option", { name: /^Base Pay/ }).click();
  await editor.pressSequentially(")");
  await expect(editor).toHaveText(`${schema}.twice("Base Pay")`);
  await expect(editor.locator(".cm-lintRange-error").first()).toContainText(schema);
  await expect(editor).toHaveAccessibleDescription(/twice is not allowed/);
  await expectAccessible(page);

  const settings = await pageAs("admin");
  await settings.goto("/shop/settings/functions");
  const allow = settings.getByRole("switch", { name: `Allow ${schema}.twice` });
  const events = (): Promise<unknown> =>
    sql(`SELECT kind FROM setwise.trail WHERE details->>'schema' = '${schema}' ORDER BY entry`);
  await expectAccessible(settings);
  await allow.click();
  await expect.poll(events).toEqual([["function-allowed"]]);

  await editor.pressSequentially(" + 1");
  await page.getByLabel("Reason").fill("Double pay");
  await page.getByRole("button", { name: "Update 2 rows" }).click();
  await expect(page).toHaveURL(/\/runs\/\d+/);
  expect(await sql(`SELECT pay FROM ${schema}.people ORDER BY id`)).toEqual([["21"], ["41"], ["0"]]);

  await allow.click();
  await expect.poll(events).toEqual([["function-allowed"], ["function-disallowed"]]);
});

test("pasted SQL is refused by its line, opens in the builder, and runs", async ({ page, signIn, schema }) => {
  await createTables(schema);
  await signIn("admin");
  await page.goto("/shop/sql");
  const editor = page.getByRole("textbox", { name: "SQL", exact: true });
  const update = `-- Bonuses\nUPDATE ${schema}.people p SET pay = "Base Pay" + t.bonus FROM ${schema}.teams t`;
  await replaceText(editor, update);
  await expect(editor).toHaveAccessibleDescription(/Line 2: This UPDATE has no WHERE/);
  await expectAccessible(page);

  await replaceText(editor, `${update}\nWHERE t.id = p.team_id AND p.id > 1`);
  await page.getByRole("button", { name: "Open in the builder" }).click();
  await expect(page).toHaveURL(/people\/change\?plan=/);
  await expect(page.getByRole("button", { name: "Update 2 rows" })).toBeVisible();

  await page.goBack();
  await expect(editor).toContainText("p.id > 1");
  await page.getByLabel("Reason").fill("Bonuses");
  await page.getByRole("button", { name: "Update 2 rows" }).click();
  await expect(page).toHaveURL(/\/runs\/\d+/);
  expect(await sql(`SELECT pay FROM ${schema}.people ORDER BY id`)).toEqual([["0"], ["25"], ["37"]]);
});

test("a recipe is saved with a form, run by a colleague, given a version, and outgrown", async ({
  page,
  signIn,
  pageAs,
  schema,
}) => {
  await createTables(schema);
  const name = `Pay ${schema}`;
  await signIn("admin");
  await page.goto("/shop/sql");
  await replaceText(
    page.getByRole("textbox", { name: "SQL", exact: true }),
    `UPDATE ${schema}.people SET pay = 1, "Base Pay" = 1 WHERE team_id = 2`,
  );
  await page.getByRole("button", { name: "Save as recipe" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name").fill(name);
  for (const label of ["team_id is", "New pay", "New Base Pay"])
    await dialog.getByRole("checkbox", { name: label }).check();
  await dialog.getByLabel("Label for team_id is").fill("Team");
  await dialog.getByRole("checkbox", { name: "Optional" }).last().check();
  await expectAccessible(page);
  await dialog.getByRole("button", { name: "Save recipe" }).click();
  await expect(page).toHaveURL(/\/recipes\/\d+/);

  const colleague = await pageAs("operator");
  await colleague.goto(page.url());
  await colleague.getByRole("combobox", { name: "Team" }).click();
  await colleague.getByRole("option", { name: /red/ }).click();
  await colleague.getByLabel("New pay").fill("99");
  await colleague.getByLabel("Reason").fill("From a recipe");
  await expect(colleague.getByRole("button", { name: "Update 2 rows" })).toBeEnabled();
  await expectAccessible(colleague);
  await colleague.getByRole("button", { name: "Update 2 rows" }).click();
  await expect(colleague).toHaveURL(/\/runs\/\d+/);
  expect(await sql(`SELECT pay || '/' || "Base Pay" FROM ${schema}.people ORDER BY id`)).toEqual([
    ["99/10"],
    ["99/20"],
    ["0/30"],
  ]);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download" }).click(),
  ]);
  const file = Buffer.concat(await (await download.createReadStream()).toArray()).toString();
  await page.getByRole("main").getByRole("link", { name: "Recipes" }).click();
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    page.getByRole("button", { name: "Upload a plan" }).click(),
  ]);
  await chooser.setFiles({
    name: "pay.json",
    mimeType: "application/json",
    buffer: Buffer.from(file.replace('"eq"', '"ne"')),
  });
  await dialog.getByRole("button", { name: "Save as version 2" }).click();
  await page.getByRole("link", { name: "Version 1" }).click();
  await expect(page.getByText("This is an earlier version")).toBeVisible();

  await sql(`ALTER TABLE ${schema}.people RENAME pay TO wage`);
  await page.goto("/shop/recipes");
  const listed = page.getByRole("listitem").filter({ hasText: name });
  await expect(listed).toContainText("set wage to");
  await expect(listed).not.toContainText("Outgrown");
  await sql(`ALTER TABLE ${schema}.people DROP wage CASCADE`);
  await page.reload();
  await expect(listed).toContainText(/Outgrown.*wage/);
  await expectAccessible(page);
  await page.getByRole("link", { name }).click();
  await page.getByRole("button", { name: "Remove" }).click();
  await dialog.getByRole("button", { name: "Remove recipe" }).click();
  await expect(page).toHaveURL(/\/recipes$/);
  await expect(page.getByRole("link", { name })).toHaveCount(0);
});
