import { once } from "node:events";
import { type AddressInfo, createConnection, createServer } from "node:net";
import pg from "pg";
import { describe, expect, test } from "vitest";
import { verifyTrail } from "../audit/verify";
import type { Caller } from "../auth/caller";
import { commandCaller } from "../cli/connect/caller";
import { openDatabase } from "../db/database";
import { tryPort } from "../db/embedded/ports";
import type { RunOptions } from "../db/types/run";
import type { Work } from "../plan/work";
import { afterFile } from "../testing/clean-up";
import { startTestCluster } from "../testing/cluster";
import { type Command, startCommand } from "../testing/command";
import { createTestDatabase } from "../testing/database";
import { eventually } from "../testing/eventually";
import { createScratchDatabase, type ScratchDatabase } from "../testing/scratch-database";
import { startRun } from "./start-run";

type Subject = Omit<ScratchDatabase, "drop"> & { caller: Caller };

const ROWS = 30_000;
const COUNTERS = `CREATE TABLE counters (id integer PRIMARY KEY, n integer NOT NULL DEFAULT 0, other integer NOT NULL DEFAULT 0);
  INSERT INTO counters SELECT generate_series(1, ${ROWS})`;
const BATCHED: RunOptions = { batching: { size: 2000 }, lockTimeoutMs: 50_000 };
const BUMP: Work = {
  kind: "plan",
  plan: {
    version: 1,
    steps: [
      { action: "update", table: "counters", where: "all-rows", set: [{ column: "n", value: { formula: "n + 1" } }] },
    ],
  },
};
/** By the barrier itself, since a worker's other connections may wait a moment for some other lock. */
const BLOCKED = `SELECT EXISTS (SELECT FROM pg_stat_activity waiting, pg_stat_activity barrier
  WHERE barrier.datname = current_database() AND barrier.query LIKE 'BEGIN; SELECT FROM counters%'
    AND barrier.pid = ANY (pg_blocking_pids(waiting.pid)))`;

function startWorker(url: string, args: string[] = [], env = {}): Command {
  const worker = startCommand(["worker", ...args], { DATABASE_URL: url, ...env });
  afterFile(() => worker.stop("SIGKILL"));
  return worker;
}

async function queueBump({ caller }: Subject, options: RunOptions, startAt?: Date): Promise<void> {
  const browser = { ...caller, actor: { ...caller.actor, via: "browser" as const } };
  const run = await startRun(browser, { work: BUMP, reason: "Count once", options, total: ROWS, startAt });
  expect(run.status).toBe("queued");
}

/** Locks a row in the middle, so that a run stands there, with work uncommitted, until the lock is let go. */
async function barrier({ adminUrl }: Subject): Promise<() => Promise<void>> {
  const client = new pg.Client(adminUrl).on("error", () => {});
  await client.connect();
  await client.query(`BEGIN; SELECT FROM counters WHERE id = ${ROWS / 2} FOR UPDATE`);
  return () => client.end();
}

async function expectExactlyOnce(subject: Subject): Promise<void> {
  await eventually(subject, "SELECT status NOT IN ('queued', 'running') FROM setwise.runs");
  expect(await subject.admin("SELECT status, changed, problem FROM setwise.runs")).toEqual([["done", `${ROWS}`, null]]);
  expect(await subject.admin("SELECT min(n), max(n) FROM counters")).toEqual([["1", "1"]]);
  expect(await subject.admin("SELECT sum(rows) FROM setwise.journal_chunks")).toEqual([[`${ROWS}`]]);
  expect(await verifyTrail(subject.caller)).toMatchObject({ intact: true });
}

/** Stands before the server. Twice it cuts a connection at the commit of a change: once before it, once after. */
async function treacherousProxy(url: string): Promise<{ url: string; cuts: string[] }> {
  const target = new URL(url);
  const cuts: string[] = [];
  const proxy = createServer((client) => {
    const server = createConnection(Number(target.port), target.hostname);
    let changed = false;
    let mute = false;
    const cut = (): void => void [client.destroy(), server.destroy()];
    for (const socket of [client, server]) socket.on("error", cut).on("close", cut);
    server.on("data", (bytes) => (mute ? cut() : client.write(bytes)));
    client.on("data", (bytes) => {
      changed = (changed || bytes.includes("INSERT INTO setwise.journal_chunks")) && !bytes.includes("ROLLBACK\0");
      if (changed && bytes.includes("COMMIT\0") && cuts.length < 2) {
        cuts.push(cuts.length === 0 ? "before" : "after");
        if (cuts.length === 1) return cut();
        mute = true;
      }
      server.write(bytes);
    });
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  afterFile(async () => proxy.close());
  return { url: Object.assign(new URL(url), { port: (proxy.address() as AddressInfo).port }).href, cuts };
}

// Most of their time is spent waiting for a dead worker to be noticed, so they share it.
describe.concurrent.each([
  ["in batches", BATCHED],
  ["in one transaction", { lockTimeoutMs: 50_000 }],
])("every row changes exactly once, %s", (_, options: RunOptions) => {
  test("when the worker is killed, and another takes over", async () => {
    const subject = await createTestDatabase(COUNTERS);
    const release = await barrier(subject);
    const worker = startWorker(subject.url);
    await queueBump(subject, options);
    await eventually(subject, BLOCKED);
    await worker.stop("SIGKILL");
    expect(await subject.admin("SELECT sum(n) FROM counters")).toEqual([[options.batching ? "14000" : "0"]]);
    await release();
    startWorker(subject.url);
    await expectExactlyOnce(subject);
  });

  test("when PostgreSQL crashes and restarts", async () => {
    const cluster = await startTestCluster();
    afterFile(cluster.remove);
    const scratch = await createScratchDatabase(cluster.url(), COUNTERS);
    const subject = { ...scratch, caller: commandCaller(openDatabase("crashing", scratch.url)) };
    await barrier(subject);
    startWorker(subject.url);
    await queueBump(subject, options);
    await eventually(subject, BLOCKED);
    await cluster.stop("immediate");
    await cluster.start();
    await expectExactlyOnce(subject);
  });

  test("when the connection is lost during a commit, whether or not that arrived", async () => {
    const subject = await createTestDatabase(COUNTERS);
    const proxy = await treacherousProxy(subject.url);
    startWorker(proxy.url);
    await queueBump(subject, options);
    await expectExactlyOnce(subject);
    expect(proxy.cuts).toEqual(["before", "after"]);
  });

  test("when SIGTERM stops the worker, cleanly and with no row's value in its log", async () => {
    const subject = await createTestDatabase(COUNTERS);
    const release = await barrier(subject);
    const worker = startWorker(subject.url);
    await queueBump(subject, options);
    await eventually(subject, BLOCKED);
    const { status, stderr } = await worker.stop("SIGTERM");
    expect(status).toBe(0);
    const events = stderr
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).event);
    expect(events).toEqual(expect.arrayContaining(["worker-started", "run-taken", "worker-stopped"]));
    expect(stderr).not.toMatch(/n \+ 1|Count once|postgres:\/\//);
    expect(await subject.admin(BLOCKED)).toEqual([["f"]]);
    await release();
    startWorker(subject.url);
    await expectExactlyOnce(subject);
  });
});

test("two processes on one run, and another writer on its rows, lose and repeat nothing", async () => {
  const subject = await createTestDatabase(COUNTERS);
  const release = await barrier(subject);
  startWorker(subject.url);
  await queueBump(subject, { ...BATCHED, batching: { size: 500, restMs: 5 } });
  await eventually(subject, BLOCKED);
  const second = startCommand(["resume", "1", "--json"], { DATABASE_URL: subject.url });
  await release();

  let writes = 0;
  while (second.process.exitCode === null) {
    writes += 1;
    await subject.admin(
      `UPDATE counters SET n = n + 100, other = other + 1 WHERE id = ${((writes * 7919) % ROWS) + 1}`,
    );
  }
  expect(JSON.parse((await second.ended).stdout)).toMatchObject({ status: "done", changed: ROWS });
  expect(await subject.admin("SELECT sum(other) FROM counters")).toEqual([[`${writes}`]]);
  await subject.admin("UPDATE counters SET n = n - 100 * other WHERE other > 0");
  await expectExactlyOnce(subject);
});

test("a run waits for its time, and a lone worker reports on it", async () => {
  const subject = await createTestDatabase(COUNTERS);
  const port = await tryPort();
  const worker = startWorker(subject.url, ["--port", `${port}`], {
    SETWISE_METRICS_TOKEN: "secret",
    SETWISE_NAME: "live",
  });
  await worker.printed(/worker-started/);
  await queueBump(subject, {}, new Date(Date.now() + 2500));
  await expectExactlyOnce(subject);
  expect(await subject.admin("SELECT started_at >= start_at FROM setwise.runs")).toEqual([["t"]]);

  const get = (path: string, authorization = ""): Promise<Response> =>
    fetch(`http://127.0.0.1:${port}${path}`, { headers: { authorization } });
  expect((await get("/readyz")).status).toBe(200);
  expect((await get("/metrics", "Bearer guess")).status).toBe(401);
  const metrics = await (await get("/metrics", "Bearer secret")).text();
  expect(metrics).toContain('setwise_runs_ended_total{database="live",status="done"} 1\n');
  expect(metrics).toContain(`setwise_rows_changed_total{database="live"} ${ROWS}\n`);

  await subject.admin(`REVOKE CONNECT ON DATABASE ${subject.name} FROM PUBLIC;
    SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND usename = 'operator'`);
  await expect.poll(async () => (await get("/readyz")).status, { timeout: 20_000 }).toBe(503);
  expect((await get("/healthz")).status).toBe(200);
  expect(await (await get("/metrics", "Bearer secret")).text()).toContain('setwise_database_up{database="live"} 0\n');
});
