import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { Plan, Step } from "../server/plan/types";
import { createShop, expectCounts, openBuilder, previewOf, run, setColumn } from "./builder-page";
import { expect, expectAccessible, sql, test } from "./fixtures";

test.beforeEach(async ({ schema, signIn }) => {
  await Promise.all([createShop(schema), signIn("operator")]);
});

function raisePrices(schema: string): { steps: Step[] } {
  const set = [{ column: "price", value: { adjust: "add" as const, with: ["1"] } }];
  return { steps: [{ action: "update", schema, table: "items", where: { column: "id", op: "lt", value: "3" }, set }] };
}

async function prices(schema: string): Promise<string> {
  return (await sql(`SELECT price::int FROM ${schema}.items ORDER BY id`)).join();
}

test("a plan of every form comes out of the page as it went in, here and on another database", async ({
  page,
  signIn,
  schema,
}) => {
  const plan: Omit<Plan, "version"> = {
    parameters: [{ name: "floor", type: "numeric", required: false, label: "Lowest price" }],
    steps: [
      {
        action: "update",
        schema,
        table: "items",
        as: "i",
        with: "rates AS (SELECT 1 AS id, 2 AS rate)",
        join: { from: "rates", on: "rates.id = i.maker_id" },
        where: {
          any: [
            {
              not: { not: { column: "price", op: "between", value: [{ parameter: "floor" }, { column: "revenue" }] } },
            },
            {
              column: "note",
              op: "in",
              value: ["", "a", { column: "name", via: ["maker_id", "region_id"] }],
              ignoreCase: true,
            },
            {
              not: {
                all: ["all-rows", { related: "sales", by: "item_id", has: "all", where: { formula: "quantity > 1" } }],
              },
            },
            {
              aggregate: "max",
              from: "sales",
              of: "price / 2",
              otherwise: "0",
              op: "gte",
              value: { formula: "i.price" },
            },
            { duplicates: ["name", "price"], keep: "last", orderBy: "added" },
          ],
        },
        orderBy: [{ column: "price", direction: "desc" }, { column: "name" }],
        limit: 3,
        offset: 0,
        set: [
          { column: "note", value: "", when: { column: "specs", path: ["a.b", "0"], op: "is-null" } },
          { column: "price", value: { formula: "i.price * rates.rate" } },
          { column: "note", value: null, enabled: false },
          {
            column: "note",
            value: { child: "first", from: "sales", of: "buyer", orderBy: "price", where: "all-rows" },
          },
          { column: "added", value: { default: true } },
          { column: "specs", value: { adjust: "set-key", with: ["a", "1"] } },
        ],
      },
    ],
  };
  await signIn("admin");
  await openBuilder(page, schema, plan);
  await expect(page.getByLabel("Joined on")).toHaveValue("rates.id = i.maker_id");
  await expectCounts(page, /rows? match/);
  await expectAccessible(page);
  await page.getByLabel("Title of the plan").fill("Every form");
  const downloading = page.waitForEvent("download");
  await page.getByRole("button", { name: "Download the plan" }).click();
  const file = await downloading;
  expect(file.suggestedFilename()).toBe("every-form.json");
  expect(JSON.parse(await readFile(await file.path(), "utf8"))).toEqual({ version: 1, title: "Every form", ...plan });

  await sql(
    `CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.items (id int PRIMARY KEY); GRANT ALL ON SCHEMA ${schema} TO PUBLIC; GRANT ALL ON ${schema}.items TO PUBLIC`,
    "staging",
  );
  await page.getByRole("button", { name: "Open on another database" }).click();
  await page.getByRole("menuitem", { name: /staging/i }).click();
  await page.waitForURL(/\/staging\/tables\/.*\/change\?plan=/);
  await expect(page.getByLabel("Title of the plan")).toHaveValue("Every form");
  await expect(page.getByText("items has no column “price”")).toBeVisible();
  await sql(`DROP SCHEMA ${schema} CASCADE`, "staging");
});

test("an unfinished condition, a long list and a damaged link never widen the filter", async ({ page, schema }) => {
  await openBuilder(page, schema, raisePrices(schema));
  await expectCounts(page, /^2 rows match/);
  let address = page.url();
  await page.getByLabel("Value for id", { exact: true }).fill("");
  await expect(page).not.toHaveURL(address);
  await page.reload();
  await expect(page.getByRole("button", { name: "Update rows" })).toHaveAccessibleDescription("Enter a value for id.");

  await openBuilder(page, schema, {
    steps: raisePrices(schema).steps.map((step) => ({
      ...step,
      where: { column: "name", op: "in", value: ["Shelf"] },
    })),
  });
  address = page.url();
  const column = ["Chair", ...Array.from({ length: 300 }, () => randomUUID())].join("\n");
  await page.getByLabel("Values for name", { exact: true }).evaluate((box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, column);
  await expect(page).toHaveURL(/\?draft=/);
  await page.reload();
  await expectCounts(page, /^2 rows match/);

  await page.goto(address.slice(0, -20));
  await expect(page.getByText("This link is damaged")).toBeVisible();
  await expect(previewOf(page)).toBeHidden();
});

test("an expired sign-in, a dropped column, a locked row and moved rows lose nothing typed", async ({
  page,
  context,
  schema,
}) => {
  await openBuilder(page, schema, raisePrices(schema));
  await expectCounts(page, /^2 rows match/);
  await page.getByLabel("Reason").fill("Typed early");

  await context.clearCookies();
  await (await setColumn(page, "note")).getByLabel("New note", { exact: true }).fill("raised");
  await page
    .getByRole("dialog")
    .getByRole("button", { name: /operator/i })
    .click();
  await expect(previewOf(page).getByRole("row", { name: /Chair/ })).toContainText("raised");

  await sql(`ALTER TABLE ${schema}.items DROP COLUMN note`);
  await page.getByLabel("price: amount").fill("2");
  await expect(page.getByRole("region", { name: "Plan" }).getByRole("listitem").first()).toContainText(
    /"raised".*no column “note”/,
  );
  await page.getByRole("button", { name: "Remove note from the plan" }).click();
  await expectCounts(page, /^2 rows match/);

  await page.getByRole("button", { name: "Options", exact: true }).click();
  await page.getByLabel("Wait for a lock").fill("1");
  await page.getByRole("button", { name: "Done" }).click();
  const holding = sql(`BEGIN; SELECT FROM ${schema}.items WHERE id = 2 FOR UPDATE; SELECT pg_sleep(60)`).catch(
    () => [],
  );
  const holder = `FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND query LIKE '%${schema}%'`;
  await expect.poll(() => sql(`SELECT count(*) ${holder}`)).toEqual([["1"]]);
  const button = page.getByRole("button", { name: "Update 2 rows" });
  await button.click();
  await expect(previewOf(page).getByRole("alert")).toContainText(/lock/i);
  await sql(`SELECT pg_cancel_backend(pid) ${holder}`);
  await holding;

  await sql(`UPDATE ${schema}.items SET price = 15 WHERE id = 1`);
  await button.click();
  await expect(previewOf(page).getByRole("alert")).toContainText("The rows have moved");
  await expect(previewOf(page).getByRole("row", { name: /Chair/ })).toContainText(/15\.00.*17\.00/);
  expect(await prices(schema)).toBe("15,20,30,40");
  await expect(page.getByLabel("Reason")).toHaveValue("Typed early");

  // The run commits, but its answer is lost on the way back.
  await page.route(/\/change/, (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await button.click();
  await expect(previewOf(page).getByRole("alert")).toContainText("did not answer");
  await button.click();
  await page.waitForURL(/\/runs\/\d+$/);
  expect(await prices(schema)).toBe("17,22,30,40");
});

test("many rows: the preview pages, batches are suggested, and the options reach the run", async ({ page, schema }) => {
  const more = Array.from({ length: 298 }, (_, index) => `c${index} int`).join();
  await sql(`
    CREATE TABLE ${schema}.wide (id int PRIMARY KEY, ${more}, tally int);
    INSERT INTO ${schema}.wide (id) SELECT generate_series(1, 100001)`);
  await openBuilder(page, schema, undefined, "wide");
  await page.getByRole("button", { name: "Every row" }).click();
  await page.getByLabel("Find a column").fill("tall");
  await (await setColumn(page, "tally")).getByLabel("New tally", { exact: true }).fill("7");
  await expectCounts(page, "100,001 rows match · 100,001 will change");
  await previewOf(page).getByRole("button", { name: /next/i }).click();
  await expect(previewOf(page).locator("tbody tr").first()).toContainText("26");
  await page.getByRole("button", { name: "Run in batches" }).click();
  await expect(previewOf(page)).toContainText("each commits by itself");

  await page.getByRole("button", { name: "Limit or order" }).click();
  await page.getByLabel("Limit", { exact: true }).fill("30");
  await expectCounts(page, /^30 rows match/);
  await page.getByRole("button", { name: "Options", exact: true }).click();
  await page.getByRole("radio", { name: "At most N rows" }).click();
  await page.getByRole("radio", { name: "Fixed size" }).click();
  await page.getByLabel("Rows a batch").fill("10");
  await expectAccessible(page);
  await page.getByRole("button", { name: "Done" }).click();
  await run(page, "Update 30 rows");
  const transactions = `SELECT count(*), count(DISTINCT xmin::text) FROM ${schema}.wide WHERE tally = 7`;
  await expect.poll(() => sql(transactions)).toEqual([["30", "3"]]);
  const [[options] = []] = await sql(`SELECT options FROM setwise.runs WHERE id = ${page.url().split("/").at(-1)}`);
  expect(JSON.parse(options ?? "")).toMatchObject({ guard: { atMost: 30 }, batching: { size: 10 } });
});

test("a plan that batches would get wrong says so where they are chosen", async ({ page, schema }) => {
  await sql(`
    CREATE TABLE ${schema}.slots (id int PRIMARY KEY, place int UNIQUE DEFERRABLE);
    INSERT INTO ${schema}.slots VALUES (1, 1), (2, 2)`);
  const set = [{ column: "place", value: { adjust: "add" as const, with: ["1"] } }];
  await openBuilder(
    page,
    schema,
    { steps: [{ action: "update", schema, table: "slots", where: "all-rows", set }] },
    "slots",
  );
  await expectCounts(page, /^2 rows match/);
  await page.getByRole("button", { name: "Options", exact: true }).click();
  await page.getByRole("switch", { name: "Run in batches" }).click();
  await page.getByLabel("Rows in the first batch").fill("1");
  await expect(page.getByRole("dialog")).toContainText("a row of a later batch gives up");
  await page.getByRole("button", { name: "Done" }).click();
  await expect(previewOf(page)).toContainText("It cannot run in batches: see why above.");
  await page.getByRole("button", { name: "Use one transaction" }).click();
  await expect(previewOf(page)).not.toContainText("cannot run in batches");
});
