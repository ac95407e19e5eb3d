import { expect, test } from "vitest";
import { createTestDatabase } from "../testing/database";
import { LIBRARY } from "../testing/library";
import { whyUnchangeable, whyUnsettable } from "./changeable";
import { currentCatalog } from "./load";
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
