import { defineConfig } from "@playwright/test";
import { browserOptions } from "./e2e/browser";

/** A console that is already running may be a development server, which compiles each page when first asked. */
const patience = process.env.SETWISE_E2E_URL && !process.env.SETWISE_E2E_BUILT ? 4 : 1;

export default defineConfig({
  testDir: "e2e",
  outputDir: process.env.SETWISE_E2E_OUTPUT ?? "test-results",
  globalSetup: "./e2e/global-setup.ts",
  // The specs share one console, and some change settings that bind them all.
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  timeout: 60_000 * patience,
  expect: { timeout: 10_000 * patience },
  reporter: "list",
  use: {
    launchOptions: await browserOptions(),
    viewport: { width: 1440, height: 900 },
    locale: "en-GB",
    timezoneId: "UTC",
    reducedMotion: "reduce",
    screenshot: "only-on-failure",
    actionTimeout: 15_000 * patience,
  },
});
