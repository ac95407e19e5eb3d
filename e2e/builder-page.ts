import type { Locator, Page } from "@playwright/test";
import { encodePlan } from "../server/plan/link/write-link";
import type { Plan } from "../server/plan/types";
import { expect, sql } from "./fixtures";

/** A small shop: makers in regions, their items, and the items' sales and photos. */
export async function createShop(schema: string): Promise<void> {
  await sql(`
    SET search_path = ${schema};
    CREATE TABLE regions (id int PRIMARY KEY, name text NOT NULL);
    CREATE TABLE makers (id int PRIMARY KEY, name text NOT NULL, region_id int REFERENCES regions);
    CREATE TABLE items (
      id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      name text NOT NULL,
      maker_id int REFERENCES makers,
      price numeric(6, 2) NOT NULL CONSTRAINT price_is_positive CHECK (price > 0),
      revenue numeric(8, 2),
      last_buyer text,
      note text,
      tags text[] NOT NULL DEFAULT '{}',
      specs jsonb NOT NULL DEFAULT '{}',
      added date NOT NULL DEFAULT current_date,
      deleted_at timestamptz
    );
    CREATE TABLE sales (id int PRIMARY KEY, item_id int REFERENCES items, buyer text, quantity int, price numeric);
    CREATE TABLE photos (id int PRIMARY KEY, item_id int REFERENCES items ON DELETE CASCADE);
    INSERT INTO regions VALUES (1, 'North'), (2, 'South');
    INSERT INTO makers VALUES (1, 'Alder', 1), (2, 'Birch', 2);
    INSERT INTO items (name, maker_id, price, note, tags, specs, added) VALUES
      ('Chair', 1, 10, NULL, '{oak,sale}', '{"size": {"unit": "cm"}}', current_date - 200),
      ('Table', 1, 20, 'heavy', '{oak}', '{"size": {"unit": "in"}}', current_date - 200),
      ('Shelf', 1, 30, '', '{}', '{}', current_date),
      ('chair', 2, 40, NULL, '{sale}', '{"size": {"unit": "cm"}}', current_date);
    INSERT INTO sales VALUES (1, 1, 'early', 2, 10), (2, 1, 'late', 1, 9), (3, 2, 'only', 5, 20);
    INSERT INTO photos VALUES (1, 1), (2, 1), (3, 4)`);
}

export async function openBuilder(
  page: Page,
  schema: string,
  plan?: Omit<Plan, "version">,
  table = "items",
): Promise<void> {
  const query = plan ? `?plan=${encodePlan({ version: 1, ...plan })}` : "";
  // The builder asks for its table as soon as it answers to input.
  const ready = page.waitForResponse(/api\/target/);
  await page.goto(`/shop/tables/${schema}.${table}/change${query}`);
  await ready;
}

/** Chooses from the list that is open. */
export async function choose(page: Page, ...names: string[]): Promise<void> {
  for (const name of names) {
    await page
      .getByRole("dialog")
      .getByRole("option")
      .filter({ has: page.getByText(name, { exact: true }) })
      .click();
  }
}

export async function pick(within: Locator, label: string, ...names: string[]): Promise<void> {
  await within.getByRole("combobox", { name: label, exact: true }).click();
  await choose(within.page(), ...names);
}

/** Switches a column on, and gives its part of the form. */
export async function setColumn(within: Page | Locator, column: string, how?: string): Promise<Locator> {
  const row = within.getByRole("listitem", { name: column, exact: true });
  await row.getByRole("switch").click();
  if (how) await row.getByLabel(`How to set ${column}`).selectOption({ label: how });
  return row;
}

export function previewOf(page: Page): Locator {
  return page.getByRole("region", { name: "Preview" });
}

export async function expectCounts(page: Page, counts: string | RegExp): Promise<void> {
  await expect(previewOf(page).getByRole("heading", { level: 2 })).toHaveText(counts);
}

export async function run(page: Page, button: string, typedCount?: string): Promise<void> {
  await page.getByLabel("Reason").fill("A test of the builder");
  if (typedCount) await page.getByLabel(/to confirm/).fill(typedCount);
  await page.getByRole("button", { name: button, exact: true }).click();
  await page.waitForURL(/\/runs\/\d+$/);
}
