import type { Page } from "@playwright/test";
import { expectCounts, previewOf, run } from "./builder-page";
import { expect, expectAccessible, sql, test } from "./fixtures";
import { tabTo } from "./keyboard";

// Whole jobs, from page to page, as an operator does them.

test.use({ colorScheme: "dark" });

test("the demo's first change is two clicks and a reason away, and so is its undo", async ({ page, signIn }) => {
  const prices = () => sql("SELECT sum(price) FROM products");
  const before = await prices();
  await signIn("operator");
  await page.goto("/shop");
  await page.getByRole("link", { name: /Raise coffee prices/ }).click();
  await expectCounts(page, /will change/);
  await run(page, await page.getByRole("button", { name: /^Update \d/ }).innerText());
  await expect.poll(prices).not.toEqual(before);
  await page.getByRole("link", { name: "Undo", exact: true }).click();
  await run(page, await page.getByRole("button", { name: /^Undo \d/ }).innerText());
  await expect.poll(prices).toEqual(before);
});

/** In the list that is open. */
async function typeChoice(page: Page, text: string): Promise<void> {
  const list = page.getByRole("dialog");
  await expect(list.getByRole("combobox")).toBeFocused();
  await page.keyboard.type(text);
  await expect(list.getByRole("option", { selected: true })).toContainText(text);
  await page.keyboard.press("Enter");
  await expect(list).toBeHidden();
}

async function press(page: Page, role: "link" | "button", name: string, within: number): Promise<void> {
  await tabTo(page.getByRole(role, { name, exact: true }), within);
  await page.keyboard.press("Enter");
}

async function runByKeyboard(page: Page, button: string): Promise<void> {
  await page.getByRole("button", { name: button }).waitFor();
  await page.keyboard.press("Control+Enter");
  await page.keyboard.type("By keyboard");
  await press(page, "button", button, 3);
  await expect(page.locator("main header").getByRole("status")).toHaveText("Done");
}

test("by keyboard: a change across partitions by a related table, then who changed one row, and its undo", async ({
  page,
  signIn,
  schema,
}) => {
  await sql(`
    SET search_path = ${schema};
    CREATE TABLE films (id int PRIMARY KEY, title text, rate numeric(4, 2)) PARTITION BY RANGE (id);
    CREATE TABLE early PARTITION OF films FOR VALUES FROM (1) TO (5);
    CREATE TABLE late PARTITION OF films DEFAULT;
    CREATE TABLE genres (id int PRIMARY KEY, name text);
    CREATE TABLE listings (film_id int REFERENCES films, genre_id int REFERENCES genres, PRIMARY KEY (film_id, genre_id));
    INSERT INTO films VALUES (1, 'One', 2), (2, 'Two', 2), (7, 'Seven', 4);
    INSERT INTO genres VALUES (1, 'Comedy'), (2, 'Drama');
    INSERT INTO listings VALUES (1, 1), (2, 2), (7, 1)`);
  const rates = async () => (await sql(`SELECT rate FROM ${schema}.films ORDER BY id`)).flat();
  const { keyboard } = page;
  const openFilms = async () => {
    await keyboard.press("Control+k");
    await typeChoice(page, `${schema}.films`);
    await page.getByRole("row", { name: /Seven/ }).waitFor();
  };
  await signIn("operator");
  await Promise.all([page.waitForResponse(/api\/status/), page.goto("/shop")]);
  await openFilms();
  await Promise.all([page.waitForResponse(/api\/target/), press(page, "link", "Change", 2)]);

  await press(page, "button", "Related", 12);
  await typeChoice(page, "listings");
  await press(page, "button", "Add a condition on them", 1);
  await typeChoice(page, "genre_id");
  await tabTo(page.getByLabel("Value for genre_id", { exact: true }), 2);
  await keyboard.press("Enter");
  await typeChoice(page, "Comedy");
  await tabTo(page.getByRole("switch", { name: "Set rate" }), 20);
  for (const key of ["Space", "Tab", "i", "Tab", "1", "0"]) await keyboard.press(key);
  await expectCounts(page, "2 rows match · 2 will change");
  await expect(previewOf(page)).toContainText("where genre_id is 1 (Comedy)");
  await runByKeyboard(page, "Update 2 rows");
  expect(await rates()).toEqual(["2.20", "2.00", "4.40"]);

  await openFilms();
  await tabTo(page.getByRole("button", { name: "Open row 1" }), 20);
  await tabTo(page.getByRole("button", { name: "Open row 7" }), 2, "ArrowDown");
  await keyboard.press("Enter");
  await press(page, "link", "Timeline", 3);
  await expect(page.getByRole("main")).toContainText(/Demo Operator updated it.*By keyboard/s);
  await expectAccessible(page);
  await press(page, "link", "Put back this row", 10);
  await runByKeyboard(page, "Undo 1 change");
  expect(await rates()).toEqual(["2.20", "2.00", "4.00"]);
  await page.goto("/shop/history");
  await expect(page.getByRole("row", { name: `In ${schema}.films` })).toContainText("Partly undone");
});

test("a price list from a German Excel goes through a second person's review, on a phone", async ({
  page,
  signIn,
  pageAs,
  schema,
}) => {
  await sql(`
    CREATE TABLE ${schema}."Products" ("ProductID" int PRIMARY KEY, "ProductName" text, "UnitPrice" numeric(8, 2));
    INSERT INTO ${schema}."Products" VALUES (1, 'Tee', 18), (2, 'Würste', 99)`);
  const admin = await pageAs("admin");
  await Promise.all([admin.waitForResponse(/api\/status/), admin.goto("/shop/settings/policy")]);
  await admin.getByRole("button", { name: "Add a table" }).click();
  await admin.keyboard.type(`${schema}.Products`);
  await admin.getByRole("option", { name: `${schema}.Products` }).click();
  await admin.getByRole("dialog").getByRole("radio", { name: "Always" }).click();
  await admin.getByRole("dialog").getByRole("button", { name: "Save" }).click();
  await expect(admin.getByRole("dialog")).toBeHidden();

  await signIn("operator");
  await Promise.all([page.waitForResponse(/api\/status/), page.goto(`/shop/tables/${schema}.Products/import`)]);
  const list =
    "Preisliste;;\r\n;;\r\nProduct ID;Product Name;Unit Price\r\n1;Tee;19,50 \x80\r\n2;Würste;1.263,50 \x80\r\n";
  // By the button: the frame may answer before the page does, and a file put straight into the input is then lost.
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    page.getByRole("button", { name: "Choose a file" }).click(),
  ]);
  await chooser.setFiles({ name: "Preisliste.csv", mimeType: "text/csv", buffer: Buffer.from(list, "latin1") });
  await expectCounts(page, /2 will change/);
  await page.getByLabel("Reason").fill("The supplier's new list");
  await page.getByRole("button", { name: "Request review" }).click();
  await page.getByRole("button", { name: "Send request" }).click();
  await page.waitForURL(/\/reviews\/\d+$/);

  await admin.setViewportSize({ width: 390, height: 844 });
  await admin.goto(page.url());
  await expect(admin.getByRole("row", { name: /Würste/ })).toContainText(/99\.00.*1263\.50/);
  await expectAccessible(admin);
  await admin.getByRole("button", { name: "Approve", exact: true }).click();
  await admin.getByRole("dialog").getByRole("button", { name: "Approve" }).click();
  await admin.getByRole("button", { name: "Run", exact: true }).click();
  await admin.getByRole("button", { name: "Run now" }).click();
  await expect
    .poll(() => sql(`SELECT "ProductName", "UnitPrice" FROM ${schema}."Products" ORDER BY 1`))
    .toEqual([
      ["Tee", "19.50"],
      ["Würste", "1263.50"],
    ]);
  await sql(`DELETE FROM setwise.review_policies WHERE schema = '${schema}'`);
});
