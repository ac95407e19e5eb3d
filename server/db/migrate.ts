import type pg from "pg";
import { databaseFailure } from "../kernel/database-failure";
import { literal, name, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { connectionRefusal } from "./connection-refusal";
import type { Database } from "./database";
import { knownMigrations, type Migration } from "./migrations";
import { type Transaction, transaction } from "./transaction";

const OLDEST_SERVER = 14;

/** What is still to do; null where there is no table of migrations yet. It raises no error, to keep the DBA's log clean. */
async function pending(client: pg.Pool | pg.PoolClient): Promise<Migration[] | null> {
  const table = await client.query(
    `SELECT FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
     WHERE n.nspname = 'setwise' AND c.relname = 'migrations'`,
  );
  if (table.rowCount === 0) return null;
  const applied = (await client.query<{ name: string }>("SELECT name FROM setwise.migrations")).rows.map(
    (row) => row.name,
  );
  const known = knownMigrations();
  const unknown = applied.find((done) => !known.some((migration) => migration.name === done));
  if (unknown) {
    throw new Refusal(
      "newer-schema",
      `A newer Setwise has upgraded the setwise schema in this database (migration ${unknown}). Upgrade this one too.`,
    );
  }
  return known.filter((migration) => !applied.includes(migration.name));
}

async function createSchema(tx: Transaction): Promise<void> {
  const [[exists, version] = []] = await tx.rows(
    sql`SELECT to_regnamespace('setwise') IS NOT NULL, current_setting('server_version_num')::int / 10000`,
  );
  if (Number(version) < OLDEST_SERVER) {
    throw new Refusal("old-server", `Setwise needs PostgreSQL ${OLDEST_SERVER} or later, and this is ${version}.`);
  }
  if (exists === "f") await tx.execute(sql`CREATE SCHEMA setwise`);
  await tx.execute(
    sql`CREATE TABLE setwise.migrations (name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())`,
  );
}

async function privilegeRefusal(database: Database, detail: string): Promise<Refusal> {
  const { rows } = await database.pool.query<{ role: string; owner: string | null }>(
    `SELECT current_user AS role,
            (SELECT pg_get_userbyid(nspowner) FROM pg_catalog.pg_namespace WHERE nspname = 'setwise') AS owner`,
  );
  const role = name(rows[0]?.role ?? "").text;
  const owner = rows[0]?.owner;
  const remedy = !owner
    ? `CREATE SCHEMA setwise AUTHORIZATION ${role};`
    : [
        `GRANT USAGE, CREATE ON SCHEMA setwise TO ${role};`,
        `GRANT ALL ON ALL TABLES IN SCHEMA setwise TO ${role};`,
        `GRANT ALL ON ALL SEQUENCES IN SCHEMA setwise TO ${role};`,
      ].join("\n  ");
  const message = detail.startsWith("must be owner")
    ? `The setwise schema needs an upgrade, which only the owner of its tables may make. Start Setwise once as that role.`
    : `Setwise keeps its journal in a schema named setwise, which the role ${role} may not ${owner ? "use" : "create"}. Ask your DBA to run this in the database:\n\n  ${remedy}`;
  return new Refusal("missing-privilege", message, { detail });
}

/** Brings the `setwise` schema up to date, wholly or not at all. Any number of processes may call it at once. */
export async function migrate(database: Database): Promise<void> {
  try {
    if ((await pending(database.pool))?.length === 0) return;
    await transaction(database, { statementTimeoutMs: 0, lockTimeoutMs: 0 }, async (tx) => {
      await tx.execute(sql`SELECT pg_advisory_xact_lock(hashtextextended('setwise.migrate', 0))`);
      const left = await pending(tx.client);
      if (!left) await createSchema(tx);
      for (const migration of left ?? knownMigrations()) {
        await tx.client.query(await migration.script());
        await tx.execute(sql`INSERT INTO setwise.migrations (name) VALUES (${literal(migration.name)})`);
      }
    });
  } catch (error) {
    const failure = databaseFailure(error);
    if (failure?.code === "42501") throw await privilegeRefusal(database, failure.message);
    if (failure?.code === "25006") {
      throw new Refusal("read-only-database", "This database is read-only, perhaps a replica. Connect to the primary.");
    }
    throw connectionRefusal(error, database.url) ?? error;
  }
}
