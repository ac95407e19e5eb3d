import type { Page } from "@playwright/test";
import type { Filter } from "../server/plan/types";
import { createShop, expectCounts, openBuilder, previewOf } from "./builder-page";
import { expect, sql, test } from "./fixtures";

test.beforeEach(async ({ schema, signIn }) => {
  await Promise.all([createShop(schema), signIn("operator")]);
});

async function openPlan(page: Page, schema: string): Promise<void> {
  const where: Filter = { column: "price", op: "lt", value: "25" };
  const set = [{ column: "note", value: "cheap" }];
  await openBuilder(page, schema, { steps: [{ action: "update", schema, table: "items", where, set }] });
  await expectCounts(page, /^2 rows match/);
}

test("going back to an earlier plan asks the database again, and cannot be run until it answers", async ({
  page,
  schema,
}) => {
  await openPlan(page, schema);
  await page.getByLabel("Reason").fill("A test of going back");
  const price = page.getByLabel("Value for price", { exact: true });
  await price.fill("15");
  await expectCounts(page, /^1 row matches/);
  await sql(`UPDATE ${schema}.items SET price = 24 WHERE id = 3`);

  let release = (): void => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route(/api\/preview/, (route) => released.then(() => route.continue()));
  const asked = page.waitForRequest(/api\/preview/);
  await price.fill("25");
  await asked;
  await expectCounts(page, /counting…/i);
  await expect(page.getByRole("button", { name: "Update rows" })).toBeDisabled();
  await expect(previewOf(page).locator("[inert] tbody tr")).toHaveCount(1);

  release();
  await expectCounts(page, /^3 rows match/);
  await expect(page.getByRole("button", { name: "Update 3 rows" })).toBeEnabled();
});

test("a preview that is typed over is cancelled in the database", async ({ page, schema }) => {
  await openPlan(page, schema);
  // Only a query that reads rows sleeps, so the explanation comes and the preview hangs.
  await sql(`
    CREATE FUNCTION ${schema}.slow() RETURNS boolean LANGUAGE sql AS 'SELECT pg_sleep(60) IS NOT NULL';
    ALTER TABLE ${schema}.items ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
    CREATE POLICY slow ON ${schema}.items USING (${schema}.slow())`);
  const sleeping = `SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND query LIKE '%${schema}%777%'`;
  const price = page.getByLabel("Value for price", { exact: true });
  await price.fill("777");
  await expect.poll(() => sql(sleeping, "postgres")).toEqual([["1"]]);
  await price.fill("");
  // Sooner than any statement timeout would end it.
  await expect.poll(() => sql(sleeping, "postgres"), { timeout: 4000 }).toEqual([["0"]]);
});

test("a preview is not repeated on focus or reconnection, and is asked for while the browser says it is offline", async ({
  page,
  schema,
}) => {
  await openPlan(page, schema);
  const requests: string[] = [];
  page.on("request", (request) => /api\/(explain|preview)/.test(request.url()) && requests.push(request.url()));
  await page.evaluate(async () => {
    for (const name of ["focus", "visibilitychange", "offline", "online"]) window.dispatchEvent(new Event(name));
    await new Promise((resume) => setTimeout(resume, 500));
    window.dispatchEvent(new Event("offline"));
  });
  expect(requests).toEqual([]);
  await page.getByLabel("Value for price", { exact: true }).fill("15");
  await expectCounts(page, /^1 row matches/);
});
