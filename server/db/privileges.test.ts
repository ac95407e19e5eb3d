import { randomBytes } from "node:crypto";
import { expect, inject, test } from "vitest";
import { afterFile } from "../testing/clean-up";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { importing } from "../testing/importing";
import { textRows } from "../testing/scratch-database";
import { openDatabase } from "./database";
import { migrate } from "./migrate";

const [reader, backup, second] = ["reader", "backup", "second"].map(
  (role) => `${role}_${randomBytes(4).toString("hex")}`,
) as [string, string, string];
await textRows(
  inject("server"),
  `CREATE ROLE ${reader}; CREATE ROLE ${backup}; CREATE ROLE ${second} LOGIN PASSWORD 'second'`,
);
afterFile(() => textRows(inject("server"), `DROP ROLE ${reader}, ${backup}, ${second}`));

const KINDS = ["TABLES", "SEQUENCES", "FUNCTIONS"];
const byDefault = (role: string, kinds = ["SCHEMAS", ...KINDS]): string =>
  kinds.map((kind) => `ALTER DEFAULT PRIVILEGES FOR ROLE operator GRANT ALL ON ${kind} TO ${role};`).join("");
const onAll = (role: string): string =>
  KINDS.map((kind) => `GRANT ALL ON ALL ${kind} IN SCHEMA setwise TO ${role};`).join("");
/** As an install that was made under those defaults has them. */
const opened = (role: string): string => `${byDefault(role)} ${onAll(role)} GRANT ALL ON SCHEMA setwise TO ${role};`;

/** How many of the schema and its tables, sequences and functions name the role in their privileges. */
async function grantsTo({ admin }: TestDatabase, role: string): Promise<number> {
  const [[count] = []] = await admin(`
    SELECT count(*) FROM (
      SELECT nspacl FROM pg_namespace WHERE nspname = 'setwise'
      UNION ALL SELECT relacl FROM pg_class WHERE relnamespace = 'setwise'::regnamespace
      UNION ALL SELECT proacl FROM pg_proc WHERE pronamespace = 'setwise'::regnamespace) o (acl)
    WHERE acl::text ~ '[{,]${role}='`);
  return Number(count);
}

const unreadable = ({ admin }: TestDatabase, role: string): Promise<unknown[]> =>
  admin(`SELECT relname FROM pg_class WHERE relnamespace = 'setwise'::regnamespace AND relkind IN ('r', 'p', 'S')
    AND NOT (has_table_privilege('${role}', oid, 'SELECT') AND has_schema_privilege('${role}', 'setwise', 'USAGE'))`);

const whileStaged = <T>(made: TestDatabase, body: () => Promise<T>): Promise<T> =>
  importing(made.caller, { table: "notes", mode: "insert" }, "id\n1\n", body);
const NOTES = "CREATE TABLE notes (id int PRIMARY KEY);";

test("default privileges reach nothing that the first start or an import makes", async () => {
  const made = await createTestDatabase(`${NOTES} ${byDefault(reader)} ${byDefault("PUBLIC", ["SCHEMAS", "TABLES"])}
    DROP SCHEMA setwise CASCADE; CREATE SCHEMA setwise AUTHORIZATION operator`);
  await migrate(made.database);
  expect(await whileStaged(made, () => grantsTo(made, reader))).toBe(0);
  expect(
    await made.admin(`SELECT has_schema_privilege('${reader}', 'setwise', 'USAGE'),
      has_table_privilege('${reader}', 'setwise.sessions', 'SELECT')`),
  ).toEqual([["f", "f"]]);
});

test("an install that they opened is closed, but not to a role that was let in on purpose", async () => {
  const made = await createTestDatabase(`${NOTES} ${opened(reader)}
    ${byDefault(backup, KINDS)} ${onAll(backup)} GRANT USAGE ON SCHEMA setwise TO ${backup}`);
  expect(await grantsTo(made, reader)).toBeGreaterThan(30);
  await migrate(made.database);
  expect(await grantsTo(made, reader)).toBe(0);
  expect(await unreadable(made, backup)).toEqual([]);
});

test("what an upgrade or an import adds is open to a role that was granted every table", async () => {
  const made = await createTestDatabase(`${NOTES}
    SELECT setwise.delete_queue('run'); DELETE FROM setwise.migrations WHERE name = 'queue-run';
    ${onAll(backup)} GRANT USAGE ON SCHEMA setwise TO ${backup}, ${reader}; GRANT SELECT ON setwise.runs TO ${reader}`);
  await migrate(made.database);
  expect(await whileStaged(made, () => unreadable(made, backup))).toEqual([]);
  expect(await whileStaged(made, () => grantsTo(made, reader))).toBe(2);
});

test("a second role that only defaults had let in stays in once it has the grants that it asks for", async () => {
  const made = await createTestDatabase(opened(second));
  const other = openDatabase("second", Object.assign(new URL(made.url), { username: second, password: "second" }).href);
  await migrate(made.database);
  const refusal = await migrate(other).catch((error: Error) => error);
  await made.admin(String(refusal?.message.split("\n\n")[1]));
  await migrate(made.database);
  await expect(migrate(other)).resolves.toBeUndefined();

  await made.admin("DELETE FROM setwise.migrations WHERE name = 'queue-run'");
  await expect(migrate(other).finally(other.close)).rejects.toThrow("Start Setwise once as operator");
});
