import { Readable } from "node:stream";
import { afterEach, expect, test, vi } from "vitest";
import type { Caller } from "../auth/caller";
import { toProblem } from "../catalog/explain-failure";
import { loadCatalog } from "../catalog/load";
import { commandCaller } from "../cli/connect/caller";
import { subscriberSqlVerb } from "../cli/verbs/subscriber-sql";
import { importScope } from "../files/changes/import-scope";
import { sql } from "../kernel/fragment";
import type { ImportStep } from "../plan/types";
import { openRequest } from "../review/author-actions";
import { runNow } from "../runs/execute/run-now";
import { afterFile } from "../testing/clean-up";
import { startTestCluster } from "../testing/cluster";
import { createTestDatabase } from "../testing/database";
import { eventually } from "../testing/eventually";
import { importing } from "../testing/importing";
import { person } from "../testing/people";
import { createScratchDatabase, type ScratchDatabase } from "../testing/scratch-database";
import { steps } from "../testing/work";
import { checkFile } from "../uploads/inspect";
import { restageLostLines } from "../uploads/restage";
import { storeUpload } from "../uploads/uploads";
import { openDatabase } from "./database";
import { migrate } from "./migrate";
import { transaction } from "./transaction";

const STOCK = "CREATE TABLE stock (id int PRIMARY KEY, units int);";
const NO_SCHEMA = "DROP SCHEMA setwise CASCADE;";
/** Leaves the schema as a release with one table fewer had it. */
const OLDER = "SELECT setwise.delete_queue('run'); DELETE FROM setwise.migrations WHERE name = 'queue-run';";
const STRUCTURE = `SELECT table_name, column_name, data_type, column_default FROM information_schema.columns
  WHERE table_schema = 'setwise' ORDER BY 1, 2`;
const PUBLISHED = { problem: { code: "published-schema" } };

afterEach(() => vi.unstubAllEnvs());

/** Does what the refusal and the manual say. */
async function startAsTold({ database }: Caller, subscriber: ScratchDatabase): Promise<void> {
  vi.stubEnv("DATABASE_URL", database.url);
  const refusal = await migrate(database).catch((error: Error) => error);
  expect(refusal).toMatchObject(PUBLISHED);
  await subscriber.admin(String((await subscriberSqlVerb({})).text));
  const [, setting = "", value] = /(SETWISE_\w+)=(\d+)/.exec(refusal?.message ?? "") ?? [];
  vi.stubEnv(setting, value);
  await migrate(database);
  vi.unstubAllEnvs();
  await subscriber.admin("ALTER SUBSCRIPTION copy REFRESH PUBLICATION");
  await eventually(subscriber, "SELECT bool_and(srsubstate IN ('s', 'r')) FROM pg_subscription_rel");
}

test("a subscriber keeps up through the first start, an import and an upgrade", async () => {
  const settings = { wal_level: "logical", wal_retrieve_retry_interval: "50ms", wal_writer_delay: "10ms" };
  const cluster = await startTestCluster(18, { settings });
  afterFile(cluster.remove);
  const publisher = await createScratchDatabase(
    cluster.url(),
    `${STOCK} ${NO_SCHEMA} CREATE SCHEMA setwise AUTHORIZATION operator; CREATE PUBLICATION everything FOR ALL TABLES`,
  );
  const subscriber = await createScratchDatabase(cluster.url(), STOCK + NO_SCHEMA);
  // Within one server, a subscription cannot make its own slot.
  await publisher.admin("SELECT pg_create_logical_replication_slot('copy', 'pgoutput')");
  await subscriber.admin(
    `CREATE SUBSCRIPTION copy CONNECTION '${publisher.adminUrl}' PUBLICATION everything WITH (create_slot = false)`,
  );
  const caller = commandCaller(openDatabase("shop", publisher.url));
  const load = async (units: number): Promise<void> => {
    await importing(caller, { table: "stock", mode: "upsert" }, `id,units\n1,${units}\n`, (work) =>
      runNow(caller, { work, reason: "Test" }),
    );
    await eventually(
      subscriber,
      `SELECT (SELECT units FROM stock) = ${units} AND count(*) = ${units} FROM setwise.trail`,
    );
  };

  await expect(migrate(caller.database)).rejects.toMatchObject(PUBLISHED);
  expect(await publisher.admin(STRUCTURE)).toEqual([]);
  await startAsTold(caller, subscriber);
  await load(1);

  await publisher.admin(OLDER);
  await eventually(subscriber, "SELECT count(*) = 0 FROM setwise.queue WHERE name = 'run'");
  await subscriber.admin("ALTER SUBSCRIPTION copy REFRESH PUBLICATION");
  const [[gone] = []] = await subscriber.admin(
    "SELECT oid::regclass FROM pg_class WHERE pg_get_expr(relpartbound, oid) ~ '''run'''",
  );
  await subscriber.admin(`DROP TABLE ${gone}`);
  await startAsTold(caller, subscriber);
  await load(2);

  expect(await subscriber.admin(STRUCTURE)).toEqual(await publisher.admin(STRUCTURE));
  const errors = await subscriber.admin("SELECT apply_error_count, sync_error_count FROM pg_stat_subscription_stats");
  expect(errors).toEqual([["0", "0"]]);
  await caller.database.close();
});

test("a publication of the schema stops an upgrade, and an earlier release's answer does not count", async () => {
  const { database, admin } = await createTestDatabase(`${OLDER} CREATE PUBLICATION ours FOR TABLES IN SCHEMA setwise`);
  await admin("CREATE PUBLICATION theirs FOR TABLES IN SCHEMA public");
  vi.stubEnv("SETWISE_SUBSCRIBERS_READY", "4");
  await expect(migrate(database)).rejects.toThrow(/^This upgrade adds .* the publication ours would/);
  await admin("DROP PUBLICATION ours");
  await expect(migrate(database)).resolves.toBeUndefined();
});

test("every table has a replica identity", async () => {
  const { caller, admin } = await createTestDatabase(STOCK);
  const lacking = `SELECT relname FROM pg_class WHERE relnamespace = 'setwise'::regnamespace AND relkind IN ('r', 'p')
    AND relreplident <> 'f' AND oid NOT IN (SELECT indrelid FROM pg_index WHERE indisprimary)`;
  expect(await importing(caller, { table: "stock", mode: "insert" }, "id\n1\n", () => admin(lacking))).toEqual([]);
});

test("lines that a crash took are never taken for an empty file", async () => {
  const { caller, database, admin } = await createTestDatabase(
    `${STOCK} INSERT INTO stock VALUES (1, 1), (2, 2); CREATE PUBLICATION everything FOR ALL TABLES`,
  );
  await importing(caller, { table: "stock", mode: "sync", where: "all-rows" }, "id,units\n1,5\n", async (work) => {
    const { source } = await transaction(database, {}, async (tx) =>
      importScope(tx, await loadCatalog(tx), work.plan.steps[0] as ImportStep, []),
    );
    const [[lines] = []] = await admin(
      "SELECT oid::regclass FROM pg_class WHERE relpersistence = 'u' AND relkind = 'r'",
    );
    await admin(`TRUNCATE ${lines}`);
    await expect(runNow(caller, { work, reason: "Test" })).rejects.toMatchObject({ problem: { code: "not-staged" } });
    await expect(transaction(database, {}, (tx) => tx.rows(sql`SELECT FROM ${source}`))).rejects.toSatisfy(
      (error) => toProblem(error).code === "not-staged",
    );
  });
  expect(await admin("SELECT units FROM stock ORDER BY id")).toEqual([["1"], ["2"]]);
});

test("the lost lines of a file under review are read again from its stored copy", async () => {
  const { database, admin } = await createTestDatabase(`${STOCK} CREATE PUBLICATION everything FOR ALL TABLES`);
  const author = person(database, "author", "operator");
  const stored = await storeUpload(author, {
    name: "stock.csv",
    content: Readable.from([Buffer.from("id,units\n1,5\n")]),
  });
  const step: ImportStep = { action: "import", table: "stock", mode: "insert", ...stored };
  await checkFile(author, step);
  await openRequest(author, { work: steps(step), reason: "Test" });
  const [[lines] = []] = await admin("SELECT oid::regclass FROM pg_class WHERE relpersistence = 'u' AND relkind = 'r'");
  await admin(`TRUNCATE ${lines}`);
  await restageLostLines(database);
  expect(await admin(`SELECT id, units FROM ${lines}`)).toEqual([["1", "5"]]);
});
