import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";

/** The folders whose SQL differs between versions of PostgreSQL. */
const ENGINE = ["server/{catalog,sql,engine,runs,uploads}/**/*.test.ts", "server/files/{changes,check}/*.test.ts"];

const HAS_PGBOUNCER = spawnSync("pgbouncer", ["--version"]).status === 0;

function project(name: string, include: string[]): TestProjectInlineConfiguration {
  return {
    resolve: { alias: { "@": fileURLToPath(new URL(".", import.meta.url)) } },
    test: {
      name,
      include,
      globalSetup: "server/testing/global-setup.ts",
      setupFiles: "server/testing/clean-up.ts",
      testTimeout: 120_000,
      hookTimeout: 60_000,
      // An odd zone shows up any value that passes through a JavaScript Date.
      env: { TZ: "Pacific/Chatham", SETWISE_LOG: "off" },
    },
  };
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project("pg18", ["{server,components,app,scripts}/**/*.test.{ts,tsx}"]),
      project("pg14", ENGINE),
      // CI installs PgBouncer. Elsewhere it is used if it is there.
      ...(process.env.CI || HAS_PGBOUNCER ? [project("pgbouncer", ["server/{engine,runs}/**/*.test.ts"])] : []),
    ],
  },
});
