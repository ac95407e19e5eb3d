import { defineConfig } from "@playwright/test";
import { browserOptions } from "./e2e/browser";

// Each worker reads this file again, and takes its own of the consoles that the set-up started.
const own = JSON.parse(process.env.SETWISE_E2E_CONSOLES ?? "[]")[Number(process.env.TEST_PARALLEL_INDEX)];
if (own) Object.assign(process.env, { SETWISE_E2E_URL: own.url, SETWISE_E2E_SERVER: own.server });

/** A console that is already running may be a development server, which compiles each page when first asked. */
const patience = process.env.SETWISE_E2E_URL && !process.env.SETWISE_E2E_BUILT ? 2 : 1;

export default defineConfig({
  testDir: "e2e",
  outputDir: process.env.SETWISE_E2E_OUTPUT ?? "test-results",
  globalSetup: "./e2e/global-setup.ts",
  workers: process.env.SETWISE_E2E_URL ? 1 : 2,
  // The longest goes first, so that the other worker is not left idle at the end.
  projects: [
    { name: "installed", testMatch: "installed.spec.ts" },
    { name: "built", testIgnore: "installed.spec.ts" },
  ],
  forbidOnly: Boolean(process.env.CI),
  timeout: 120_000 * patience,
  expect: { timeout: 20_000 * patience },
  reporter: "list",
  use: {
    launchOptions: await browserOptions(),
    viewport: { width: 1440, height: 900 },
    locale: "en-GB",
    timezoneId: "UTC",
    reducedMotion: "reduce",
    screenshot: "only-on-failure",
    actionTimeout: 30_000 * patience,
  },
});
