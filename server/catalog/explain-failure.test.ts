import pg from "pg";
import { expect, test } from "vitest";
import { transaction } from "../db/transaction";
import { type Sql, sql } from "../kernel/fragment";
import { createTestDatabase } from "../testing/database";
import { toProblem } from "./explain-failure";

const { database } = await createTestDatabase(`
  CREATE TABLE notes (id int PRIMARY KEY);
  ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
  CREATE TABLE closed (id int);
  REVOKE ALL ON closed FROM operator`);

/** The problem of a real error whose words say nothing. */
function unworded(statement: Sql, statementTimeoutMs?: number): Promise<unknown> {
  return transaction(database, { statementTimeoutMs }, (tx) => tx.rows(statement)).catch((error: Error) =>
    toProblem(Object.assign(error, { message: "?" })),
  );
}

test("a timeout is told from a cancel without its words", async () => {
  const cancel = sql`SELECT pg_cancel_backend(pg_backend_pid()), pg_sleep(5)`;
  expect(await unworded(sql`SELECT pg_sleep(5)`, 50)).toMatchObject({ code: "statement-timeout" });
  expect(await unworded(cancel, 60_000)).toMatchObject({ code: "cancelled" });
  expect(await unworded(cancel)).toMatchObject({ code: "cancelled" });
});

test("row-level security is told from a missing grant without its words", async () => {
  expect(await unworded(sql`INSERT INTO notes VALUES (1)`)).toMatchObject({ message: "The database refused: ?." });
  expect(await unworded(sql`SELECT FROM closed`)).toMatchObject({ message: expect.stringContaining("to grant it") });
});

test.each([
  ['insert or update on table "a"b" violates foreign key constraint "fk"', "missing-parent"],
  ['Einfügen oder Aktualisieren in Tabelle »a"b« verletzt Fremdschlüssel-Constraint »fk«', "missing-parent"],
  ['Aktualisieren oder Löschen in Tabelle »p« verletzt Fremdschlüssel-Constraint »fk« von Tabelle »a"b«', "blocked"],
  ['テーブル"p"の更新または削除は、テーブル"a"b"の外部キー制約"fk"に違反します', "blocked"],
])("%s is %s", (message, code) => {
  const fields = { severity: "FEHLER", code: "23503", table: 'a"b', constraint: "fk" };
  expect(toProblem(Object.assign(new pg.DatabaseError(message, 0, "error"), fields)).code).toBe(code);
});
