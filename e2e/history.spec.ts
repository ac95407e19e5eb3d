import { readFile } from "node:fs/promises";
import type { Locator, Page } from "@playwright/test";
import type { Setter } from "../server/plan/types";
import { openBuilder } from "./builder-page";
import { expect, expectAccessible, sql, test } from "./fixtures";

function preview(page: Page, schema: string, set: Setter[]): Promise<void> {
  return openBuilder(page, schema, { steps: [{ action: "update", schema, table: "items", where: "all-rows", set }] });
}

/** Presses the preview's button, types the count where that is asked for, and waits for the run's page. */
async function run(page: Page, reason: string, button: string, confirm?: number): Promise<void> {
  await page.getByLabel("Reason").fill(reason);
  if (confirm) await page.getByLabel(/to confirm/).fill(String(confirm));
  await page.getByRole("button", { name: button }).click();
  await page.waitForURL(/\/runs\/\d+$/);
}

function status(page: Page, name: string): Locator {
  return page.locator("main header").getByRole("status").filter({ hasText: name });
}

test("a run is found, searched, exported, and undone around a conflict", async ({ page, signIn, schema }) => {
  await sql(`CREATE TABLE ${schema}.items (id integer PRIMARY KEY, name text, state text, price numeric(6, 2));
    INSERT INTO ${schema}.items SELECT i, 'Item ' || i, 'draft', i FROM generate_series(1, 60) i`);
  await signIn("operator");
  await preview(page, schema, [
    { column: "state", value: "live" },
    { column: "price", value: { formula: "price + 0.25" } },
  ]);
  await run(page, `Launch ${schema}`, "Update 60 rows", 60);

  await page.goto("/shop/history");
  await page.getByLabel("Search reasons").fill(`${schema} launch`);
  await expect(page).toHaveURL(/q=t_/);
  await page.getByRole("button", { name: "Status" }).click();
  await page.getByRole("option", { name: "Failed" }).click();
  await expect(page.getByText("No run matches")).toBeVisible();
  await page.goBack();
  await page.getByRole("slider").press("Enter");
  await expect(page).toHaveURL(/from=/);
  await page.reload();
  await expect(page.getByRole("table", { name: "Runs" }).getByRole("link")).toHaveText([`Launch ${schema}`]);
  await expectAccessible(page);
  await page.getByRole("link", { name: `Launch ${schema}` }).click();

  await expect(page.getByRole("table", { name: "Summary of each column" })).toContainText(/draft.*live.*× 60/);
  await page.getByRole("button", { name: "Last page" }).click();
  await expect(page.getByText("51–60 of 60")).toBeVisible();
  await page.getByLabel("Search keys and values").fill("42.25");
  await expect(page.getByText("1–1 of 1")).toBeVisible();
  await page.getByRole("button", { name: "Export" }).click();
  const download = page.waitForEvent("download");
  await page.getByRole("menuitem", { name: "JSON" }).click();
  expect(JSON.parse(await readFile(await (await download).path(), "utf8")).changes).toHaveLength(60);
  const runPage = page.url();

  await page.getByRole("checkbox", { name: "Tick row 42" }).click();
  await page.getByRole("checkbox", { name: "Tick column price" }).click();
  await expectAccessible(page);
  await page.getByRole("link", { name: "Undo these" }).click();
  await run(page, "One price was right", "Undo 1 change");
  expect(await sql(`SELECT state, price FROM ${schema}.items WHERE id = 42`)).toEqual([["live", "42.00"]]);

  await sql(
    `UPDATE ${schema}.items SET price = 42.25 WHERE id = 42; UPDATE ${schema}.items SET state = 'sold' WHERE id = 7`,
  );
  await page.goto(runPage);
  await expect(page.getByText("undid 1 change of this run")).toBeVisible();
  await page.getByRole("link", { name: "Undo", exact: true }).click();
  await expect(page.getByRole("table", { name: "Conflicts in items" })).toContainText(
    /7.*Edited since.*state.*draft.*live.*sold/,
  );
  await expect(page.getByRole("button", { name: /^Undo/ })).toBeDisabled();
  await expectAccessible(page);
  await page.getByRole("radio", { name: "Skip those rows" }).click();
  await run(page, "Launched too early", "Undo 59 changes");
  await expect(status(page, "Done")).toBeVisible();
  expect(await sql(`SELECT id, state FROM ${schema}.items WHERE state <> 'draft' OR price <> id`)).toEqual([
    ["7", "sold"],
  ]);

  await page.goto(`${runPage.split("?")[0]}/undo?only=%7B%22rows`);
  await expect(page.getByText("This link is damaged")).toBeVisible();
  await expect(page.getByRole("button", { name: /^Undo/ })).toHaveCount(0);
});

test("a batched run is paused, reloaded, resumed and undone", async ({ page, signIn, schema }) => {
  // The trigger holds the run at one row for as long as the gate is shut.
  await sql(`CREATE TABLE ${schema}.items (id integer PRIMARY KEY, n integer);
    INSERT INTO ${schema}.items SELECT i, 0 FROM generate_series(1, 50) i;
    CREATE TABLE ${schema}.gate AS SELECT true AS shut;
    CREATE FUNCTION ${schema}.wait() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      WHILE (SELECT shut FROM ${schema}.gate) LOOP PERFORM pg_sleep(0.05); END LOOP; RETURN NULL; END $$`);
  await signIn("operator");
  await preview(page, schema, [{ column: "n", value: { formula: "n + 1" } }]);
  await expect(page.getByRole("button", { name: "Update 50 rows" })).toBeVisible();
  await sql(
    `CREATE TRIGGER wait AFTER UPDATE ON ${schema}.items FOR EACH ROW WHEN (NEW.id = 15) EXECUTE FUNCTION ${schema}.wait()`,
  );
  await page.getByRole("button", { name: "Options" }).click();
  await page.getByRole("switch", { name: "Run in batches" }).click();
  await page.getByRole("radio", { name: "Fixed size" }).click();
  await page.getByLabel("Rows a batch").fill("10");
  await page.getByRole("button", { name: "Done" }).click();
  await run(page, "Backfill", "Update 50 rows", 50);
  await expect(page.getByText("10 of 50 rows")).toBeVisible();
  await page.getByRole("button", { name: "Pause" }).click();
  await expect(page.getByRole("button", { name: "Pausing…" })).toBeVisible();
  await sql(`UPDATE ${schema}.gate SET shut = false`);
  await expect(status(page, "Paused")).toBeVisible();

  await page.reload();
  await expect(page.getByText("20 of 50 rows")).toBeVisible();
  expect(await sql(`SELECT sum(n) FROM ${schema}.items`)).toEqual([["20"]]);
  await expectAccessible(page);
  await page.getByRole("button", { name: "Resume" }).click();
  await expect(status(page, "Done")).toBeVisible();
  expect(await sql(`SELECT min(n), max(n) FROM ${schema}.items`)).toEqual([["1", "1"]]);

  await page.getByRole("link", { name: "Undo", exact: true }).click();
  await run(page, "Not needed after all", "Undo 50 changes");
  await expect(status(page, "Done")).toBeVisible();
  expect(await sql(`SELECT max(n) FROM ${schema}.items`)).toEqual([["0"]]);
});

test("an admin erases a row from its timeline, and the chain still verifies", async ({ page, signIn, schema }) => {
  await sql(`CREATE TABLE ${schema}.items (id integer PRIMARY KEY, owner text);
    INSERT INTO ${schema}.items VALUES (1, 'Private ${schema} '), (2, NULL)`);
  await signIn("admin");
  await preview(page, schema, [{ column: "owner", value: "" }]);
  await run(page, "Clear the owners", "Update 2 rows", 2);
  await page.getByRole("link", { name: "1", exact: true }).click();
  await expect(page.getByRole("list", { name: "Changes, newest first" })).toContainText(`Private ${schema}␣→empty`);
  await expect(page.getByRole("link", { name: "Put back this row" })).toBeVisible();
  await expectAccessible(page);

  await page.getByRole("button", { name: "Erase…" }).click();
  await page.getByLabel("Reason").fill(`Request ${schema}`);
  await page.getByRole("button", { name: "Erase for good" }).click();
  await expect(page.getByText("The journal holds no change of this row")).toBeVisible();
  await page.goto(`/shop/tables/${schema}.items/history`);
  await page.getByRole("link", { name: "Clear the owners" }).click();
  await expect(page.getByText("1 row of this run can no longer be shown or undone")).toBeVisible();
  const run1 = page.url().split("/").at(-1);
  expect(await sql(`SELECT keys, before FROM setwise.journal_chunks WHERE run_id = ${run1}`)).toEqual([
    ['{"{2}"}', '{"{NULL}"}'],
  ]);

  await page.goto("/shop/settings/retention");
  await page.getByRole("radio", { name: "Drop after a time" }).click();
  await page.getByLabel("Days after a run has ended").fill("0");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("Give a whole number of days")).toBeVisible();
  await expectAccessible(page);

  await page.goto("/shop/history/verify");
  await expect(page.getByText("The chain is intact")).toBeVisible();
  await expect(page.getByRole("table", { name: "Events" })).toContainText(`Request ${schema}`);
  await expectAccessible(page);
  await page.getByLabel("A head that you kept").fill(`1:${"0".repeat(64)}`);
  await page.getByRole("button", { name: "Check again" }).click();
  await expect(page.getByText("The chain is broken at entry 1")).toBeVisible();
});
