import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isListening } from "../../db/embedded/ports";
import { reachable } from "../../db/embedded/server-user";
import { afterFile } from "../../testing/clean-up";
import { startTestCluster } from "../../testing/cluster";
import { type Command, startCommand } from "../../testing/command";
import { textRows } from "../../testing/scratch-database";

async function serve(env: Record<string, string>): Promise<Command & { origin: string }> {
  const server = startCommand(["--port", "0"], env);
  afterFile(server.stop);
  const [, origin = ""] = await server.printed(/is ready at (\S+)\n/);
  return { ...server, origin };
}

test("the demo persists through kill -9, stops cleanly on Ctrl-C, and can be reset", async () => {
  // Its mode keeps others out, as that of /root does.
  const env = { SETWISE_DATA_DIR: mkdtempSync(join(tmpdir(), "setwise-data-")) };
  const folder = reachable(join(env.SETWISE_DATA_DIR, "demo"));
  afterFile(async () => {
    for (const each of [folder, env.SETWISE_DATA_DIR]) rmSync(each, { recursive: true, force: true });
  });
  const command = async (...args: string[]) => JSON.parse((await startCommand([...args, "--json"], env).ended).stdout);
  const postmaster = (): number[] =>
    readFileSync(join(folder, "data", "postmaster.pid"), "utf8")
      .split("\n")
      .map(Number);

  const first = await serve(env);
  expect(await (await fetch(`${first.origin}/sign-in`)).text()).toContain("Try Setwise");
  expect(await command("serve", "--port", new URL(first.origin).port)).toMatchObject({ error: { code: "port-taken" } });
  expect(await command("demo", "reset")).toMatchObject({ error: { code: "demo-in-use" } });
  const run = await command("run", "examples/lower-case-emails.json", "--demo", "--reason", "Tidy", "--yes");
  expect(run.changed).toBeGreaterThan(1000);

  // First the console alone is killed, and leaves PostgreSQL running. Then both are.
  await first.stop("SIGKILL");
  const second = await serve(env);
  await second.stop("SIGKILL");
  const [pid = Number.NaN, , , killedPort = 0] = postmaster();
  process.kill(pid, "SIGKILL");
  await expect.poll(() => isListening(killedPort)).toBe(false);

  const third = await serve(env);
  expect((await fetch(`${third.origin}/readyz`)).status).toBe(200);
  const [, , , port = 0] = postmaster();
  expect((await third.stop("SIGINT")).status).toBe(0);
  expect(await isListening(port)).toBe(false);

  expect((await command("history", "--demo")).runs).toMatchObject([{ reason: "Tidy" }]);
  await command("demo", "reset");
  expect((await command("history", "--demo")).runs).toEqual([]);
});

test("a short secret stops the console before it is ready", async () => {
  const env = { DATABASE_URL: "postgres://nobody@/nothing?host=/nowhere", SETWISE_SECRET: "short" };
  const { status, stderr } = await startCommand(["--port", "0"], env).ended;
  expect(stderr).toContain("SETWISE_SECRET needs at least 32 characters");
  expect(status).not.toBe(0);
});

test("the console says what is wrong with its database, and recovers by itself from each thing", async () => {
  const cluster = await startTestCluster();
  afterFile(cluster.remove);
  await textRows(cluster.url(), "CREATE ROLE console LOGIN PASSWORD 'former'");
  await cluster.stop();
  const server = await serve({ DATABASE_URL: cluster.url("postgres", "console", "current") });
  const ready = async (): Promise<number> => (await fetch(`${server.origin}/readyz`)).status;

  await server.printed(/Check that PostgreSQL is running/);
  expect(await ready()).toBe(503);
  expect(await (await fetch(`${server.origin}/sign-in`)).text()).toContain("Check that PostgreSQL is running");
  await cluster.start();
  await server.printed(/password .* is wrong/);
  await textRows(cluster.url(), "ALTER ROLE console PASSWORD 'current'");
  const [remedy] = await server.printed(/CREATE SCHEMA .*;/);
  await textRows(cluster.url(), remedy);
  const [, link = ""] = await server.printed(/create the admin:\s+(\S+)\n/);
  expect((await fetch(link)).status).toBe(200);

  await cluster.stop("immediate");
  expect(await ready()).toBe(503);
  await cluster.start();
  expect(await ready()).toBe(200);
  const { status, stdout, stderr } = await server.stop("SIGTERM");
  expect(status).toBe(0);
  expect(stdout + stderr).not.toContain("current");
});
