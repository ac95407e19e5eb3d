import { choose, createShop, expectCounts, openBuilder, pick, previewOf, run, setColumn } from "./builder-page";
import { expect, expectAccessible, sql, test } from "./fixtures";
import { tabTo } from "./keyboard";

test.beforeEach(async ({ schema, signIn }) => {
  await Promise.all([createShop(schema), signIn("operator")]);
});

test("the main job, by keyboard alone: filter, set, preview, leave a row out, reload, run, Back", async ({
  page,
  schema,
}) => {
  const { keyboard } = page;
  await page.setViewportSize({ width: 1440, height: 900 });
  await openBuilder(page, schema);
  await expect(page.getByRole("button", { name: "Update rows" })).toBeDisabled();
  await expect(page.getByRole("listitem", { name: "id", exact: true })).toContainText("identity column");

  await tabTo(page.getByRole("button", { name: "Condition", exact: true }));
  await keyboard.press("Enter");
  for (const [name, offered] of [
    ["makers", "price"],
    ["regions", "region_id"],
    ["name", "id"],
  ] as const) {
    await expect(page.getByRole("dialog").getByText(offered, { exact: true })).toBeVisible();
    await expect(page.getByRole("dialog").getByRole("combobox")).toBeFocused();
    await keyboard.type(name);
    await keyboard.press("Enter");
  }
  await tabTo(page.getByLabel("Value for name", { exact: true }));
  await keyboard.type("North");
  await expect(previewOf(page)).toContainText("3 rows match so far");
  await tabTo(page.getByRole("switch", { name: "Set price" }));
  await keyboard.press("Space");
  await keyboard.press("Tab");
  await keyboard.type("inc");
  await keyboard.press("Tab");
  await keyboard.type("10");

  await expectCounts(page, "3 rows match · 3 will change");
  await expect(previewOf(page)).toContainText("increase price by 10%");
  await expect(previewOf(page).getByRole("figure")).toContainText(/UPDATE.*SET price =/s);
  const shelf = previewOf(page).getByRole("row", { name: /Shelf/ });
  await expect(shelf).toContainText(/30\.00.*33\.00/);
  await expect(shelf).toBeInViewport();
  await expect(page.getByRole("button", { name: "Update 3 rows" })).toBeInViewport();
  await expect(page.getByRole("button", { name: "Update 3 rows" })).toHaveAccessibleDescription("Give a reason.");
  await expectAccessible(page);

  await tabTo(shelf.getByRole("button", { name: /Leave/ }));
  await keyboard.press("Enter");
  await expectCounts(page, "2 rows match · 2 will change");
  await keyboard.press("Control+Enter");
  await keyboard.type("Timber costs more");
  await page.reload();
  await expectCounts(page, "2 rows match · 2 will change");

  await tabTo(page.getByLabel("Reason"), 80, "Shift+Tab");
  await tabTo(page.getByRole("button", { name: "Update 2 rows" }));
  await keyboard.press("Enter");
  await page.waitForURL(/\/runs\/\d+$/);
  await expect(page.getByText("Timber costs more").first()).toBeVisible();
  expect((await sql(`SELECT price FROM ${schema}.items ORDER BY id`)).flat()).toEqual([
    "11.00",
    "22.00",
    "30.00",
    "40.00",
  ]);

  await page.goBack();
  await expect(previewOf(page).getByRole("row", { name: /Chair/ })).toContainText(/11\.00.*12\.10/);
});

test("values: adjusters, a parent's column, children, cases, a formula and a parameter", async ({ page, schema }) => {
  await openBuilder(page, schema);
  await page.getByRole("button", { name: "Every row" }).click();

  const revenue = await setColumn(page, "revenue", "to a count or sum of related rows");
  await pick(revenue, "Related table", `${schema}.sales`);
  await pick(revenue, "Column of sales", "quantity");
  await pick(revenue, "Multiplied by", "price");
  await revenue.getByLabel("Value where there are no sales").fill("0");

  const buyer = await setColumn(page, "last_buyer", "to a column of the latest related row");
  await pick(buyer, "Related table", `${schema}.sales`);
  await pick(buyer, "Column of sales", "buyer");

  const note = await setColumn(page, "note", "to another column");
  await pick(note, "New note: column", "makers ›", "name");
  await note.getByRole("button", { name: "Only where it is empty" }).click();
  await note.getByRole("button", { name: "Otherwise" }).click();
  await note.getByRole("group", { name: "Otherwise" }).getByLabel("How to set note").selectOption("upper case");

  const tags = await setColumn(page, "tags", "add element");
  await tags.getByRole("button", { name: "Make element a parameter" }).click();
  await expect(previewOf(page)).toContainText("Enter a trial value for element.");
  await page.getByLabel("Trial value").fill("checked");
  await page.getByLabel("Name", { exact: true }).fill("tag");
  await page.keyboard.press("Tab");
  await expect(tags.getByLabel("tags: element: parameter")).toHaveValue("tag");

  await setColumn(page, "maker_id", "to NULL");
  await page.getByRole("switch", { name: "Set maker_id" }).click();

  const price = await setColumn(page, "price", "to a formula");
  await price.getByRole("textbox").fill("prise + 1");
  await expect(price.getByRole("alert")).toContainText("prise");
  await price.getByRole("textbox").fill("price + 1");

  await expectCounts(page, "4 rows match · 4 will change");
  await expectAccessible(page);
  await page.getByLabel("Reason").fill("x");
  await page.getByLabel(/to confirm/).fill("3");
  await expect(page.getByRole("button", { name: "Update 4 rows" })).toBeDisabled();
  await run(page, "Update 4 rows", "4");
  expect(await sql(`SELECT revenue, last_buyer, note, tags, maker_id, price FROM ${schema}.items ORDER BY id`)).toEqual(
    [
      ["29.00", "late", "Alder", "{oak,sale,checked}", "1", "11.00"],
      ["100.00", "only", "HEAVY", "{oak,checked}", "1", "21.00"],
      ["0.00", null, "Alder", "{checked}", "1", "31.00"],
      ["0.00", null, "Birch", "{sale,checked}", "2", "41.00"],
    ],
  );
});

test("filters: dates, JSON, arrays, children, duplicates, groups and a limit", async ({ page, schema }) => {
  await openBuilder(page, schema, {
    steps: [{ action: "update", schema, table: "items", where: { all: [] }, set: [{ column: "note", value: "hit" }] }],
  });
  const condition = page.getByRole("group", { name: "Condition 1" }).first();
  const start = async (button: string, item?: string): Promise<void> => {
    if (await condition.isVisible())
      await condition.getByRole("button", { name: "Remove the condition" }).last().click();
    await page.getByRole("button", { name: button, exact: true }).click();
    if (item) await page.getByRole("menuitem", { name: item }).click();
  };
  const expectRows = async (...names: string[]): Promise<void> => {
    await expectCounts(page, new RegExp(`^${names.length} row`));
    await expect(previewOf(page).locator("tbody tr")).toContainText(names);
  };

  await start("Condition");
  await choose(page, "added");
  await page.getByLabel("Test of added").selectOption("is older than");
  await page.getByLabel("Value for added", { exact: true }).fill("90");
  await expectRows("Chair", "Table");

  await pick(condition, "Column", "specs");
  await page.getByLabel("Path within specs").fill("size.unit");
  await page.getByLabel("Value for specs", { exact: true }).fill("cm");
  await expectRows("Chair", "chair");

  await start("Related");
  await choose(page, `${schema}.sales`);
  await page.getByLabel("How many related rows").selectOption("has no");
  await expectRows("Shelf", "chair");

  await start("More kinds of condition", "Count or sum of related rows");
  await pick(condition, "Related table", `${schema}.photos`);
  await page.getByLabel("Value for count", { exact: true }).fill("1");
  await expectRows("Chair");

  await start("More kinds of condition", "Duplicates");
  await pick(condition, "Columns that duplicates share", "name");
  await page.keyboard.press("Escape");
  await page.getByRole("checkbox", { name: "Ignore case" }).click();
  await expectRows("chair");

  await start("Group");
  const group = page.getByRole("group", { name: "Group" });
  await choose(page, "tags");
  await page.getByLabel("Value for tags", { exact: true }).fill("sale");
  await group.getByLabel("How many conditions must hold").selectOption("none");
  await expectRows("Table", "Shelf");

  await page.getByRole("button", { name: "Limit or order" }).click();
  await page.getByLabel("Limit", { exact: true }).fill("one");
  await expect(page.getByRole("button", { name: "Update rows" })).toHaveAccessibleDescription(/whole number/);
  await page.getByLabel("Limit", { exact: true }).fill("1");
  await page.getByRole("button", { name: "Order by" }).click();
  await pick(page.getByRole("main"), "Order by", "price");
  await page.getByLabel("Direction").selectOption("descending");
  await expectRows("Shelf");
  await run(page, "Update 1 row");
  expect(await sql(`SELECT name FROM ${schema}.items WHERE note = 'hit'`)).toEqual([["Shelf"]]);
});

test("deletes: the soft delete, what blocks and what cascades, the typed count, and the undo", async ({
  page,
  schema,
}) => {
  await openBuilder(page, schema, {
    steps: [{ action: "delete", schema, table: "items", where: { column: "id", op: "eq", value: "1" } }],
  });
  await page.getByRole("button", { name: "Set deleted_at instead" }).click();
  await expectCounts(page, "1 row matches · 1 will change");
  await expect(previewOf(page).getByRole("figure")).toContainText("SET deleted_at");

  await page.getByLabel("Action").selectOption("Delete");
  await expect(previewOf(page)).toContainText(/2 .*sales.*2 .*photos/s);
  await page.getByLabel("Reason").fill("x");
  await expect(page.getByRole("button", { name: "Delete 1 row" })).toHaveAccessibleDescription(/would be refused/);
  await expectAccessible(page);
  await page.getByRole("button", { name: "Delete the blocking rows first" }).click();
  await expect(page.getByRole("button", { name: "Delete 1 row" })).toHaveAccessibleDescription(
    "Type the number of rows.",
  );
  await run(page, "Delete 1 row", "1");
  const ids = (table: string): string => `ARRAY(SELECT id FROM ${schema}.${table} ORDER BY id)`;
  const left = () => sql(`SELECT ${ids("items")}, ${ids("sales")}, ${ids("photos")}`);
  expect(await left()).toEqual([["{2,3,4}", "{3}", "{3}"]]);
  await page.getByRole("link", { name: "Undo", exact: true }).click();
  await run(page, "Undo 5 changes");
  await expect.poll(left).toEqual([["{1,2,3,4}", "{1,2,3}", "{1,2,3}"]]);
});

test("steps are rehearsed only on request, show what they break, and run in the order given", async ({
  page,
  schema,
}) => {
  await sql(`
    CREATE TABLE ${schema}.log (id serial);
    CREATE FUNCTION ${schema}.note() RETURNS trigger LANGUAGE plpgsql
      AS 'BEGIN INSERT INTO ${schema}.log DEFAULT VALUES; RETURN NEW; END';
    CREATE TRIGGER note BEFORE UPDATE ON ${schema}.items FOR EACH ROW EXECUTE FUNCTION ${schema}.note()`);
  const where = { column: "name", via: ["maker_id"], op: "eq", value: "Aspen" } as const;
  const set = [{ column: "price", value: { adjust: "subtract" as const, with: ["15"] } }];
  await openBuilder(page, schema, {
    steps: [{ action: "update", schema, table: "items", where: { ...where, via: [...where.via] }, set }],
  });
  await page.getByRole("button", { name: "Step", exact: true }).click();
  await page.getByPlaceholder("Find a table").fill(`${schema}.makers`);
  await choose(page, `${schema}.makers`);
  const second = page.getByRole("region", { name: "Step 2" });
  await second.getByRole("button", { name: "Condition", exact: true }).click();
  await choose(page, "id");
  await second.getByLabel("Value for id", { exact: true }).fill("1");
  await (await setColumn(second, "name")).getByLabel("New name", { exact: true }).fill("Aspen");
  await second.getByRole("button", { name: "Move the step up" }).click();

  await expectCounts(page, "Not rehearsed yet");
  await expect(previewOf(page).getByRole("figure")).toContainText(/UPDATE \S+makers.*UPDATE \S+items/s);
  await expect(previewOf(page)).toContainText("cannot take back");
  expect(await sql(`SELECT is_called FROM ${schema}.log_id_seq`)).toEqual([["f"]]);

  await page.getByRole("button", { name: "Rehearse" }).click();
  await expect(previewOf(page).getByRole("alert")).toContainText("Step 2 breaks price_is_positive");
  await expect(previewOf(page).getByRole("row", { name: /Chair/ }).first()).toContainText("-5.00");
  await expectAccessible(page);

  await page.getByLabel("price: amount").fill("5");
  await expectCounts(page, "Not rehearsed yet");
  await page.getByRole("button", { name: "Rehearse" }).click();
  await expect(previewOf(page).getByRole("heading", { name: /Step 2/ })).toContainText("3 match · 3 will change");
  await expect(previewOf(page)).toContainText(`${schema}.log: 3 inserted`);
  const state = `SELECT (SELECT name FROM ${schema}.makers WHERE id = 1), sum(price) FROM ${schema}.items`;
  expect(await sql(state)).toEqual([["Alder", "100.00"]]);
  await run(page, "Update 4 rows");
  expect(await sql(state)).toEqual([["Aspen", "85.00"]]);
});
