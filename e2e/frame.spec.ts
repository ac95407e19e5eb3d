import { encodePlan } from "../server/plan/link/write-link";
import { expect, expectAccessible, sql, test } from "./fixtures";

test("a link leads through the sign-in to its page, and the frame works under the content security policy", async ({
  page,
  schema,
}) => {
  const odd = `a.b/c "100%" ~2E?`;
  await sql(`CREATE TABLE ${schema}."${odd.replaceAll('"', '""')}" AS SELECT timestamptz '2025-01-01 00:00+00' AS at`);
  const violations: string[] = [];
  page.on("console", (message) => /Content Security Policy/i.test(message.text()) && violations.push(message.text()));

  await page.goto("/shop/sql");
  await expectAccessible(page);
  await page.getByRole("button", { name: "Continue as operator" }).click();
  await expect(page.locator(".cm-scroller")).toHaveCSS("display", "flex");

  await test.step("the palette opens a table of any name, by keyboard", async () => {
    await page.keyboard.press("Control+k");
    await page.keyboard.type(`${schema} 100%`);
    await expect(page.getByRole("option")).toHaveCount(1);
    await expect(page.locator("body")).toHaveCSS("overflow", "hidden");
    await expectAccessible(page);
    await page.keyboard.press("Enter");
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(`${schema}.${odd}`);
    await expect(page.getByRole("link", { name: odd })).toHaveAttribute("aria-current", "page");
  });

  await test.step("the time zone and the theme are chosen, and kept", async () => {
    await page.getByRole("button", { name: /^Times in/ }).click();
    await page.keyboard.type("tokyo");
    await page.getByRole("option", { name: "Asia/Tokyo" }).click();
    await expect(page.getByRole("cell", { name: /2025-01-01 09:00/ })).toBeVisible();
    await page.getByRole("button", { name: "Demo Operator" }).click();
    await page.getByRole("menuitemcheckbox", { name: "Dark theme" }).click();
    await expectAccessible(page);
    const answer = await page.reload({ waitUntil: "networkidle" });
    await expect(page.locator("html")).toHaveCSS("color-scheme", "dark");
    await expect(page.getByRole("button", { name: "Times in Asia/Tokyo" })).toBeVisible();
    expect(answer?.headers()["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'self' 'nonce-/);
  });

  await test.step("a phone has the navigation in a drawer", async () => {
    await page.setViewportSize({ width: 390, height: 844 });
    await page.getByRole("button", { name: "Open the navigation" }).click();
    await expectAccessible(page);
    await page.getByRole("link", { name: "Recipes" }).click();
    await expect(page.getByRole("heading", { name: "Recipes", level: 1 })).toBeVisible();
    await page.getByRole("button", { name: "Open the navigation" }).click();
    await page.getByRole("button", { name: "Demo Operator" }).click();
    await page.getByRole("menuitem", { name: "Sign out" }).click();
    await expect(page).toHaveURL(/\/sign-in/);
  });
  expect(violations).toEqual([]);
});

test("a plan goes to another database in one click, and one that is down says so alone", async ({
  page,
  signIn,
  schema,
}) => {
  await sql(
    `CREATE TABLE ${schema}.jobs AS SELECT generate_series(1, 3) AS id, 'old' AS state; ALTER TABLE ${schema}.jobs ADD PRIMARY KEY (id)`,
  );
  await sql(
    `CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.jobs (id int PRIMARY KEY, state text); INSERT INTO ${schema}.jobs VALUES (1), (2)`,
    "staging",
  );
  const plan = encodePlan({
    version: 1,
    steps: [
      {
        action: "update",
        schema,
        table: "jobs",
        where: { column: "id", op: "gt", value: "0" },
        set: [{ column: "state", value: "new" }],
      },
    ],
  });
  await signIn("operator");
  await page.goto(`/staging/tables/${schema}.jobs/change?plan=${plan}`);
  await expect(page.getByRole("button", { name: "Update 2 rows" })).toBeVisible();
  await page.getByRole("button", { name: "switch database" }).click();
  await page.getByRole("menuitem", { name: "Demo shop" }).click();
  await expect(page.getByRole("button", { name: "Update 3 rows" })).toBeVisible();
  await sql(`DROP SCHEMA ${schema} CASCADE`, "staging");

  await page.goto("/offline/history");
  await expect(page.getByRole("heading", { name: "offline is not available" })).toBeVisible();
  await expect(page.getByRole("main")).toContainText("Check that PostgreSQL is running");
  expect(await page.content()).not.toContain("postgres://");
  await expectAccessible(page);
  await page.getByRole("link", { name: "Demo shop" }).click();
  await expect(page.getByRole("navigation", { name: "Tables" })).toContainText("products");
});
