import type { Locator, Page } from "@playwright/test";
import { expect, expectAccessible, sql, test } from "./fixtures";

function button(page: Page, name: string): Locator {
  return page.getByRole("button", { name, exact: true });
}

/** The texts in one of the grid's columns, counted from 1. */
function cells(page: Page, column: number): Locator {
  return page.getByRole("table", { name: /^Rows of/ }).locator(`tbody td:nth-child(${column + 1})`);
}

test("finds rows, keeps the view in the address, and follows foreign keys both ways", async ({
  page,
  signIn,
  schema,
}) => {
  await sql(`
    SET search_path = ${schema};
    CREATE TABLE makers (id int PRIMARY KEY, name text);
    CREATE TABLE parts (id int PRIMARY KEY, maker_id int REFERENCES makers, "__proto__" text, manual text);
    INSERT INTO makers VALUES (1, 'Acme'), (2, 'Zenith');
    INSERT INTO parts SELECT n, 1 + n % 2, 'p' || n, CASE n WHEN 1 THEN repeat('x', 1000000) || 'END' END FROM generate_series(1, 120) n;
    CREATE VIEW kinds AS SELECT DISTINCT maker_id FROM parts`);
  await signIn("viewer");
  await page.goto(`/shop/tables/${schema}.parts?size=25`);
  await expect(page.getByText("120 rows", { exact: true })).toBeVisible();
  await expect(page.getByRole("button", { name: /^Change/ })).toHaveCount(0);
  await expect(cells(page, 4).first()).toHaveText(`${"x".repeat(120)}…`);
  await expectAccessible(page);

  await button(page, "Open row 1").click();
  await page.getByRole("button", { name: "Show all 1,000,003 characters" }).click();
  expect(
    await page
      .getByRole("dialog")
      .locator("pre")
      .evaluate((pre) => pre.textContent?.slice(999_999)),
  ).toBe("xEND");
  await page.keyboard.press("Escape");

  await page.getByRole("searchbox", { name: "Search rows" }).fill("zenith");
  await expect(page.getByText("60 rows match")).toBeVisible();
  await button(page, "id integer").click();
  await button(page, "id integer").click();
  await button(page, "Columns").click();
  await page.getByRole("option", { name: /manual/ }).click();
  await page.keyboard.press("Escape");
  await button(page, "Next page").click();
  await expect(page).toHaveURL(/page=2/);
  await page.reload();
  await expect(cells(page, 3).first()).toHaveText("p69");
  await expect(page.getByRole("columnheader", { name: /manual/ })).toHaveCount(0);
  await page.goBack();
  await expect(cells(page, 1).first()).toHaveText("119");

  await page.getByRole("link", { name: "Zenith" }).first().click();
  await expect(cells(page, 2)).toHaveText(["Zenith"]);
  await button(page, "Open row 2").click();
  await expect(page.getByRole("link", { name: "Timeline" })).toBeVisible();
  await expect(page.getByRole("dialog").getByRole("link", { name: "parts" })).toBeVisible();
  await expectAccessible(page);
  await page.getByRole("dialog").getByRole("link", { name: "parts" }).click();
  await expect(page.getByText("60 rows match")).toBeVisible();

  await button(page, "Export").click();
  const exported = await page.request.get(
    (await page.getByRole("menuitem", { name: "CSV" }).getAttribute("href")) ?? "",
  );
  expect((await exported.text()).trim().split("\n")).toHaveLength(61);

  await page.goto(page.url().slice(0, -3));
  await expect(page.getByText("This link is damaged")).toBeVisible();
  await expect(cells(page, 1)).toHaveCount(0);

  await page.goto(`/shop/tables/${schema}.kinds`);
  await expect(page.getByText("kinds is a view")).toBeVisible();
  await expect(cells(page, 1)).toHaveCount(2);
  await page.goto(`/shop/tables/${schema}.parts/structure`);
  await expect(page.getByRole("table", { name: "Foreign keys" })).toContainText("makers (id)");
  await expectAccessible(page);
});

test("changes exactly the ticked rows of a table with a composite key", async ({ page, signIn, schema }) => {
  await sql(`
    CREATE TABLE ${schema}.stock (depot text, sku text, counted boolean DEFAULT false, PRIMARY KEY (depot, sku));
    INSERT INTO ${schema}.stock VALUES ('a', 'x'), ('a', 'y'), ('b', 'x'), ('b', 'y');
    INSERT INTO ${schema}.stock SELECT 'z', n FROM generate_series(1, 30) n`);
  await signIn("operator");
  await page.goto(`/shop/tables/${schema}.stock?size=25`);
  await page.getByRole("checkbox", { name: "Tick this page" }).click();
  await expect(page.getByText("25 rows ticked. The header ticks this page only.")).toBeVisible();
  await button(page, "Clear ticks").click();
  await page.getByRole("checkbox", { name: "Tick row a, x" }).click();
  await page.getByRole("checkbox", { name: "Tick row b, x" }).click({ modifiers: ["Shift"] });
  await button(page, "Next page").click();
  await page.getByRole("checkbox", { name: "Tick row z, 9" }).click();
  await expect(page.getByText("4 rows ticked.")).toBeVisible();

  await button(page, "Change these rows").click();
  await page.getByRole("switch", { name: /counted/ }).click();
  await page.getByRole("radio", { name: "Yes" }).click();
  await page.getByLabel("Reason").fill("Counted today");
  await button(page, "Update 4 rows").click();
  await expect(page).toHaveURL(/\/runs\/\d+/);
  expect((await sql(`SELECT depot || sku FROM ${schema}.stock WHERE counted ORDER BY 1`)).flat()).toEqual([
    "ax",
    "ay",
    "bx",
    "z9",
  ]);

  await page.goto("/shop");
  await expect(page.getByRole("link", { name: /Counted today/ }).first()).toBeVisible();
  await expectAccessible(page);
  await page.getByRole("link", { name: "Put e-mail addresses in lower case" }).click();
  await expect(page.getByRole("button", { name: /^Update 1,\d{3} rows$/ })).toBeVisible();
});
