import { tryPort } from "../server/db/embedded/ports";
import { startCommand } from "../server/testing/command";
import { startOidcProvider } from "../server/testing/oidc-provider";
import { createScratchDatabase, textRows } from "../server/testing/scratch-database";
import { expect, expectAccessible, test } from "./fixtures";

test("on one's own database: the printed link, single sign-on, and an outage that passes", async ({
  page,
  browser,
}) => {
  test.slow();
  const cluster = process.env.SETWISE_E2E_SERVER ?? "";
  const scratch = await createScratchDatabase(cluster, "CREATE TABLE notes (id int PRIMARY KEY)");
  const provider = await startOidcProvider();
  const port = await tryPort();
  const url = `http://localhost:${port}`;
  const server = startCommand(["serve", "--port", String(port)], {
    ...provider.env,
    DATABASE_URL: scratch.url,
    SETWISE_NAME: "live",
    SETWISE_PRODUCTION: "true",
    SETWISE_URL: url,
    SETWISE_OIDC_DOMAINS: "example.com",
  });
  try {
    const [link] = await server.printed(/http\S+\/welcome\/[\w-]+/);
    await server.printed(/is ready at/);
    await page.goto(url);
    await expect(page.getByText("There is no admin yet")).toBeVisible();
    await expect(page.getByRole("button", { name: /Continue as/ })).toHaveCount(0);
    await page.goto(link);
    await page.getByLabel("Your name").fill("First Admin");
    await page.getByLabel("E-mail address").fill("admin@example.com");
    await page.getByLabel("Password").fill("correct horse battery");
    await page.getByRole("button", { name: "Create account" }).click();
    await expect(page.getByText("Production · live")).toBeVisible();
    await expectAccessible(page);

    const colleague = await browser.newPage();
    await colleague.goto(`${url}/live/history`);
    provider.claims = { sub: "1", email: "colleague@example.net" };
    await colleague.getByRole("button", { name: "Continue with single sign-on" }).click();
    await expect(colleague.getByRole("main")).toContainText("not in a domain that may sign in");
    provider.claims = { sub: "2", email: "colleague@example.com", name: "Colleague" };
    await colleague.getByRole("button", { name: "Continue with single sign-on" }).click();
    await expect(colleague.getByRole("heading", { name: "You have no access to live" })).toBeVisible();
    await page.getByRole("link", { name: "Settings" }).click();
    await page.getByRole("button", { name: "Access for Colleague" }).click();
    await page.getByRole("radio", { name: /^Viewer/ }).check();
    await page.getByRole("button", { name: "Save" }).click();
    await expect(colleague.getByRole("button", { name: "Colleague Viewer" })).toBeVisible();

    await textRows(cluster, `ALTER DATABASE ${scratch.name} ALLOW_CONNECTIONS false`);
    await textRows(
      cluster,
      `SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${scratch.name}'`,
    );
    await page.getByRole("link", { name: "Recipes" }).click();
    await expect(page.getByRole("main")).toContainText("Cannot reach the database");
    await colleague.reload();
    await expect(colleague.getByRole("heading", { name: "live is not available" })).toBeVisible();
    await textRows(cluster, `ALTER DATABASE ${scratch.name} ALLOW_CONNECTIONS true`);
    await expect(page.getByRole("heading", { name: "Recipes", level: 1 })).toBeVisible();
    await expect(colleague.getByRole("button", { name: "Colleague Viewer" })).toBeVisible();
    await colleague.close();
  } finally {
    await server.stop();
    await provider.stop();
    await scratch.drop();
  }
});
