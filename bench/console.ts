import { existsSync } from "node:fs";
import { join } from "node:path";
import { chromium, type Page } from "@playwright/test";
import { paths } from "../components/client/paths";
import { browserOptions } from "../e2e/browser";
import { createDemoAccounts } from "../server/auth/demo-accounts";
import { tryPort } from "../server/db/embedded/ports";
import { packageRoot } from "../server/db/package-root";
import { DEMO_ROWS } from "../server/demo/rows";
import { DEMO_RELATIONS, DEMO_SCHEMA } from "../server/demo/schema";
import type { TableName } from "../server/plan/types";
import { startCommand } from "../server/testing/command";
import { addRuns, addTables, LARGE_TABLES, RUNS } from "./console-data";
import { alternate, type Bench, createFixture, report, reportRatio, type Subject, timed } from "./harness";

interface Place {
  database: string;
  table: TableName;
}

/** Gets ready, and gives the milliseconds from an action until its result is on the page. */
type Job = (page: Page, place: Place) => Promise<number>;

const DEMO = { database: "shop", table: { schema: "public", name: "products" } };
const WIDE = { database: "large", table: { schema: "public", name: "wide" } };
const BULKY = { database: "large", table: { schema: "public", name: "documents" } };

/** Looks every frame, where a locator's wait would back off to twice a second. */
async function shown(page: Page, selector: string, text = ""): Promise<void> {
  await page.waitForFunction(
    ([where, what]) => [...document.querySelectorAll(where)].some((element) => element.textContent?.includes(what)),
    [selector, text] as const,
  );
}

function visit(address: (place: Place) => string, selector: string, text?: string): Job {
  return (page, place) =>
    timed(() => page.goto(address(place), { waitUntil: "commit" }).then(() => shown(page, selector, text)));
}

function after(ready: Job, act: (page: Page, place: Place) => Promise<void>): Job {
  return async (page, place) => {
    await ready(page, place);
    await page.waitForLoadState("networkidle");
    return timed(() => act(page, place));
  };
}

const home = visit(({ database }) => paths.home(database), 'nav[aria-label="Tables"] a');
const rows = visit(({ database, table }) => paths.table(database, table), '[aria-label="Open row 50"]');
const builder = visit(
  ({ database, table }) =>
    paths.change(database, table, {
      version: 1,
      steps: [
        {
          action: "update",
          table: table.name,
          where: { all: [{ column: "id", op: "lte", value: "50" }] },
          set: [{ column: "price", value: "1.23" }],
        },
      ],
    }),
  "main button",
  "Update 50 rows",
);

const findTable = after(home, async (page, { table }) => {
  await page.keyboard.press("Control+k");
  await shown(page, '[role="dialog"] [role="option"]');
  await page.keyboard.type(table.name);
  await page.keyboard.press("Enter");
  await shown(page, '[aria-label="Open row 50"]');
});
const openRow = after(rows, async (page) => {
  await page.locator('[aria-label="Open row 1"]').click();
  await shown(page, '[role="dialog"] dd');
});
const pickColumn = after(builder, async (page) => {
  await page.locator('[aria-label="Condition 1"] [role="combobox"]').first().click();
  await shown(page, '[role="option"]', "price");
});
const editValue = after(builder, async (page) => {
  await page.locator('[aria-label="Value for id"]').fill("40");
  await shown(page, "main button", "Update 40 rows");
});
const history = (address: (place: Place) => string): Job => visit(address, 'table[aria-label="Runs"]', "Ticket 1:");

const JOBS: [string, Job, Place][] = [
  ["navigation: the home page with its list of tables", home, WIDE],
  ["navigation: find a table and see its rows", findTable, WIDE],
  ["navigation: a page of rows, 300 columns", rows, WIDE],
  ["navigation: a page of rows, 1 MB cells", rows, BULKY],
  ["navigation: open a row, 300 columns", openRow, WIDE],
  ["navigation: open a row, 1 MB cells", openRow, BULKY],
  ["builder: open a plan and see its preview, 300 columns", builder, WIDE],
  ["builder: open a plan and see its preview, 1 MB cells", builder, BULKY],
  ["builder: open the list of columns, 300 columns", pickColumn, WIDE],
  ["builder: edit a value and see its preview, 300 columns", editValue, WIDE],
  ["history: the list", history(({ database }) => paths.history(database)), WIDE],
  ["history: search the reasons", history(({ database }) => paths.history(database, { q: "ticket 1:" })), WIDE],
  ["history: one table's runs", history(({ database, table }) => paths.tableHistory(database, table)), WIDE],
];

async function measure(bench: Bench, demo: Subject, large: Subject): Promise<void> {
  await createDemoAccounts(demo.caller.database);
  await addRuns(demo, DEMO.table.name, 50);
  await addTables(large);
  await addRuns(large, WIDE.table.name, RUNS);

  const port = await tryPort();
  const server = startCommand(["serve", "--port", String(port)], {
    SETWISE_DEMO_URL: demo.url,
    SETWISE_DATABASES: "large",
    SETWISE_DATABASE_LARGE_URL: large.url,
  });
  const browser = await chromium.launch(await browserOptions());
  try {
    await server.printed(/is ready at/);
    const viewport = { width: 1440, height: 900 };
    const page = await browser.newPage({ baseURL: `http://127.0.0.1:${port}`, viewport, bypassCSP: true });
    await page.goto("/sign-in");
    await page.getByRole("button", { name: "Continue as admin" }).click();
    await page.waitForURL(/\/shop/);
    for (const [what, job, place] of JOBS) {
      const contenders = { large: () => job(page, place), demo: () => job(page, DEMO) };
      // The first visit loads the page's code and reads the catalog.
      await alternate(1, contenders);
      const times = await alternate(bench.rounds, contenders);
      reportRatio(bench, what, times.large, times.demo);
    }
  } finally {
    await browser.close();
    await server.stop();
  }
}

/** The built console in a browser, on 3,000 tables and 100,000 runs, as ratios to the same job on the demo. */
export async function largeConsole(bench: Bench): Promise<void> {
  if (!existsSync(join(packageRoot(), "dist", "web"))) {
    return report(bench, "the console on a large database", "skipped", "(run npm run build first)");
  }
  const small = await createFixture(bench, `${DEMO_SCHEMA} ${DEMO_ROWS} ${DEMO_RELATIONS}`);
  const big = await createFixture(bench, LARGE_TABLES);
  await small.fresh((demo) => big.fresh((large) => measure(bench, demo, large)));
  await small.drop();
  await big.drop();
}
