import type pg from "pg";
import { databaseFailure } from "../kernel/database-failure";
import { arrayText, literal, name, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { connectionRefusal } from "./connection-refusal";
import type { Database } from "./database";
import { knownMigrations, MIGRATIONS_TABLE, type Migration } from "./migrations";
import { CLOSE_SCHEMA, closeSchema, grantLikeTheRest } from "./privileges";
import { requireSubscribersReady } from "./publications";
import { type Transaction, transaction } from "./transaction";

const OLDEST_SERVER = 14;

/** What is still to do; null where there is no table of migrations yet. It raises no error, to keep the DBA's log clean. */
export async function pendingMigrations(client: pg.Pool | pg.PoolClient): Promise<Migration[] | null> {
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

async function requireNewEnough(tx: Transaction): Promise<void> {
  const [[version] = []] = await tx.rows(sql`SELECT current_setting('server_version_num')::int / 10000`);
  if (Number(version) < OLDEST_SERVER) {
    throw new Refusal("old-server", `Setwise needs PostgreSQL ${OLDEST_SERVER} or later, and this is ${version}.`);
  }
}

async function requireOwner(tx: Transaction): Promise<void> {
  const [[owns, owner] = []] = await tx.rows(sql`
    SELECT pg_has_role(relowner, 'USAGE'), pg_get_userbyid(relowner)
    FROM pg_catalog.pg_class WHERE oid = 'setwise.migrations'::regclass`);
  if (owns === "t") return;
  throw new Refusal(
    "missing-privilege",
    `The setwise schema needs an upgrade, which only the owner of its tables may make. Start Setwise once as ${owner}.`,
  );
}

async function createSchema(tx: Transaction): Promise<void> {
  const [[exists] = []] = await tx.rows(sql`SELECT to_regnamespace('setwise') IS NOT NULL`);
  if (exists === "f") await tx.execute(sql`CREATE SCHEMA setwise`);
  await tx.execute(MIGRATIONS_TABLE);
}

const RELATIONS = sql`SELECT oid FROM pg_catalog.pg_class WHERE relnamespace = to_regnamespace('setwise')`;

async function upgrade(tx: Transaction): Promise<void> {
  await tx.execute(sql`SELECT pg_advisory_xact_lock(hashtextextended('setwise.migrate', 0))`);
  const left = await pendingMigrations(tx.client);
  if (left?.length === 0) return closeSchema(tx);
  await requireNewEnough(tx);
  if (left) await requireOwner(tx);
  await requireSubscribersReady(tx, left === null);
  const before = (await tx.rows(RELATIONS)).flat();
  if (!left) await createSchema(tx);
  for (const migration of left ?? knownMigrations()) {
    await tx.client.query(await migration.script());
    await tx.execute(sql`INSERT INTO setwise.migrations (name) VALUES (${literal(migration.name)})`);
  }
  await closeSchema(tx);
  await grantLikeTheRest(tx, sql`${RELATIONS} AND oid <> ALL (${literal(arrayText(before))})`);
}

/** On a replica nothing can be closed, and its primary sees to that. */
async function isSettled({ pool }: Database): Promise<boolean> {
  if ((await pendingMigrations(pool))?.length !== 0) return false;
  const open = sql`SELECT FROM (${CLOSE_SCHEMA}) AS open WHERE current_setting('transaction_read_only') = 'off'`;
  return (await pool.query(open.text)).rowCount === 0;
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
        `GRANT ALL ON ALL FUNCTIONS IN SCHEMA setwise TO ${role};`,
        `ALTER DEFAULT PRIVILEGES FOR ROLE ${name(owner).text} IN SCHEMA setwise GRANT ALL ON TABLES TO ${role};`,
      ].join("\n  ");
  const message = `Setwise keeps its journal in a schema named setwise, which the role ${role} may not ${owner ? "use" : "create"}. Ask your DBA to run this in the database:\n\n  ${remedy}`;
  return new Refusal("missing-privilege", message, { detail });
}

/**
 * Brings the `setwise` schema up to date, wholly or not at all, and closes it to roles that only default privileges let
 * in. Any number of processes may call it at once.
 */
export async function migrate(database: Database): Promise<void> {
  try {
    if (await isSettled(database)) return;
    await transaction(database, { statementTimeoutMs: 0, lockTimeoutMs: 0 }, upgrade);
  } catch (error) {
    const failure = databaseFailure(error);
    if (failure?.code === "42501") throw await privilegeRefusal(database, failure.message);
    if (failure?.code === "25006") {
      throw new Refusal("read-only-database", "This database is read-only, perhaps a replica. Connect to the primary.");
    }
    throw connectionRefusal(error, database.url) ?? error;
  }
}
