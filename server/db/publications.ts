import { sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { settingName } from "./configuration";
import { knownMigrations, MIGRATIONS_TABLE, type Migration } from "./migrations";
import { CLOSE_SCHEMA } from "./privileges";
import type { Transaction } from "./transaction";

/** The publications that take in every new logged table of the `setwise` schema. A subscriber stops at one that it lacks. */
export async function coveringPublications(tx: Transaction): Promise<string[]> {
  const [[bySchema] = []] = await tx.rows(sql`SELECT current_setting('server_version_num')::integer >= 150000`);
  const ofSchema =
    bySchema === "t"
      ? sql`oid IN (SELECT pnpubid FROM pg_catalog.pg_publication_namespace WHERE pnnspid = to_regnamespace('setwise'))`
      : sql`false`;
  const rows = await tx.rows(
    sql`SELECT pubname FROM pg_catalog.pg_publication WHERE puballtables OR ${ofSchema} ORDER BY 1`,
  );
  return rows.map(([publication]) => String(publication));
}

/** The setting that says that the subscribers have this release's tables. Its value does not hold for a later upgrade. */
export function readySetting(database: string): { name: string; value: string } {
  return { name: settingName(database, "SUBSCRIBERS_READY"), value: String(knownMigrations().length) };
}

export async function requireSubscribersReady(tx: Transaction, firstStart: boolean): Promise<void> {
  const { name, value } = readySetting(tx.database.name);
  if (process.env[name] === value) return;
  const [first, ...others] = await coveringPublications(tx);
  if (first === undefined) return;
  const which = others.length > 0 ? `publications ${[first, ...others].join(", ")}` : `publication ${first}`;
  throw new Refusal(
    "published-schema",
    [
      `${firstStart ? "The first start" : "This upgrade"} adds tables or columns to the setwise schema, and the ${which} would take them in. A subscriber that lacks them stops replicating, so nothing was created.`,
      "",
      `  1. Run: setwise subscriber-sql --database ${tx.database.name} > setwise.sql`,
      "  2. Run setwise.sql with psql on every subscriber, as the owner of its subscription.",
      `  3. Start Setwise again with ${name}=${value}.`,
      "  4. On every subscriber, run: ALTER SUBSCRIPTION name REFRESH PUBLICATION;",
      "",
      "The subscribers then get Setwise's journal and accounts too. To keep those here, publish only your own tables instead.",
    ].join("\n"),
  );
}

/** What gives a subscriber the empty tables of these migrations, or with null the whole schema. */
export async function subscriberScript(pending: Migration[] | null): Promise<string> {
  const parts = await Promise.all(
    (pending ?? knownMigrations()).map(
      async (migration) => `-- ${migration.name}\n${(await migration.structure()).trim().replace(/;$/, "")};`,
    ),
  );
  const close = `DECLARE command text; BEGIN FOR command IN ${CLOSE_SCHEMA.text} LOOP EXECUTE command; END LOOP; END`;
  const create = "BEGIN IF to_regnamespace('setwise') IS NULL THEN CREATE SCHEMA setwise; END IF; END";
  return [
    "BEGIN;",
    ...(pending ? [] : [`DO $$ ${create} $$;`, `${MIGRATIONS_TABLE.text};`]),
    ...parts,
    `-- Takes back what ALTER DEFAULT PRIVILEGES has granted on them.\nDO $$ ${close} $$;`,
    "COMMIT;",
  ].join("\n\n");
}
