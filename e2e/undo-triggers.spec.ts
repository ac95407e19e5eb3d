import type { Page } from "@playwright/test";
import pg from "pg";
import { openBuilder } from "./builder-page";
import { expect, expectAccessible, sql, test } from "./fixtures";
import { shopUrl } from "./sessions";

async function press(page: Page, button: string, confirm?: number): Promise<void> {
  await page.getByLabel("Reason").fill("Wrong tariff");
  if (confirm) await page.getByLabel(/to confirm/).fill(String(confirm));
  await page.getByRole("button", { name: button }).click();
}

test("an undo that a trigger defeats is refused, shows its differences, and can go ahead anyway", async ({
  page,
  signIn,
  schema,
}) => {
  await sql(`CREATE TABLE ${schema}.items (id integer PRIMARY KEY, name text, price integer);
    INSERT INTO ${schema}.items VALUES (1, 'Day pass', 10), (2, 'Week pass', 40);
    CREATE TABLE ${schema}.log (who text);
    CREATE FUNCTION ${schema}.ratchet() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF NEW.id = 1 THEN NEW.price := greatest(NEW.price, OLD.price); END IF;
      INSERT INTO ${schema}.log VALUES (current_setting('setwise.reason')); RETURN NEW; END $$;
    CREATE TRIGGER ratchet BEFORE UPDATE ON ${schema}.items FOR EACH ROW EXECUTE FUNCTION ${schema}.ratchet()`);
  const prices = async () => (await sql(`SELECT price FROM ${schema}.items ORDER BY id`)).join();
  await signIn("operator");
  await openBuilder(page, schema, {
    steps: [{ action: "update", schema, table: "items", where: "all-rows", set: [{ column: "price", value: "50" }] }],
  });
  await press(page, "Update 2 rows", 2);
  await expect(page.getByText("Checked before the commit")).toBeVisible();
  await expect(page.getByText(`${schema}.log: 2 inserted`)).toBeVisible();

  await page.getByRole("link", { name: "Undo", exact: true }).click();
  await page.waitForURL(/undo/);
  await press(page, "Undo 2 changes");
  const differences = page.getByRole("table", { name: "Differences in items" });
  await expect(differences.getByRole("row").last()).toHaveText(/1.*price.*10.*50/);
  await expect(page.getByText(/price cannot be put back, because of the trigger ratchet/)).toBeVisible();
  await expectAccessible(page);
  expect(await prices()).toBe("50,50");

  // The refusal is on record, and leads to the same differences.
  const [[refused]] = await sql(`SELECT max(id) FROM setwise.runs WHERE problem ->> 'code' = 'differences'`);
  await page.goto(`/shop/runs/${refused}`);
  await page.getByRole("link", { name: "See the differences" }).click();
  await page.getByRole("button", { name: "Undo anyway" }).click();
  await expect(page.getByRole("button", { name: "Do not accept" })).toBeVisible();
  await press(page, "Undo 1 change");
  await expect(page.getByText("1 row not as before, which was accepted")).toBeVisible();
  expect(await prices()).toBe("50,40");
});

test("a migration that holds one table stops neither the console, the probe nor a run on another", async ({
  page,
  signIn,
  schema,
}) => {
  await sql(`CREATE TABLE ${schema}.items (id integer PRIMARY KEY, price integer); INSERT INTO ${schema}.items VALUES (1, 1);
    CREATE TABLE ${schema}.held (id serial PRIMARY KEY, n integer DEFAULT 1, twice integer GENERATED ALWAYS AS (n * 2) STORED)`);
  const migration = new pg.Client(shopUrl(process.env.SETWISE_E2E_SERVER ?? ""));
  await migration.connect();
  await migration.query(`BEGIN; ALTER TABLE ${schema}.held ADD note text`);
  try {
    await signIn("operator");
    expect((await page.request.get("/readyz")).status()).toBe(200);
    await page.goto("/shop");
    await openBuilder(page, schema, {
      steps: [{ action: "update", schema, table: "items", where: "all-rows", set: [{ column: "price", value: "2" }] }],
    });
    await press(page, "Update 1 row", 1);
    await expect(page.getByText("Checked before the commit")).toBeVisible();
  } finally {
    await migration.end();
  }
});
