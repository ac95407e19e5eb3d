import type { Page } from "@playwright/test";
import { paths } from "../components/client/paths";
import type { Plan } from "../server/plan/types";
import { expect, expectAccessible, sql, test } from "./fixtures";

async function createPrices(schema: string): Promise<void> {
  await sql(`
    CREATE TABLE ${schema}.prices (id int PRIMARY KEY, name text NOT NULL, price numeric(8, 2) NOT NULL, code text);
    INSERT INTO ${schema}.prices SELECT n, 'Item ' || n, 10, 'code-' || n FROM generate_series(1, 40) n`);
}

async function total(schema: string): Promise<unknown> {
  return (await sql(`SELECT sum(price) FROM ${schema}.prices`))[0]?.[0];
}

/** Presses a button, and then the one in the dialog that it opens. */
async function confirm(page: Page, open: string, then: string): Promise<void> {
  await page.getByRole("button", { name: open, exact: true }).click();
  await page.getByRole("dialog").getByRole("button", { name: then, exact: true }).click();
}

async function approve(page: Page, url: string): Promise<void> {
  await page.goto(url);
  await confirm(page, "Approve", "Approve");
  await expect(page.getByText("Approved, and ready to run.")).toBeVisible();
}

test.afterEach(async ({ schema }) => {
  await sql(`
    DELETE FROM setwise.review_policies WHERE schema = '${schema}';
    DELETE FROM setwise.table_rules WHERE schema = '${schema}'`);
});

test("a correction is asked for, refused when its rows move, approved on a phone, run and undone", async ({
  page,
  signIn,
  pageAs,
  schema,
}) => {
  test.slow();
  await createPrices(schema);
  const reviewer = await pageAs("admin");
  await reviewer.goto("/shop/settings/policy", { waitUntil: "networkidle" });
  await reviewer.getByRole("button", { name: "Add a table" }).click();
  await reviewer.keyboard.type(`${schema}.prices`);
  await reviewer.getByRole("option", { name: `${schema}.prices` }).click();
  await reviewer.getByRole("dialog").getByRole("radio", { name: "For some changes" }).click();
  await reviewer.getByLabel("Above this many rows").fill("20");
  await reviewer.getByRole("dialog").getByRole("button", { name: "Save" }).click();
  await expect(
    reviewer.getByRole("listitem").filter({ hasText: schema }).filter({ hasText: "Review changes above 20 rows" }),
  ).toBeVisible();
  await expectAccessible(reviewer);

  const plan: Plan = {
    version: 1,
    steps: [
      {
        action: "update",
        schema,
        table: "prices",
        where: { column: "id", op: "lte", value: "30" },
        set: [{ column: "price", value: { formula: "price + 1" } }],
      },
    ],
  };
  await signIn("operator");
  await page.goto(paths.change("shop", { schema, name: "prices" }, plan));
  await page.getByLabel("Reason").fill(`New list for ${schema}`);
  await page.getByRole("button", { name: "Request review" }).click();
  await page.getByLabel("Ticket").fill("https://tickets.example.com/7");
  await page.getByRole("button", { name: "Send request" }).click();
  await expect(page.getByText("Nobody approves their own.")).toBeVisible();
  const request = page.url();

  await reviewer.setViewportSize({ width: 390, height: 844 });
  await reviewer.goto("/shop/reviews");
  await expectAccessible(reviewer);
  await reviewer
    .getByRole("listitem")
    .filter({ hasText: `New list for ${schema}` })
    .getByRole("link")
    .click();
  await expect(reviewer.getByRole("row", { name: /Item 1\b/ })).toContainText("11.00");
  await expect(reviewer.getByRole("button", { name: "Approve" })).toBeInViewport({ ratio: 1 });
  expect(await reviewer.locator("main").evaluate((main) => main.scrollWidth - main.clientWidth)).toBe(0);
  await expectAccessible(reviewer);
  await reviewer.getByRole("button", { name: "Next page" }).click();
  await expect(reviewer.getByRole("row", { name: /Item 30\b/ })).toBeVisible();
  await reviewer.getByLabel("Add a comment").fill("Checked against the list.");
  await reviewer.getByRole("button", { name: "Comment" }).click();
  await expect(reviewer.getByRole("listitem").filter({ hasText: "Checked against the list." })).toBeVisible();
  await approve(reviewer, request);

  await page.reload();
  await expect(page.getByRole("row", { name: /Item 1\b/ })).toBeVisible();
  await sql(`UPDATE ${schema}.prices SET price = 15 WHERE id = 3`);
  await confirm(page, "Run", "Run now");
  await expect(page.getByText("It did not run: the rows have moved")).toBeVisible();
  await expect(page.getByRole("list", { name: "Rows that moved" })).toContainText(
    "id 3: price was 10.00 and is now 15.00",
  );
  expect(await total(schema)).toBe("405.00");
  await expectAccessible(page);
  await page.getByRole("button", { name: "Ask again" }).click();
  await expect(page.getByText("Voided by an edit")).toBeVisible();

  await approve(reviewer, request);
  await page.reload();
  await expect(page.getByRole("row", { name: /Item 1\b/ })).toBeVisible();
  await confirm(page, "Run", "Run now");
  await page.waitForURL(/\/runs\/\d+/);
  await expect.poll(() => total(schema)).toBe("435.00");

  await page.getByRole("link", { name: "Undo", exact: true }).click();
  await page.getByLabel("Reason").fill("The list was next month's");
  await confirm(page, "Request review", "Send request");
  await page.waitForURL(/\/reviews\/\d+/);
  await approve(reviewer, page.url());
  await confirm(reviewer, "Run", "Run now");
  await expect.poll(() => total(schema)).toBe("405.00");
});

test("an admin masks a column and labels a value, and the grid follows", async ({ page, signIn, schema }) => {
  await createPrices(schema);
  await signIn("admin");
  await page.goto("/shop/settings/tables", { waitUntil: "networkidle" });
  await page.getByLabel("Find a table to set rules for").fill(schema);
  await expectAccessible(page);
  await page
    .getByRole("main")
    .getByRole("link", { name: `${schema}.prices` })
    .click();
  await expect(page.getByRole("checkbox", { name: "id is masked" })).toBeDisabled();
  await page.getByRole("checkbox", { name: "code is masked" }).click();
  await page.getByLabel("Format of price").selectOption("euros");
  await page.getByRole("button", { name: "Add labels for name" }).click();
  await page.getByLabel("Value 1").fill("Item 2");
  await page.getByLabel("Label 1", { exact: true }).fill("The second");
  await page.getByRole("button", { name: "Use these labels" }).click();
  await expectAccessible(page);
  await page.getByRole("button", { name: "Save rules" }).click();
  await expect(page.getByText("Rules saved")).toBeVisible();

  await page.goto(paths.table("shop", { schema, name: "prices" }));
  await expect(page.getByRole("row", { name: /The second/ })).toContainText("€10.00");
  expect(await page.content()).not.toContain("code-2");
});
