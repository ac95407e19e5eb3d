import { randomBytes } from "node:crypto";
import { AxeBuilder } from "@axe-core/playwright";
import { type BrowserContext, test as base, expect, type Page } from "@playwright/test";
import type { TextRow } from "../server/db/transaction";
import type { Role } from "../server/inputs/roles";
import { textRows } from "../server/testing/scratch-database";
import { type Sessions, shopUrl } from "./sessions";

export { expect };

interface Fixtures {
  /** Signs `page` in as the demo's account with this role. It does not go anywhere. */
  signIn(role: Role): Promise<void>;
  /** A second person, in a browser of their own. */
  pageAs(role: Role): Promise<Page>;
  /** An empty schema in `shop` that is this test's alone, and is dropped after it. */
  schema: string;
}

/** Runs statements, by default in the demo as its owner, elsewhere as the superuser. Gives the last one's rows as text. */
export function sql(statements: string, database = "shop"): Promise<TextRow[]> {
  const server = process.env.SETWISE_E2E_SERVER ?? "";
  return textRows(
    database === "shop" ? shopUrl(server) : Object.assign(new URL(server), { pathname: database }).href,
    statements,
  );
}

export async function expectAccessible(page: Page): Promise<void> {
  // Halfway through a fade, text has too little contrast.
  await page.evaluate(async () => {
    const finite = document.getAnimations().filter((each) => each.effect?.getComputedTiming().endTime !== Infinity);
    await Promise.allSettled(finite.map((each) => each.finished));
  });
  const { violations } = await new AxeBuilder({ page }).exclude("nextjs-portal").analyze();
  expect(
    violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`),
    ),
  ).toEqual([]);
}

/** Against a development server, an edit must not reload the page under a test. */
async function blockHotReload(context: BrowserContext): Promise<void> {
  if (!process.env.SETWISE_E2E_BUILT) await context.routeWebSocket(/\/_next\/.*hmr/, () => {});
}

/** On the sign-in page. A click that comes before the page's scripts have loaded does nothing, so it is repeated. */
export async function continueAs(page: Page, role: Role): Promise<void> {
  const signedIn = async (): Promise<boolean> =>
    (await page.context().cookies()).some(({ name }) => /session/.test(name));
  await expect(async () => {
    if (!(await signedIn())) await page.getByRole("button", { name: `Continue as ${role}` }).click({ timeout: 2000 });
    await expect.poll(signedIn, { timeout: 2000 }).toBe(true);
  }).toPass();
}

/** The set-up has signed each role in once. A test that signs out has to sign in by itself, or it would end these. */
function cookiesOf(role: Role): Sessions[Role] {
  const byConsole: Record<string, Sessions> = JSON.parse(process.env.SETWISE_E2E_SESSIONS ?? "{}");
  return byConsole[process.env.SETWISE_E2E_URL ?? ""]?.[role] ?? [];
}

export const test = base.extend<Fixtures>({
  baseURL: process.env.SETWISE_E2E_URL,
  context: async ({ context }, use) => {
    await blockHotReload(context);
    await use(context);
  },
  signIn: async ({ context }, use) => {
    await use(async (role) => context.addCookies(cookiesOf(role)));
  },
  pageAs: async ({ browser }, use) => {
    const contexts: BrowserContext[] = [];
    await use(async (role) => {
      const context = await browser.newContext();
      contexts.push(context);
      await blockHotReload(context);
      await context.addCookies(cookiesOf(role));
      return context.newPage();
    });
    await Promise.all(contexts.map((context) => context.close()));
  },
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  schema: async ({}, use) => {
    const schema = `t_${randomBytes(4).toString("hex")}`;
    await sql(`CREATE SCHEMA ${schema}`);
    await use(schema);
    await sql(`DROP SCHEMA ${schema} CASCADE`);
  },
});
