import { createHash, randomBytes } from "node:crypto";
import type pg from "pg";
import { withConnection } from "../db/connect";
import { openDatabase } from "../db/database";
import { migrate } from "../db/migrate";
import { knownMigrations } from "../db/migrations";
import type { TextRow } from "../db/transaction";

/** The role that tests connect as. It is no superuser, and owns nothing but the `setwise` schema. */
export const OPERATOR = "operator";

export interface ScratchDatabase {
  name: string;
  url: string;
  adminUrl: string;
  /** Runs one or more statements as the superuser, and gives the rows of the last. */
  admin(statements: string): Promise<TextRow[]>;
  drop(): Promise<void>;
}

/** Whatever the superuser makes from now on, the operator may use. A test can still revoke that. */
const GRANTS = ["SCHEMAS", "TABLES", "SEQUENCES"]
  .map((kind) => `ALTER DEFAULT PRIVILEGES GRANT ${kind === "SCHEMAS" ? "USAGE" : "ALL"} ON ${kind} TO ${OPERATOR};`)
  .join("");

function urlOf(server: string, database: string, user?: string): string {
  const url = Object.assign(new URL(server), { pathname: database }, user && { username: user, password: user });
  return url.href;
}

export async function textRows(url: string, text: string): Promise<TextRow[]> {
  const types = { getTypeParser: () => (value: string) => value };
  const results = await withConnection(url, (client) => client.query<TextRow>({ text, rowMode: "array", types }));
  return [results].flat().at(-1)?.rows ?? [];
}

async function install(server: string, name: string): Promise<void> {
  await textRows(urlOf(server, name), `CREATE SCHEMA setwise AUTHORIZATION ${OPERATOR}; ${GRANTS}`);
  const database = openDatabase(name, urlOf(server, name, OPERATOR));
  await migrate(database).finally(database.close);
}

/** Copying a migrated database is several times quicker than migrating. */
async function migratedTemplate(client: pg.Client, server: string): Promise<string> {
  const scripts = await Promise.all(knownMigrations().map(async (each) => each.name + (await each.script())));
  const template = `template_${createHash("sha256").update(scripts.join()).digest("hex").slice(0, 12)}`;
  await client.query("SELECT pg_advisory_lock(1)");
  const found = await client.query("SELECT FROM pg_database WHERE datname = $1 AND datistemplate", [template]);
  if (found.rowCount === 0) {
    const role = await client.query("SELECT FROM pg_roles WHERE rolname = $1", [OPERATOR]);
    if (role.rowCount === 0) await client.query(`CREATE ROLE ${OPERATOR} LOGIN PASSWORD '${OPERATOR}'`);
    await client.query(`DROP DATABASE IF EXISTS ${template} WITH (FORCE)`);
    await client.query(`CREATE DATABASE ${template}`);
    await install(server, template);
    await client.query(`ALTER DATABASE ${template} IS_TEMPLATE true ALLOW_CONNECTIONS false`);
  }
  await client.query("SELECT pg_advisory_unlock(1)");
  return template;
}

/** A new, migrated database on the server whose superuser's connection string is given. */
export async function createScratchDatabase(server: string, setup = "", encoding?: string): Promise<ScratchDatabase> {
  const name = `test_${randomBytes(6).toString("hex")}`;
  await withConnection(server, async (client) => {
    const template = await migratedTemplate(client, server);
    await client.query(
      `CREATE DATABASE ${name} TEMPLATE ${encoding ? `template0 ENCODING ${encoding} LOCALE 'C'` : template}`,
    );
  });
  if (encoding) await install(server, name);
  const adminUrl = urlOf(server, name);
  if (setup) await textRows(adminUrl, setup);
  return {
    name,
    url: urlOf(server, name, OPERATOR),
    adminUrl,
    admin: (statements) => textRows(adminUrl, statements),
    drop: async () => void (await textRows(server, `DROP DATABASE ${name} WITH (FORCE)`)),
  };
}
