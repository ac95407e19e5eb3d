import { readFile } from "node:fs/promises";
import type { Locator, Page } from "@playwright/test";
import { pick, run } from "./builder-page";
import { expect, expectAccessible, sql, test } from "./fixtures";

test.beforeEach(async ({ schema, signIn }) => {
  await sql(`
    SET search_path = ${schema};
    CREATE TABLE kinds (id int PRIMARY KEY, name text);
    CREATE TABLE goods (
      id serial PRIMARY KEY, sku text NOT NULL UNIQUE, name text, kind_id int REFERENCES kinds, price numeric(8, 2), due date);
    INSERT INTO kinds VALUES (1, 'Beverages'), (2, 'Tools');
    INSERT INTO goods (sku, name, kind_id, price) VALUES ('007', '=Tea', 1, 2), ('008', 'Saw', 2, 9), ('009', '', 2, 11)`);
  await signIn("operator");
});

async function upload(page: Page, button: string, name: string, buffer: Buffer): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: button }).click();
  await (await chooser).setFiles({ name, mimeType: "application/octet-stream", buffer });
}

async function downloaded(link: Locator): Promise<Buffer> {
  const download = link.page().waitForEvent("download");
  await link.click();
  return readFile(await (await download).path());
}

async function open(page: Page, schema: string): Promise<void> {
  // The frame asks for its status once the page answers to input.
  const ready = page.waitForResponse(/api\/status/);
  await page.goto(`/shop/tables/${schema}.goods/import`);
  await ready;
}

/** Insert, update, delete, unchanged, and no match. */
function expectCounts(page: Page, counts: number[]): Promise<void> {
  return expect(page.getByRole("definition")).toHaveText(counts.map(String));
}

test("a supplier's file is read, its problems are listed and left out, and its run is undone", async ({
  page,
  schema,
}) => {
  const goods = (): Promise<unknown> => sql(`SELECT sku, name, kind_id, price, due FROM ${schema}.goods ORDER BY id`);
  const before = await goods();
  await open(page, schema);
  await expectAccessible(page);
  const lines = [
    "Preisliste;;;;",
    "Artikel;Name;Kind;Price;Due",
    "007;Grüner Tee;beverages;1.234,50;03/04/2026",
    "008;Saw;Toys;viel;",
    "009;;Tools;11;",
    "010;Säge;Tools;4,00;",
  ];
  await upload(page, "Choose a file", "Preise März.csv", Buffer.from(lines.join("\r\n"), "latin1"));
  await expect(page.getByLabel("Encoding").locator("option:checked")).toContainText("Windows-1252");
  await expect(page.getByLabel("Header row")).toHaveAttribute("placeholder", "2 (detected)");

  await page.getByRole("button", { name: /^Day first/ }).click();
  await pick(page.locator("main"), "Column for Artikel", "sku");
  await page.getByRole("radio", { name: "Upsert" }).click();
  await pick(page.locator("main"), "Match rows on", "sku");
  await page.keyboard.press("Escape");

  const problems = page.getByRole("table", { name: "Problems by line" });
  await expect(problems.getByRole("row")).toHaveText([/Line/, /4KindToys.*no row of/, /4Priceviel.*not a number/]);
  await expect(page.getByRole("button", { name: "Import rows" })).toBeDisabled();
  await expectAccessible(page);
  expect(String(await downloaded(page.getByRole("link", { name: "Download as CSV" })))).toContain(
    "4,Price,viel,It is not a number.",
  );

  await page.getByRole("checkbox", { name: "Leave these lines out" }).click();
  await expectCounts(page, [1, 1, 0, 1, 0]);
  await page.reload();
  await expectCounts(page, [1, 1, 0, 1, 0]);
  await expectAccessible(page);
  await run(page, "Import 2 rows");
  await expect(page.getByText(/Lines of Preise März.csv are left out/)).toBeVisible();
  expect(await goods()).toEqual([
    ["007", "Grüner Tee", "1", "1234.50", "2026-04-03"],
    ["008", "Saw", "2", "9.00", null],
    ["009", "", "2", "11.00", null],
    ["010", "Säge", "2", "4.00", null],
  ]);
  expect(String(await downloaded(page.getByRole("link", { name: "File with new keys" })))).toContain(
    '010,Säge,Tools,"4,00",,4',
  );

  await page.getByRole("link", { name: "Undo", exact: true }).click();
  await run(page, "Undo 2 changes", "2");
  await expect.poll(goods).toEqual(before);
});

test("an export changes nothing, and pasted cells become a recipe for the next file", async ({ page, schema }) => {
  await page.goto(`/shop/tables/${schema}.goods`);
  await page.getByRole("button", { name: "Export" }).click();
  const workbook = await downloaded(page.getByRole("menuitem", { name: "Excel workbook" }));
  await open(page, schema);
  await upload(page, "Choose a file", "goods.xlsx", workbook);
  await expectCounts(page, [0, 0, 0, 3, 0]);

  await open(page, schema);
  await page.getByRole("button", { name: "Paste cells" }).click();
  await page.getByLabel("Cells", { exact: true }).fill("id\tCost\n1\t3\n77\t4\n");
  await page.getByRole("button", { name: "Read these cells" }).click();
  await pick(page.locator("main"), "Column for Cost", "price");
  await expectCounts(page, [0, 1, 0, 0, 1]);
  await expect(page.getByRole("button", { name: "Update 1 row" })).toBeDisabled();
  await page.getByRole("button", { name: "Save as recipe" }).click();
  await page.getByRole("dialog").getByLabel("Name").fill(`Costs ${schema}`);
  await page.getByRole("dialog").getByRole("button", { name: /^Save/ }).click();
  await expect(page.getByRole("dialog")).toBeHidden();

  await page.goto("/shop/recipes");
  await page.getByRole("link", { name: `Costs ${schema}` }).click();
  await page.getByRole("link", { name: "Choose a file" }).click();
  await upload(page, "Choose a file", "next.csv", Buffer.from("COST,id\n12.5,2\n"));
  await expectCounts(page, [0, 1, 0, 0, 0]);
  await run(page, "Update 1 row");
  await expect
    .poll(() => sql(`SELECT price FROM ${schema}.goods ORDER BY id`))
    .toEqual([["2.00"], ["12.50"], ["11.00"]]);
});
