import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { LAYERS } from "./layers";
import { readImports, readProjectImports } from "./read-imports";
import { wrongImports } from "./wrong-imports";

const project = readProjectImports(".");

/** What the check says of the project with one more file. */
const withFile = (file, text) => wrongImports(new Map([...project, [file, readImports(file, text)]]));

test.each([
  ["server/engine/apply/x.ts", 'import { enforcePolicy } from "../../policy/enforce";', "server/policy comes after"],
  ["server/engine/x.ts", 'import type { Caller } from "../auth/caller";', "server/auth comes after server/engine"],
  ["server/engine/apply/x.ts", 'import "../undo/compile";', "server/engine/undo comes after server/engine/apply"],
  ["server/journal/x.ts", 'export { listRuns } from "../audit/history/history";', "comes after server/journal"],
  ["server/db/x.ts", 'export * from "../catalog/types.js";', "server/catalog comes after server/db"],
  ["server/db/x.ts", 'await import("../jobs/queue");', "server/jobs comes after server/db"],
  ["server/db/x.ts", 'type T = import("../catalog/types").Table;', "server/catalog comes after server/db"],
  ["server/db/x.ts", 'require("../jobs/queue");', "server/jobs comes after server/db"],
  ["server/db/x.ts", 'import queue = require("../jobs/queue");', "server/jobs comes after server/db"],
  ["server/db/x.ts", "await import(process.argv[2]);", "computed import"],
  ["server/web/x.ts", 'import "@/components/client/paths";', "components/client comes after server/web"],
  ["server/web/x.ts", 'import "@/server/db/registry";', "by relative paths"],
  ["server/runs/x.ts", 'import { headers } from "next/headers";', "knows nothing of Next.js"],
  ["server/cli/x.ts", 'import "../web/page";', "knows nothing of Next.js"],
  ["server/auth/x.ts", 'import { cache } from "react";', "knows nothing of Next.js"],
  ["server/plan/x.ts", 'import { readFileSync } from "fs";', "server/plan does no I/O"],
  ["server/plan/x.ts", 'import { log } from "../kernel/log";', "server/plan does no I/O"],
  ["server/sql/x.ts", 'import { loadCatalog } from "../catalog/load";', "leads to it: server/catalog/load → "],
  ["server/sql/x.ts", 'import type { Transaction } from "../db/transaction";', "server/sql does no I/O"],
  ["server/runs/x.ts", 'import "../testing/database";', "does not import its tests"],
  ["server/runs/x.ts", 'import "../../bench/main";', "in no layer"],
  ["server/extras/x.ts", "", "is in no layer"],
  ["server/engine/extras/x.ts", "", "is in no layer"],
  ["components/ui/x.tsx", 'import "@/components/frame/frame";', "components/frame comes after components/ui"],
  ["components/grid/x.tsx", 'import { type Table } from "@/server/catalog/types";', "only types from server/catalog"],
  ["components/grid/x.tsx", 'import { log } from "@/server/kernel/log";', "run in the browser"],
  ["components/grid/x.tsx", 'import "@/app/page";', "app comes after components/grid"],
  ["app/x/actions.ts", 'import "@/components/client/api";', "components/client comes after app/**/actions.ts"],
  ["app/x/route.ts", 'import { eq } from "drizzle-orm";', "Queries belong in server/"],
])("%s may not: %s", (file, text, why) => {
  expect(withFile(file, text)).toEqual([expect.stringContaining(why)]);
});

test.each([
  ["server/runs/x.ts", 'import { enforcePolicy } from "../policy/enforce";'],
  ["server/sql/x.ts", 'import { findTable } from "../catalog/lookup";'],
  ["server/web/x.ts", 'import { headers } from "next/headers";'],
  ["components/grid/x.tsx", 'import type { Table } from "@/server/catalog/types";'],
  ["components/grid/x.tsx", 'import { OPERATORS } from "@/server/plan/operators";'],
  ["components/grid/x.tsx", 'import { signOutAction } from "@/app/sign-in/actions";'],
])("%s may: %s", (file, text) => {
  expect(withFile(file, text)).toEqual([]);
});

test("the command fails on a wrong import, and says where it is", () => {
  const cwd = mkdtempSync(join(tmpdir(), "setwise-layers-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  mkdirSync(join(cwd, "server/journal"), { recursive: true });
  const check = (text) => {
    writeFileSync(join(cwd, "server/journal/x.ts"), text);
    const command = [resolve("node_modules/tsx/dist/cli.mjs"), resolve("scripts/check-layers.ts")];
    return spawnSync(process.execPath, command, { cwd, encoding: "utf8" });
  };
  expect(check('import "../db/database";').status).toBe(0);
  expect(check('\nimport "../auth/caller";')).toMatchObject({
    status: 1,
    stderr: "server/journal/x.ts:2 imports ../auth/caller. server/auth comes after server/journal.\n",
  });
});

test("the manual lists the same layers and parts, in the same order", () => {
  const [, section] = /^## Layers$(.*?)^## /ms.exec(readFileSync("docs/architecture.md", "utf8"));
  const cells = [...section.matchAll(/^\| (`.*?) +\|/gm)].map(([, cell]) => cell.replaceAll("`", ""));
  expect(cells).toEqual(LAYERS.map(({ path, parts }) => (parts ? `${path}: ${parts.join(" → ")}` : path)));
});
