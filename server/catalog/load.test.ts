import pg from "pg";
import { expect, test } from "vitest";
import { transaction } from "../db/transaction";
import { createTestDatabase } from "../testing/database";
import { LIBRARY } from "../testing/library";
import { whyUnchangeable, whyUnsettable } from "./changeable";
import { loadExpressions } from "./expressions";
import { currentCatalog, loadCatalog } from "./load";
import { findColumn, findTable } from "./lookup";

const db = await createTestDatabase(`${LIBRARY}
  CREATE DOMAIN code AS varchar(4) NOT NULL DEFAULT 'none';
  CREATE TABLE cards (number code UNIQUE, formats format[], issued timestamptz DEFAULT now());
  COMMENT ON COLUMN cards.number IS 'Printed on the back';
  CREATE VIEW lent AS SELECT * FROM books WHERE lent;
  ANALYZE books`);

const table = async (name) => findTable(await currentCatalog(db.database), { schema: "public", name });

test("reads types, defaults, keys and relations", async () => {
  const cards = await table("cards");
  expect(cards.key).toEqual(["number"]);
  expect(cards.columns).toMatchObject([
    {
      nullable: false,
      comment: "Printed on the back",
      type: { declared: "code", sized: "character varying(4)", family: "text" },
      default: { steadiness: "constant" },
    },
    { type: { family: "array", element: { labels: ["paper", "audio", "large print"] } } },
    { type: { zoned: true }, default: { expression: "now()", steadiness: "clock" } },
  ]);
  const books = await table("books");
  expect(books).toMatchObject({
    estimate: 5,
    displayColumn: "title",
    referencedBy: [{ child: { name: "loans" }, onDelete: "restrict" }],
  });
  expect(books.foreignKeys[0]).toMatchObject({
    columns: ["branch", "shelf"],
    parentColumns: ["branch", "number"],
    onUpdate: "cascade",
    indexed: false,
  });
  expect(findColumn(await table("staff"), "id")).toMatchObject({
    identity: "always",
    default: { steadiness: "volatile" },
  });
});

test("says why a table cannot be changed", async () => {
  expect(whyUnchangeable(await table("books"), "delete")).toBeNull();
  expect(whyUnchangeable(await table("lent"), "update")).toMatch(/is a view/);
  expect(whyUnchangeable(await table("stamps"), "update")).toMatch(/no primary key/);
});

test("is kept until the schema or a privilege changes", async () => {
  await db.admin("create temporary table passing (id serial primary key)");
  expect(await currentCatalog(db.database)).toBe(await currentCatalog(db.database));
  await db.admin("alter table cards rename issued to since");
  expect((await table("cards")).columns.map(({ name }) => name)).toEqual(["number", "formats", "since"]);
  await db.admin("revoke update on cards from operator; grant update (since) on cards to operator");
  expect((await table("cards")).columns.map(whyUnsettable)).toEqual([
    expect.stringMatching(/UPDATE privilege/),
    expect.any(String),
    null,
  ]);
  await db.admin("alter type format add value 'braille'");
  expect(findColumn(await table("books"), "format").type.labels).toContain("braille");
});

test("waits for no table that a migration holds", async () => {
  await db.admin(`create table held (id serial primary key, n int default 1, twice int generated always as (n * 2) stored);
    create unique index on held (abs(n)) where n > 0;
    alter table held enable row level security; create policy own on held using (n > 0)`);
  const migration = new pg.Client(db.adminUrl);
  await migration.connect();
  await migration.query("begin; alter table held add note text");
  const catalog = await transaction(db.database, { mode: "read", lockTimeoutMs: 500 }, loadCatalog).finally(() =>
    migration.end(),
  );
  const held = findTable(catalog, { schema: "public", name: "held" });
  expect(held.columns).toMatchObject([{}, { default: { expression: "1" } }, { generatedFrom: ["n"] }]);
  await transaction(db.database, { mode: "read" }, (tx) => loadExpressions(tx, [held]));
  expect(findColumn(held, "twice").generated).toBe("(n * 2)");
  expect(held.expressions?.exclusiveIndexes[0]).toEqual({
    name: "held_abs_idx",
    columns: ["n"],
    parts: [{ expression: "abs(n)", operator: "=", collation: null }],
    predicate: "(n > 0)",
    nullsClash: false,
  });
});

test("follows a trigger through the functions that it calls, and tells a stamp from a rule", async () => {
  await db.admin(`create table kilns (id int primary key, heat int, seen timestamptz, made timestamptz, by_whom text);
    create table kiln_log (line text); create table kiln_sums (n int);
    create function add_up() returns void language sql begin atomic update kiln_sums set n = (select count(*) from kilns); end;
    create function note(line text) returns void language plpgsql as 'begin insert into kiln_log values (line); perform add_up(); end';
    create function tend() returns trigger language plpgsql as $$ begin
      new.seen = now(); new.made := old.made;
      if new.heat > 900 then new.heat := 900; new.by_whom := 'guard'; end if;
      perform note('tended'); return new; end $$;
    create trigger tend before update on kilns for each row execute function tend()`);
  expect((await table("kilns")).triggers).toMatchObject([
    {
      writes: ["kiln_log", "kiln_sums"],
      opaque: false,
      assigns: ["heat", "seen", "made", "by_whom"],
      stamps: ["seen"],
    },
  ]);
});
