import { randomBytes } from "node:crypto";
import type { Page } from "@playwright/test";
import { expect, expectAccessible, sql, test } from "./fixtures";

const PASSWORD = "correct horse battery";

async function takeLink(page: Page): Promise<string> {
  await page.getByRole("button", { name: "Create link" }).click();
  const link = await page.getByLabel("One-time link").inputValue();
  await page.getByRole("button", { name: "Done" }).click();
  return link;
}

test("an admin invites someone, changes their role, resets their password and disables them", async ({
  page,
  pageAs,
  schema,
}) => {
  const name = `Support ${randomBytes(3).toString("hex")}`;
  const email = `${name.replace(" ", ".").toLowerCase()}@example.com`;
  await sql(
    `CREATE TABLE ${schema}.notes (id int PRIMARY KEY, body text); INSERT INTO ${schema}.notes VALUES (1, 'first'), (2, 'second')`,
  );
  const admin = await pageAs("admin");
  await admin.goto("/shop/settings/people", { waitUntil: "networkidle" });
  await expectAccessible(admin);
  await admin.getByRole("button", { name: "Invite" }).click();
  await admin.getByLabel("E-mail address").fill(email);
  await admin.getByRole("radio", { name: /^Viewer/ }).check();
  await expectAccessible(admin);
  const invitation = await takeLink(admin);

  await test.step("the link makes the account, once", async () => {
    await page.goto(invitation);
    await page.getByLabel("Your name").fill(name);
    await page.getByLabel("Password").fill("short");
    await page.getByRole("button", { name: "Create account" }).click();
    await expect(page.getByLabel("Password")).toHaveAccessibleDescription(/needs at least 12 characters/);
    await expectAccessible(page);
    await page.getByLabel("Password").fill(PASSWORD);
    await page.keyboard.press("Enter");
    await expect(page.getByRole("button", { name: `${name} Viewer` })).toBeVisible();
    await page.goto(invitation);
    await expect(page.getByRole("heading", { name: "This link no longer works" })).toBeVisible();
  });

  await test.step("a role holds in one database, and from the next request", async () => {
    await page.goto("/staging");
    await expect(page.getByRole("heading", { name: "You have no access to staging" })).toBeVisible();
    await page.goto("/shop/settings/people");
    await expect(page.getByRole("heading", { name: "That page needs the admin role" })).toBeVisible();
    await admin.reload({ waitUntil: "networkidle" });
    await admin.getByRole("button", { name: `Access for ${name}` }).click();
    await admin.getByRole("radio", { name: /^Operator/ }).check();
    await admin.getByLabel("May write formulas").check();
    await admin.getByRole("button", { name: "Save" }).click();
    await expect(admin.getByRole("button", { name: `Access for ${name}` })).toContainText("Operator, with formulas");
    await page.goto(`/shop/tables/${schema}.notes`);
    await expect(page.getByRole("link", { name: "Paste SQL" })).toBeVisible();
  });

  await test.step("a sign-in that expires is renewed over the page, which keeps what was typed", async () => {
    await expect(page.getByRole("cell", { name: "first" })).toBeVisible();
    await sql(
      `UPDATE setwise.sessions SET expires_at = now() FROM setwise.users u WHERE u.id = user_id AND email = '${email}'`,
    );
    const box = await page.getByRole("searchbox").elementHandle();
    await page.getByRole("searchbox").fill("second");
    const dialog = page.getByRole("dialog", { name: "Sign in again" });
    await dialog.getByRole("button", { name: "Use a password" }).click();
    await dialog.getByLabel("Password").fill("not the password");
    await page.keyboard.press("Enter");
    await expect(dialog.getByRole("alert")).toContainText("password is wrong");
    await dialog.getByLabel("Password").fill(PASSWORD);
    await page.keyboard.press("Enter");
    await expect(page.getByRole("searchbox")).toHaveValue("second");
    await expect(page.getByRole("cell", { name: "first" })).toBeHidden();
    await expect(page.getByRole("cell", { name: "second" })).toBeVisible();
    expect(await box?.evaluate((element) => element.isConnected)).toBe(true);
  });

  await test.step("changing their password keeps this browser signed in", async () => {
    await page.getByRole("button", { name: `${name} Operator` }).click();
    await page.getByRole("menuitem", { name: "Change password" }).click();
    await page.getByLabel("Current password").fill(PASSWORD);
    await page.getByLabel("New password").fill(`second ${PASSWORD}`);
    await page.keyboard.press("Enter");
    await expect(page.getByText("Your password is changed.")).toBeVisible();
    await expect(page.getByRole("searchbox")).toHaveValue("second");
  });

  await test.step("a reset link signs them in, and disabling signs them out", async () => {
    await admin.getByRole("button", { name: `Account of ${name}` }).click();
    await admin.getByRole("menuitem", { name: "Issue a reset link" }).click();
    await page.goto(await takeLink(admin));
    await page.getByLabel("Password").fill(`new ${PASSWORD}`);
    await page.getByRole("button", { name: "Set password" }).click();
    await expect(page.getByRole("button", { name: `${name} Operator` })).toBeVisible();

    await admin.getByRole("button", { name: `Account of ${name}` }).click();
    await admin.getByRole("menuitem", { name: "Disable account" }).click();
    await admin.getByRole("button", { name: "Disable account" }).click();
    await expect(admin.getByRole("listitem").filter({ hasText: email })).toContainText("Disabled");
    await page.reload();
    await expect(page).toHaveURL(/\/sign-in/);
  });

  const kinds = await sql(`SELECT kind FROM setwise.trail WHERE details ->> 'email' = '${email}' ORDER BY entry`);
  expect(kinds.flat()).toEqual([
    "invited",
    "role-changed",
    "role-changed",
    "reset-issued",
    "password-reset",
    "account-disabled",
  ]);
});
