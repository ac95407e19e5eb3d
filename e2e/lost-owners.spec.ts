import { paths } from "../components/client/paths";
import { expect, expectAccessible, sql, test } from "./fixtures";

test.afterEach(async ({ schema }) => {
  await sql(`
    DELETE FROM setwise.review_policies WHERE schema = '${schema}';
    DELETE FROM setwise.table_rules WHERE schema = '${schema}'`);
});

test("a mask and a policy that have lost their owners hold until an admin settles them", async ({
  page,
  signIn,
  schema,
}) => {
  await sql(`
    CREATE TABLE ${schema}.lockers (id int PRIMARY KEY, pin text);
    CREATE TABLE ${schema}.refunds (id int PRIMARY KEY, amount int);
    INSERT INTO setwise.table_rules (schema, "table", table_oid, columns)
    VALUES ('${schema}', 'lockers', '${schema}.lockers'::regclass::oid, '[{"name": "pin", "number": 2, "masked": true}]');
    INSERT INTO setwise.review_policies (schema, "table", table_oid, always)
    VALUES ('${schema}', 'refunds', '${schema}.refunds'::regclass::oid, true)`);
  await signIn("admin");
  await page.goto("/shop/settings/policy");
  await expect(page.getByRole("button", { name: `Edit the policy of ${schema}.refunds` })).toBeVisible();

  await sql(`
    DROP TABLE ${schema}.lockers, ${schema}.refunds;
    CREATE TABLE ${schema}.lockers (id int PRIMARY KEY, door_code text, floor text);
    CREATE TABLE ${schema}.payouts (id int PRIMARY KEY, amount int);
    INSERT INTO ${schema}.lockers VALUES (1, 'code-8821', 'mezzanine')`);
  const lockers = paths.table("shop", { schema, name: "lockers" });
  await page.goto(lockers, { waitUntil: "networkidle" });
  expect(await page.content()).not.toMatch(/code-8821|mezzanine/);

  await page.goto("/shop/settings/policy", { waitUntil: "networkidle" });
  const lost = page.getByRole("listitem").filter({ hasText: "For now this holds for" });
  await expect(lost).toHaveCount(2);
  await expectAccessible(page);
  await lost.first().getByRole("combobox").click();
  await page.getByRole("option", { name: `${schema}.lockers.door_code` }).click();
  await page.getByRole("button", { name: `Reassign the rule of ${schema}.lockers.pin` }).click();
  await expect(lost).toHaveCount(1);
  await page.getByRole("button", { name: `Drop the policy of ${schema}.refunds` }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Drop" }).click();
  await expect(lost).toHaveCount(0);

  await page.goto(lockers);
  await expect(page.getByRole("row", { name: /mezzanine/ })).toBeVisible();
  expect(await page.content()).not.toContain("code-8821");
});
