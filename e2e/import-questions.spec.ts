import type { Locator, Page } from "@playwright/test";
import { workbook } from "../server/testing/workbook";
import { run } from "./builder-page";
import { expect, expectAccessible, sql, test } from "./fixtures";

async function upload(page: Page, name: string, buffer: Buffer): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Choose a file" }).click();
  await (await chooser).setFiles({ name, mimeType: "application/octet-stream", buffer });
}

test("a workbook's questions are answered beside their columns, and its recipe does not ask them again", async ({
  page,
  schema,
  signIn,
}) => {
  await sql(`
    CREATE TABLE ${schema}.goods (id int PRIMARY KEY, name text, rate numeric(6, 3), due date);
    INSERT INTO ${schema}.goods (id, name) VALUES (1, 'Awl'), (2, 'Bit'), (3, 'Cog')`);
  const goods = (): Promise<unknown> => sql(`SELECT name, rate, due FROM ${schema}.goods ORDER BY id`);
  const question = (name: string): Locator => page.getByRole("group", { name, exact: true });
  const count = page.getByRole("region", { name: "Questions" });
  await signIn("operator");
  const ready = page.waitForResponse(/api\/status/);
  await page.goto(`/shop/tables/${schema}.goods/import`);
  await ready;
  const rows = [
    ["id", "name", "rate", "due"],
    [1, "Hidden", null, null],
    [2, "Bit fÃ¼r Holz ", "5%", "03/04/2026"],
  ];
  const older = [
    ["id", "rate"],
    [2, 9],
  ];
  await upload(
    page,
    "rates.xlsx",
    workbook([
      { name: "Now", rows, hiddenRows: [2] },
      { name: "Old", rows: older },
    ]),
  );

  await expect(count).toContainText("3 questions are open · 2 guesses to check");
  await expect(question("Garbled letters in name").getByRole("listitem")).toHaveText("Line 3 Bit fÃ¼r Holz␣");
  await expectAccessible(page);
  await count.getByRole("button").click();
  await expect(question("Hidden rows")).toBeFocused();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(question("Hidden rows").getByRole("button", { name: /^Leave/, pressed: true })).toBeFocused();

  await question("Garbled letters in name").getByRole("button", { name: /für/ }).click();
  await question("Percentages in rate")
    .getByRole("button", { name: /gives 0\.05/ })
    .click();
  const dates = question("Order of dates in due");
  await dates.getByRole("button", { name: /2026-03-04/ }).click();
  // The sheet is still a guess, and is put on record as one.
  await expect(page.getByRole("region", { name: "Notices" })).toContainText(/Warning:.*Several sheets.*Taken: Now/);

  await page.reload();
  await dates.getByRole("button", { name: /Month first/, expanded: false }).click();
  await dates.getByRole("button", { name: "Take back" }).click();
  await expect(count).toContainText("1 question is open");
  await dates.getByRole("button", { name: /2026-04-03/ }).click();
  await page.getByRole("button", { name: "Save as recipe" }).click();
  await page.getByRole("dialog").getByLabel("Name").fill(`Rates ${schema}`);
  await page.getByRole("dialog").getByRole("button", { name: /^Save/ }).click();
  await page.waitForURL(/\/recipes\/\d+$/);
  const recipe = page.url();
  await page.goBack();
  await run(page, "Update 1 row");
  await expect.poll(goods).toEqual([
    ["Awl", null, null],
    ["Bit für Holz ", "0.050", "2026-04-03"],
    ["Cog", null, null],
  ]);

  await page.goto(recipe);
  await page.getByRole("link", { name: "Choose a file" }).click();
  await upload(page, "next.csv", Buffer.from("Due,ID,Rate,Name\n05/06/2026,3,7%,Cam\n"));
  await run(page, "Update 1 row");
  await expect.poll(goods).toContainEqual(["Cam", "0.070", "2026-06-05"]);
});
