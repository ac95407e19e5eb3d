import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openDatabase } from "../db/database";
import { findRun } from "../journal/find-run";
import { replicaLag } from "../runs/execute/replicas";
import { runNow } from "../runs/execute/run-now";
import { binariesOf } from "../testing/binaries";
import { afterFile } from "../testing/clean-up";
import { startTestCluster } from "../testing/cluster";
import { update } from "../testing/library";
import { createScratchDatabase, textRows } from "../testing/scratch-database";
import { planWork } from "../testing/twins";

test("a batched run holds while a replica is behind, and says so if it cannot tell", async () => {
  const primary = await startTestCluster();
  afterFile(primary.remove);
  const scratch = await createScratchDatabase(
    primary.url(),
    "create table counters (id int primary key, n int); insert into counters values (1, 0), (2, 0)",
  );
  await primary.stop();
  const folder = `${primary.folder}-replica`;
  execFileSync("cp", ["-a", primary.folder, folder]);
  writeFileSync(join(folder, "data", "standby.signal"), "");
  await primary.start();
  const replica = await startTestCluster(18, {
    folder,
    settings: { primary_conninfo: primary.url(), wal_receiver_status_interval: "1s" },
  });
  afterFile(replica.remove);
  const database = openDatabase("test", scratch.url);
  afterFile(database.close);
  const caller = {
    database,
    actor: { id: null, name: "tester", via: "command", role: "admin", formulas: true, recipes: null },
  };
  const work = planWork(update("counters", "all-rows", { n: { adjust: "add", with: ["1"] } }));
  const bump = () => runNow(caller, { work, reason: "test", options: { batching: { size: 1, maxLagSeconds: 1 } } });
  const soon = (read) => expect.poll(read, { timeout: 30_000 });

  await soon(() => scratch.admin("select state from pg_stat_replication")).toEqual([["streaming"]]);
  expect((await bump()).notices).toMatchObject([{ code: "lag-unseen" }, { code: "checked" }]);

  await textRows(replica.url(), "select pg_wal_replay_pause()");
  await scratch.admin("grant pg_read_all_stats to operator");
  await soon(() =>
    scratch.admin("update counters set n = n; select replay_lag > '1.5 s' from pg_stat_replication"),
  ).toEqual([["t"]]);
  const running = bump();
  await soon(async () => (await findRun(database, 2)).holding).toMatch(/A replica is \d+ s behind/);
  expect(await scratch.admin("select sum(n) from counters")).toEqual([["2"]]);
  await textRows(replica.url(), "select pg_wal_replay_resume()");
  expect(await running).toMatchObject({ status: "done", changed: 2, notices: [{ code: "checked" }] });
});

const archiver = join(binariesOf(18), "pg_receivewal");

test.skipIf(!existsSync(archiver))("a WAL archiver, which replays nothing, is no replica that lags", async () => {
  const primary = await startTestCluster();
  afterFile(primary.remove);
  const folder = mkdtempSync(join(tmpdir(), "setwise-wal-"));
  const options = ["--dbname", primary.url(), "--directory", folder, "--status-interval", "1", "--synchronous"];
  const child = spawn(archiver, options, { stdio: "ignore" });
  const ended = once(child, "exit");
  const database = openDatabase("test", primary.url());
  try {
    const seen = "select pg_logical_emit_message(true, '', ''); select replay_lag > '1.5 s' from pg_stat_replication";
    await expect.poll(() => textRows(primary.url(), seen), { timeout: 30_000 }).toEqual([["t"]]);
    expect(await replicaLag(database, { size: 1, maxLagSeconds: 1 })).toBeNull();
  } finally {
    child.kill("SIGKILL");
    await Promise.all([ended, database.close()]);
    rmSync(folder, { recursive: true });
  }
});
