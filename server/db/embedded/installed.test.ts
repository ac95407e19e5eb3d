import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { binariesOf } from "../../testing/binaries";
import { afterFile } from "../../testing/clean-up";
import { textRows } from "../../testing/scratch-database";
import { startCluster } from "./cluster";
import { installedBinaries } from "./installed";
import { packagedBinaries } from "./packaged";

afterEach(() => vi.unstubAllEnvs());

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "setwise-binaries-"));
  chmodSync(folder, 0o755);
  afterFile(async () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function claiming(version: string, programs = ["postgres", "initdb", "pg_ctl"]) {
  const folder = scratchFolder();
  for (const program of programs)
    writeFileSync(join(folder, program), `#!/bin/sh\necho "${program} (PostgreSQL) ${version}"\n`, { mode: 0o755 });
  return folder;
}

test("another version, a beta and a client's package on PATH are passed over", () => {
  const server = claiming("99.1 (Debian 99.1-1)");
  const others = [claiming("98.3"), claiming("99beta1"), claiming("99.1", ["initdb", "pg_ctl"]), "/nowhere"];
  vi.stubEnv("PATH", others.join(delimiter));
  expect(installedBinaries(99)).toBeUndefined();
  vi.stubEnv("PATH", [...others, server].join(delimiter));
  expect(installedBinaries(99)).toBe(server);
});

test("the build on PATH takes over data that the copy from npm made, and gives it back", async () => {
  const folder = scratchFolder();
  const own = binariesOf(18);
  const visit = async (binaries: string | undefined, query: string) => {
    const cluster = await startCluster({ folder, binaries });
    return textRows(cluster.url(), query).finally(cluster.stop);
  };

  await visit(packagedBinaries(), "CREATE TABLE visits (name text PRIMARY KEY); INSERT INTO visits VALUES ('Zoë')");
  vi.stubEnv("PATH", `${own}${delimiter}${process.env.PATH}`);
  await visit(undefined, "INSERT INTO visits SELECT setting FROM pg_config WHERE name = 'BINDIR'");
  expect(await visit(packagedBinaries(), "SELECT name FROM visits ORDER BY 1")).toEqual([[own], ["Zoë"]]);
});
