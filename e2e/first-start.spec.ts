import { paths } from "../components/client/paths";
import { tryPort } from "../server/db/embedded/ports";
import { startCommand } from "../server/testing/command";
import { startOidcProvider } from "../server/testing/oidc-provider";
import { createScratchDatabase, textRows } from "../server/testing/scratch-database";
import { expectCounts, previewOf } from "./builder-page";
import { expect, expectAccessible, test } from "./fixtures";

test("on one's own database: the printed link, single sign-on, and an outage in mid-preview that passes", async ({
  page,
  browser,
}) => {
  test.slow();
  const cluster = process.env.SETWISE_E2E_SERVER ?? "";
  const scratch = await createScratchDatabase(
    cluster,
    "CREATE TABLE notes (id int PRIMARY KEY); INSERT INTO notes VALUES (1), (2)",
  );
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
    await expect(page.getByRole("heading", { name: "Start here" })).toBeVisible();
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

    const builder = await page.context().newPage();
    const step = { action: "delete", table: "notes", where: { column: "id", op: "lte", value: "1" } } as const;
    await builder.goto(url + paths.change("live", { schema: "public", name: "notes" }, { version: 1, steps: [step] }));
    await expectCounts(builder, /^1 row matches/);
    await builder.getByLabel("Reason").fill("Typed before the outage");
    const waitingFor = (event: string) => () =>
      textRows(cluster, `SELECT 1 FROM pg_stat_activity WHERE datname = '${scratch.name}' AND wait_event = '${event}'`);
    const holding = expect(scratch.admin("BEGIN; LOCK notes; SELECT pg_sleep(60)")).rejects.toThrow(/terminat/i);
    await expect.poll(waitingFor("PgSleep")).toHaveLength(1);
    await builder.getByLabel("Value for id", { exact: true }).fill("2");
    await expect.poll(waitingFor("relation")).not.toHaveLength(0);

    await textRows(cluster, `ALTER DATABASE ${scratch.name} ALLOW_CONNECTIONS false`);
    await textRows(
      cluster,
      `SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${scratch.name}'`,
    );
    await holding;
    await expect(previewOf(builder).getByRole("alert")).toContainText(
      /connection to the database .* was lost|Cannot reach/,
    );
    await page.getByRole("link", { name: "Recipes" }).click();
    await expect(page.getByRole("main")).toContainText("Cannot reach the database");
    await colleague.reload();
    await expect(colleague.getByRole("heading", { name: "live is not available" })).toBeVisible();
    await textRows(cluster, `ALTER DATABASE ${scratch.name} ALLOW_CONNECTIONS true`);
    await expect(page.getByRole("heading", { name: "Recipes", level: 1 })).toBeVisible();
    await expect(colleague.getByRole("button", { name: "Colleague Viewer" })).toBeVisible();
    await colleague.close();
    await expectCounts(builder, /^2 rows match/);
    await expect(builder.getByLabel("Reason")).toHaveValue("Typed before the outage");
  } finally {
    await server.stop();
    await provider.stop();
    await scratch.drop();
  }
});
