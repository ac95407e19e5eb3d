import type { Locator, Page, Route } from "@playwright/test";
import { expect, expectAccessible, sql, test } from "./fixtures";

const button = (page: Page, name: string): Locator => page.getByRole("button", { name, exact: true });

async function expectErrorAt(field: Locator, message: RegExp): Promise<void> {
  await expect(field).toHaveAccessibleDescription(message);
  await expect(field).toHaveAttribute("aria-invalid", "true");
  await expect(field).toBeFocused();
}

/** The ids of the server actions that the page calls from now on. */
function actionsOf(page: Page): string[] {
  const called: string[] = [];
  page.on("request", (request) => called.push(...[request.headers()["next-action"] ?? []].flat()));
  return called;
}

test("a form shows the server's rule at its field, and sends nothing", async ({ page, signIn }) => {
  await signIn("admin");
  const called = actionsOf(page);
  const open = (path: string) => page.goto(`/shop/${path}`, { waitUntil: "networkidle" });

  await open("settings/policy");
  await page.getByLabel("Cap on rows").fill("many");
  await page.keyboard.press("Enter");
  await expectErrorAt(page.getByLabel("Cap on rows"), /The cap must be a whole number from 1/);
  await page.getByLabel("Cap on rows").fill("1,000");
  await expect(page.getByLabel("Cap on rows")).not.toHaveAttribute("aria-invalid");

  await open("settings/retention");
  await page.getByRole("radio", { name: "Drop after a time" }).click();
  await page.getByLabel("Days after").fill("0");
  await button(page, "Save").click();
  await expectErrorAt(page.getByLabel("Days after"), /from 1 to 36,500/);

  await open("settings/webhooks");
  await button(page, "Add a webhook").click();
  await page.getByLabel("URL").fill("example.com");
  await button(page, "Add webhook").click();
  await expectErrorAt(page.getByLabel("URL"), /starts with https/);

  await open("settings/people");
  await button(page, "Invite").click();
  await page.getByLabel("E-mail address").fill("nobody");
  await button(page, "Create link").click();
  await expectErrorAt(page.getByLabel("E-mail address"), /such as name@example.com/);
  await expectAccessible(page);

  await open("history/verify");
  await page.getByLabel("A head that you kept").fill("12:abc");
  await button(page, "Check again").click();
  await expectErrorAt(page.getByLabel("A head that you kept"), /64 hexadecimal digits/);

  expect(called).toEqual([]);
});

test("what only the server can tell is shown at its field too, or else above the buttons", async ({ page, signIn }) => {
  await signIn("admin");
  await page.goto("/shop/settings/people", { waitUntil: "networkidle" });
  await button(page, "Invite").click();
  await page.getByLabel("E-mail address").fill("Viewer@demo.example");
  await button(page, "Create link").click();
  await expectErrorAt(page.getByLabel("E-mail address"), /Demo Viewer already has an account/);

  await page.getByLabel("E-mail address").fill("new@demo.example");
  await page.context().setOffline(true);
  await button(page, "Create link").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("Setwise did not answer");
  await expect(page.getByLabel("E-mail address")).toHaveValue("new@demo.example");
});

test("a label's error stays at its own row when blank rows are dropped", async ({ page, signIn, schema }) => {
  await sql(`CREATE TABLE ${schema}.parcels (id int PRIMARY KEY, state int)`);
  await signIn("admin");
  await page.goto(`/shop/settings/tables?table=${schema}.parcels`, { waitUntil: "networkidle" });
  await button(page, "Add labels for state").click();
  for (const [row, label] of [
    [2, "Packed"],
    [3, "Shipped"],
  ]) {
    await button(page, "Add a label").click();
    await page.getByLabel(`Value ${row}`).fill("1");
    await page.getByLabel(`Label ${row}`, { exact: true }).fill(String(label));
  }
  await button(page, "Use these labels").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toHaveText('The value "1" has two labels.');
  await expect(page.getByLabel("Value 2")).toHaveAttribute("aria-invalid", "true");
  await expect(page.getByLabel("Label 2", { exact: true })).toHaveValue("Shipped");

  await page.getByLabel("Value 2").fill("2");
  await button(page, "Use these labels").click();
  await expect(button(page, "2 labels for state")).toBeVisible();
  await button(page, "Discard").click();
  await expect(button(page, "Add labels for state")).toBeVisible();
  await expect(button(page, "Save rules")).toBeHidden();
});

test("a refusal of table rules shows beside the Save button, however long the page", async ({
  page,
  signIn,
  schema,
}) => {
  const columns = Array.from({ length: 25 }, (_, at) => `c${at} text`);
  await sql(`CREATE TABLE ${schema}.wide (id int PRIMARY KEY, ${columns})`);
  await signIn("admin");
  await page.goto(`/shop/settings/tables?table=${schema}.wide`, { waitUntil: "networkidle" });
  await page.getByLabel("Display column").selectOption("c24");
  await page.getByRole("checkbox", { name: "c24 is masked" }).click();
  await button(page, "Save rules").click();
  await expect(page.getByText("it cannot be the display column")).toBeInViewport();
});

test("a dialog that is closed and opened again cannot send twice, and still gets its refusal", async ({
  page,
  signIn,
}) => {
  await signIn("admin");
  await page.goto("/shop/settings/webhooks", { waitUntil: "networkidle" });
  const call = new Promise<Route>((resolve) => page.route("**/settings/webhooks", resolve));
  await button(page, "Add a webhook").click();
  await page.getByLabel("URL").fill("http://127.0.0.1/never-stored");
  await button(page, "Add webhook").click();
  const underWay = await call;
  await page.keyboard.press("Escape");
  await button(page, "Add a webhook").click();
  await expect(page.getByRole("button", { name: /Add webhook/ })).toBeDisabled();
  await underWay.abort();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("Setwise did not answer");
});

test("a password that is filled in without an event is sent", async ({ page }) => {
  await page.goto("/sign-in");
  await button(page, "Use a password").click();
  await page.getByLabel("E-mail address").fill("nobody@demo.example");
  await page.getByLabel("Password").evaluate((input: HTMLInputElement) => {
    input.value = "filled in by a script";
  });
  await button(page, "Sign in").click();
  await expect(page.getByText("The e-mail address or the password is wrong.")).toBeVisible();
});

test("what is typed before the page's scripts have loaded is kept", async ({ page, pageAs }) => {
  const admin = await pageAs("admin");
  await admin.goto("/shop/settings/people", { waitUntil: "networkidle" });
  await button(admin, "Invite").click();
  await admin.getByLabel("E-mail address").fill(`early.${Date.now()}@demo.example`);
  await button(admin, "Create link").click();
  const link = await admin.getByLabel("One-time link").inputValue();

  let load = (): void => {};
  const typed = new Promise<void>((resolve) => {
    load = resolve;
  });
  await page.route(/\/_next\/static\/.*\.js/, (route) => typed.then(() => route.continue()));
  await page.goto(link, { waitUntil: "commit" });
  await page.getByLabel("Your name").fill("Early Typist");
  await page.getByLabel("Password").fill("correct horse battery");
  await expect(button(page, "Create account")).toBeDisabled();
  load();
  await button(page, "Create account").click();
  await expect(button(page, "Early Typist Operator")).toBeVisible();
});
