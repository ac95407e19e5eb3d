import { execFileSync } from "node:child_process";
import { chmodSync, chownSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql as ormSql } from "drizzle-orm";
import { beforeAll, expect, test } from "vitest";
import { sql } from "../kernel/fragment";
import type { Problem, Refusal } from "../kernel/refusal";
import { afterFile } from "../testing/clean-up";
import { startTestCluster, type TestCluster } from "../testing/cluster";
import { createTestDatabase } from "../testing/database";
import { textRows } from "../testing/scratch-database";
import { readDatabases } from "./configuration";
import { connectionOptions } from "./connection-options";
import { openDatabase } from "./database";
import { SERVER_USER } from "./embedded/server-user";
import { runs } from "./schema/runs";
import { transaction } from "./transaction";

const folder = mkdtempSync(join(tmpdir(), "setwise-tls-"));
let cluster: TestCluster;

function certificate(name: string): void {
  const [key, cert] = [join(folder, `${name}.key`), join(folder, `${name}.crt`)];
  const subject = ["-subj", `/CN=${name}`, "-days", "2"];
  execFileSync("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject], {
    stdio: "ignore",
  });
  if (SERVER_USER) chownSync(key, SERVER_USER.uid, SERVER_USER.gid);
  chmodSync(key, 0o600);
}

beforeAll(async () => {
  chmodSync(folder, 0o777);
  certificate("localhost");
  certificate("stranger");
  const settings = {
    ssl: "on",
    ssl_cert_file: `${folder}/localhost.crt`,
    ssl_key_file: `${folder}/localhost.key`,
    unix_socket_directories: folder,
  };
  cluster = await startTestCluster(18, { settings });
  afterFile(async () => rmSync(folder, { recursive: true }));
  afterFile(cluster.remove);
  await textRows(cluster.url(), "CREATE ROLE guest LOGIN PASSWORD 'p@ss/word'");
});

/** `tls` or `plain`, or why it failed. */
async function connect(url: string): Promise<string | Problem> {
  const database = openDatabase("probe", url);
  return database.pool
    .query("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()")
    .then(
      ({ rows }) => (rows[0].ssl ? "tls" : "plain"),
      (error: Refusal) => error.problem,
    )
    .finally(database.close);
}

function guest(query: string, host = "127.0.0.1", database = "postgres"): string {
  return `postgres://guest:p%40ss%2Fword@${host}:${cluster.port}/${database}?${query}`;
}

test("sslmode and sockets mean what they mean to libpq", async () => {
  const [own, other] = [`sslrootcert=${folder}/localhost.crt`, `sslrootcert=${folder}/stranger.crt`];
  const failed = { code: "tls-failed" };
  expect(await connect(guest(""))).toBe("tls");
  expect(await connect(guest("sslmode=disable"))).toBe("plain");
  expect(await connect(guest("sslmode=allow"))).toBe("plain");
  expect(await connect(guest("sslmode=require"))).toBe("tls");
  expect(await connect(guest(`sslmode=require&${other}`))).toMatchObject(failed);
  expect(await connect(guest(`sslmode=verify-ca&${own}`))).toBe("tls");
  expect(await connect(guest(`sslmode=verify-full&${own}`))).toMatchObject(failed);
  expect(await connect(guest(`sslmode=verify-full&${own}`, "localhost"))).toBe("tls");
  expect(await connect(guest("sslmode=verify-full", "localhost"))).toMatchObject(failed);
  expect(await connect(`postgres://guest:p%40ss%2Fword@/postgres?host=${folder}&port=${cluster.port}`)).toBe("plain");
  expect(await connect(guest("", encodeURIComponent(folder)))).toBe("plain");
  expect(await connect(`host=127.0.0.1 port=${cluster.port} dbname=postgres user=guest password='p@ss/word'`)).toBe(
    "tls",
  );
});

test("a server without TLS suits prefer, also for many connections at once, but not require", async () => {
  const { url } = await createTestDatabase();
  const database = openDatabase("prefer", url.replace("disable", "prefer"));
  const answers = await Promise.all(Array.from({ length: 25 }, () => database.pool.query("SELECT")));
  await database.close();
  expect(answers).toHaveLength(25);
  expect(await connect(url.replace("disable", "require"))).toMatchObject({ code: "tls-failed" });
});

test("each way of failing to connect is named, without the password", async () => {
  const problems = [
    await connect(guest("").replace("word", "wrong")),
    await connect(guest("").replace(/:p%[^@]*/, "")),
    await connect(guest("", "127.0.0.1", "absent")),
    await connect(guest(`host=${folder}/absent`)),
  ];
  const codes = ["wrong-password", "wrong-password", "unknown-database-name", "database-unreachable"];
  expect(problems).toMatchObject(codes.map((code) => ({ code })));
  expect(JSON.stringify(problems)).not.toMatch(/p@ss|p%40ss/);
  for (const url of [
    "mysql://a:secret@b/c",
    "postgres://a:secret%@b/c",
    "postgres://a:secret/x@b/c",
    "postgres://a:secret@b/c?sslmode=on",
  ]) {
    expect(() => connectionOptions(url)).toThrow(/^The connection string is not valid(?!.*secret)/);
  }
});

test("a restart is reported to the statement that it cuts off, and the pool recovers", async () => {
  const database = openDatabase("restart", guest(""));
  const select = (): Promise<unknown> => transaction(database, {}, (tx) => tx.rows(sql`SELECT 1`));
  let stopped: Promise<void> | undefined;
  const cutOff = transaction(database, {}, (tx) => {
    stopped = cluster.stop("immediate");
    return tx.rows(sql`SELECT pg_sleep(60)`);
  });
  await expect(cutOff).rejects.toMatchObject({ problem: { code: "connection-lost" } });
  await stopped;
  await expect(select()).rejects.toMatchObject({ problem: { code: "database-unreachable" } });
  await expect(database.cancel(1)).resolves.toBeUndefined();
  await cluster.start();
  expect(await select()).toEqual([["1"]]);
  await database.close();
});

test("timestamps are read rightly under another DateStyle, which the session keeps", async () => {
  const { database, admin, name } = await createTestDatabase();
  await admin(`ALTER DATABASE ${name} SET DateStyle = 'SQL, DMY'; ALTER DATABASE ${name} SET TimeZone = 'Asia/Kolkata';
    UPDATE setwise.queue SET created_on = '2026-03-04 05:06:07Z'`);
  const created = { at: ormSql`created_on`.mapWith(runs.createdAt) };
  const wanted = [{ at: new Date("2026-03-04T05:06:07Z") }];
  expect(await database.orm.selectDistinct(created).from(ormSql`setwise.queue`)).toEqual(wanted);
  expect(await database.orm.transaction((tx) => tx.selectDistinct(created).from(ormSql`setwise.queue`))).toEqual(
    wanted,
  );
  const client = await database.pool.connect();
  expect((await client.query("SHOW DateStyle").finally(client.release)).rows).toEqual([{ DateStyle: "SQL, DMY" }]);
});

test("several databases are read from the environment, and mistakes in it are named", () => {
  const env = {
    DATABASE_URL: "postgres://a@b/My%20Shop",
    SETWISE_DATABASES: "eu-live",
    SETWISE_DATABASE_EU_LIVE_URL: "postgres://a@c/d",
  };
  expect(readDatabases({ ...env, SETWISE_DATABASE_EU_LIVE_PRODUCTION: "true" })).toMatchObject([
    { name: "my-shop", production: false, demo: false },
    { name: "eu-live", production: true, colour: "#dc2626" },
  ]);
  expect(() => readDatabases({ ...env, SETWISE_DATABASES: "us" })).toThrow("SETWISE_DATABASE_US_URL is not set");
  expect(() => readDatabases({ ...env, SETWISE_NAME: "eu-live" })).toThrow("Two databases");
  expect(() => readDatabases({ ...env, SETWISE_NAME: "sign-in" })).toThrow("cannot name a database");
  expect(() => readDatabases({ ...env, SETWISE_COLOUR: "mauve" })).toThrow("SETWISE_COLOUR");
});
