import { randomBytes } from "node:crypto";
import { expect, inject, test } from "vitest";
import { afterFile } from "../testing/clean-up";
import { createTestDatabase } from "../testing/database";
import { textRows } from "../testing/scratch-database";
import { openDatabase } from "./database";
import { migrate } from "./migrate";
import { knownMigrations } from "./migrations";

test("a role that may not create the schema is given SQL that mends it, and starts at the same moment migrate once", async () => {
  const { database, url, admin } = await createTestDatabase("DROP SCHEMA setwise CASCADE");
  const refusal = await migrate(database).catch((error: Error) => error);
  expect(refusal).toMatchObject({ problem: { code: "missing-privilege" } });
  await admin(String(refusal?.message.split("\n\n")[1]));

  const others = [1, 2, 3].map(() => openDatabase("other", url));
  await Promise.all(others.map((other) => migrate(other).finally(other.close)));
  expect(await admin("SELECT count(*) FROM setwise.migrations")).toEqual([[String(knownMigrations().length)]]);
});

test("a second role is told which grants it needs", async () => {
  const role = `second_${randomBytes(4).toString("hex")}`;
  afterFile(() => textRows(inject("server"), `DROP ROLE ${role}`));
  const { url, admin } = await createTestDatabase(`CREATE ROLE ${role} LOGIN PASSWORD 'second'`);
  const database = openDatabase("second", Object.assign(new URL(url), { username: role, password: "second" }).href);
  const refusal = await migrate(database).catch((error: Error) => error);
  await admin(String(refusal?.message.split("\n\n")[1]));
  await expect(migrate(database).finally(database.close)).resolves.toBeUndefined();
});

test("a migration that fails leaves nothing behind", async () => {
  const { database, admin } = await createTestDatabase(
    "DROP SCHEMA setwise CASCADE; CREATE SCHEMA setwise AUTHORIZATION operator; CREATE TABLE setwise.archive ()",
  );
  await expect(migrate(database)).rejects.toThrow(/already exists/);
  expect(await admin("SELECT tablename FROM pg_tables WHERE schemaname = 'setwise'")).toEqual([["archive"]]);
});

test("a schema from a newer release is refused", async () => {
  const { database } = await createTestDatabase("INSERT INTO setwise.migrations VALUES ('9999_future')");
  await expect(migrate(database)).rejects.toMatchObject({ problem: { code: "newer-schema" } });
});
