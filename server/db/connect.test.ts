import { execFileSync } from "node:child_process";
import { chmodSync, chownSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql as ormSql } from "drizzle-orm";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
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

test("a slip in a keyword is refused, and so is what cannot be honoured, but other drivers' words are not", async () => {
  const refused = {
    "sslmod=verify-full": /"sslmod" is none of libpq's keywords. Did you mean sslmode/,
    "sslMode=require": /Did you mean sslmode/,
    "sslmode:require": /none of libpq's keywords/,
    "chanel_binding=require": /Did you mean channel_binding/,
    "prot=5433": /Did you mean port/,
    "database=other": /Did you mean dbname/,
    "tls=true": /"tls" is none/,
    "channel_binding=yes": /channel_binding is disable, prefer or require/,
    "connect_timeout=soon": /no whole number/,
    "require_auth=md5,!password": /require_auth lists/,
    "gssencmode=require": /cannot connect with gssencmode/,
    "replication=database": /cannot connect with replication/,
    "sslnegotiation=direct": /needs sslmode=require/,
  };
  for (const [query, message] of Object.entries(refused))
    expect(() => connectionOptions(guest(query))).toThrow(message);
  const harmless =
    "schema=public&pgbouncer=true&connection_limit=1&pool_timeout=2&socket_timeout=3&statement_cache_size=0&pool=5" +
    "&sslaccept=accept_invalid_certs&supa=base-pooler.x&currentSchema=app&ApplicationName=shop&connectTimeout=5" +
    "&serverVersion=16&charset=utf8&encoding=utf8&timeout=5&pool_max_conns=4&search_path=app&uselibpqcompat=true" +
    "&gssencmode=disable&keepalives_idle=30&client_encoding=UTF8&load_balance_hosts=random&database=postgres";
  expect(await connect(guest(harmless))).toBe("tls");
});

test("what the string demands of the server is insisted on", async () => {
  const denied = (demand: string): unknown => ({ code: "connection-denied", message: expect.stringContaining(demand) });
  expect(await connect(guest("channel_binding=require"))).toBe("tls");
  expect(await connect(guest("channel_binding=prefer&sslmode=disable"))).toBe("plain");
  expect(await connect(guest("channel_binding=require&sslmode=disable"))).toEqual(denied("channel_binding"));
  expect(await connect(guest("require_auth=scram-sha-256"))).toBe("tls");
  expect(await connect(guest("require_auth=!scram-sha-256"))).toEqual(denied("require_auth"));
  expect(await connect(guest("target_session_attrs=read-write"))).toBe("tls");
  expect(await connect(guest("target_session_attrs=standby"))).toEqual(denied("is no standby"));
  expect(await connect(guest("target_session_attrs=read-write&options=-c%20default_transaction_read_only=on"))).toEqual(
    denied("is read-only"),
  );
  expect(await connect(guest("sslmode=require&sslnegotiation=direct&ssl_min_protocol_version=TLSv1.3"))).toBe("tls");
  const verified = `sslmode=verify-full&sslrootcert=${folder}/localhost.crt&hostaddr=127.0.0.1`;
  expect(await connect(guest(verified, "localhost"))).toBe("tls");
  expect(await connect(guest(verified))).toMatchObject({ code: "tls-failed" });
});

test("a server that asks for no password meets neither channel_binding nor require_auth", async () => {
  const rules = join(cluster.folder, "data", "pg_hba.conf");
  writeFileSync(rules, `host all trusted 127.0.0.1/32 trust\n${readFileSync(rules, "utf8")}`);
  await textRows(cluster.url(), "CREATE ROLE trusted LOGIN; SELECT pg_reload_conf()");
  await expect.poll(() => connect(guest("user=trusted")), { timeout: 20_000 }).toBe("tls");
  expect(await connect(guest("user=trusted&channel_binding=require"))).toMatchObject({ code: "connection-denied" });
  expect(await connect(guest("user=trusted&require_auth=!none"))).toMatchObject({ code: "connection-denied" });
});

test("the string goes before its service, and that before the environment", async () => {
  const [services, passwords] = [join(folder, "services"), join(folder, "passwords")];
  const shop = `host=127.0.0.1\nport=${cluster.port}\ndbname=postgres\nuser=guest\npassfile=${passwords}\nsslmode=disable`;
  writeFileSync(services, `[slip]\nsslmod=require\n\n[shop]\n# The test server\n${shop}\n[other]\nuser=nobody\n`);
  writeFileSync(passwords, "127.0.0.1:*:*:other:no\n127.0.0.1:*:postgres:guest:p@ss\\/word\n", { mode: 0o600 });
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("PGSERVICEFILE", services).stubEnv("PGSYSCONFDIR", folder).stubEnv("PGSSLMODE", "require");
  expect(await connect("service=shop")).toBe("plain");
  expect(await connect("postgres://?service=shop&sslmode=require")).toBe("tls");
  expect(() => connectionOptions("service=absent")).toThrow(/the service "absent" is in none of/);
  expect(() => connectionOptions("service=slip")).toThrow(/Did you mean sslmode/);
  vi.stubEnv("PGSERVICE", "shop").stubEnv("PGCHANNELBINDING", "require");
  expect(await connect("dbname=postgres")).toMatchObject({ code: "connection-denied" });
  chmodSync(passwords, 0o644);
  expect(await connect("sslmode=require")).toMatchObject({ code: "wrong-password" });
});

test("a session that the server ends between two statements says why", async () => {
  const database = openDatabase("ended", guest(""));
  const ended = transaction(database, {}, async (tx) => {
    const heard = new Promise((resolve) => tx.client.once("error", resolve));
    await tx.rows(sql`SET LOCAL transaction_timeout = '200ms'`);
    await heard;
    await tx.rows(sql`SELECT 1`);
  });
  await expect(ended.finally(database.close)).rejects.toThrow(/transaction_timeout/);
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
