import { beforeAll, describe, expect, it } from "vitest";
import type { Filter } from "../plan/types";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { countRows, readRows, readWholeRow } from "./rows";
import type { RowsPage } from "./types";

let db: TestDatabase;
const table = (name: string): { schema: string; name: string } => ({ schema: "public", name });
const read = (name: string, request: object = {}): Promise<RowsPage> =>
  readRows(db.caller, { table: table(name), offset: 0, limit: 10, ...request });
const keys = (page: RowsPage): string[] => page.rows.map((row) => row.key?.join() ?? "");

beforeAll(async () => {
  db = await createTestDatabase(`
    CREATE TYPE state AS ENUM ('new', 'sent');
    CREATE TABLE makers (id int PRIMARY KEY, name text);
    CREATE TABLE parts (
      id bigint PRIMARY KEY, name text, maker_id int REFERENCES makers, size smallint, state state, doc json,
      at timestamptz, "__proto__" text);
    INSERT INTO makers VALUES (1, 'Acme'), (2, 'Zenith');
    INSERT INTO parts SELECT n, 'part', 1, n % 3, 'new', NULL, NULL, 'p' FROM generate_series(1, 25) n;
    INSERT INTO parts VALUES
      (9007199254740993, '100%_sure', 2, NULL, 'sent', '{"b": 1,  "b": 2}', '2026-01-01 10:00:00.123456+00', '');
    CREATE TABLE blobs (code text PRIMARY KEY, body text, doc jsonb, bytes bytea, faces text);
    INSERT INTO blobs
    SELECT repeat('k', 300), body, jsonb_build_object('body', body), convert_to(body, 'utf8'), repeat('😀', 120)
    FROM (SELECT string_agg(md5(n::text), '') AS body FROM generate_series(1, 32768) n) made;
    CREATE VIEW sizes AS SELECT DISTINCT size FROM parts;
    CREATE VIEW endless AS SELECT pg_sleep(60)::text AS nothing;
    CREATE TABLE partly (id int PRIMARY KEY, open text, closed text);
    INSERT INTO partly VALUES (1, 'a', 'b');
    REVOKE ALL ON partly FROM operator;
    GRANT SELECT (id, open) ON partly TO operator;
    ANALYZE`);
});

describe("a page of rows", () => {
  it("breaks ties by the key, so that paging shows each row once", async () => {
    const sort = [{ column: "size", direction: "desc" }];
    const pages = await Promise.all(
      [0, 10, 20].map((offset) => read("parts", { sort, offset, filter: { column: "id", op: "gt", value: "0" } })),
    );
    const expected = await db.admin("SELECT id FROM parts ORDER BY size DESC, id");
    expect(pages.flatMap(keys)).toEqual(expected.flat());
    expect(pages.map((page) => [page.more, page.total.exact])).toEqual([
      [true, false],
      [true, false],
      [false, true],
    ]);
    expect(pages[2]?.total.rows).toBe(26);
    expect((await read("parts")).total).toEqual({ rows: 26, exact: true });
    expect(
      await countRows(db.caller, { table: table("parts"), filter: { column: "size", op: "ne", value: "0" } }),
    ).toBe(18);
  });

  it("keeps each value's text, shows times in the page's zone, and names parents", async () => {
    const page = await read("parts", { sort: [{ column: "doc" }], limit: 1, timeZone: "Asia/Kolkata" });
    expect(page.rows[0]?.cells).toEqual([
      "9007199254740993",
      "100%_sure",
      "2",
      null,
      "sent",
      '{"b": 1,  "b": 2}',
      "2026-01-01 15:30:00.123456+05:30",
      "",
    ]);
    expect(page.columns[2]).toMatchObject({ labels: { 2: "Zenith" }, parent: { name: "makers", column: "id" } });
  });

  it.each([
    ["0%_S", ["9007199254740993"]],
    ["zeni", ["9007199254740993"]],
    ["SENT", ["9007199254740993"]],
    ["9007199254740993", ["9007199254740993"]],
    ["17", ["17"]],
    ["99999999999999999999999", []],
    ["' OR true --", []],
  ])("searches for %s, and gives a filter that selects the same rows", async (search, expected) => {
    const page = await read("parts", { search });
    expect(keys(page)).toEqual(expected);
    expect(keys(await read("parts", { filter: page.searched }))).toEqual(expected);
  });

  it("clips cells of a megabyte but never a key, and the row has them whole", async () => {
    const page = await read("blobs");
    const [row] = page.rows;
    expect(JSON.stringify(page).length).toBeLessThan(2000);
    expect(row).toMatchObject({ key: ["k".repeat(300)], clipped: [0, 1, 2, 3] });
    expect(row?.cells[4]).toBe("😀".repeat(120));
    const whole = await readWholeRow(db.caller, { table: table("blobs"), at: row?.key });
    const [stored] = await db.admin("SELECT * FROM blobs");
    expect(whole.clipped).toEqual([]);
    expect(whole.cells.map((cell, index) => cell === stored?.[index])).toEqual([true, true, true, true, true]);
  });

  it("reads a view, whose rows are found by their place", async () => {
    const request = { table: table("sizes"), sort: [{ column: "size" }] };
    expect((await read("sizes", request)).rows.map((row) => [row.key, ...row.cells])).toEqual([
      [null, "0"],
      [null, "1"],
      [null, "2"],
      [null, null],
    ]);
    expect((await readWholeRow(db.caller, { ...request, at: 2 })).cells).toEqual(["2"]);
    await expect(readWholeRow(db.caller, { ...request, at: 4 })).rejects.toThrow("no longer there");
  });

  it("shows the columns that the role may read, where it may not read all", async () => {
    const page = await read("partly");
    expect(page.rows[0]?.cells).toEqual(["1", "a", null]);
    expect(page.columns[2]?.withheld).toBe("masked");
  });

  it("stops in the database when nobody waits for it", async () => {
    const controller = new AbortController();
    const reading = readRows(db.caller, { table: table("endless"), offset: 0, limit: 1 }, controller.signal);
    const sleeping = (): Promise<unknown> =>
      db.admin("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()");
    await expect.poll(sleeping, { timeout: 10_000 }).toEqual([["1"]]);
    controller.abort();
    await expect(reading).rejects.toMatchObject({ problem: { code: "cancelled" } });
    expect(await sleeping()).toEqual([["0"]]);
  });
});

describe("a grid's filter", () => {
  it("is refused at the field that is at fault, and never taken for every row", async () => {
    const filter = { all: [{ column: "size", op: "eq", value: "big" }] };
    await expect(read("parts", { filter, search: "part" })).rejects.toMatchObject({
      problem: { path: ["all", 0, "value"] },
    });
    await expect(read("parts", { filter: { all: [] } })).rejects.toHaveProperty("problem");
    await expect(read("parts", { filtre: filter })).rejects.toThrow("filtre");
  });

  it("holds a formula only for those who may write one", async () => {
    const filter: Filter = { not: { formula: "id > 2" } };
    expect(keys(await read("parts", { filter }))).toEqual(["1", "2"]);
    for (const limits of [{ formulas: false }, { recipes: [1] }]) {
      const caller = { ...db.caller, actor: { ...db.caller.actor, ...limits } };
      const request = { table: table("parts"), filter };
      await expect(readRows(caller, { ...request, offset: 0, limit: 1 })).rejects.toThrow("may not write formulas");
      await expect(countRows(caller, request)).rejects.toThrow("may not write formulas");
      await expect(readWholeRow(caller, { ...request, at: 0 })).rejects.toThrow("may not write formulas");
    }
  });
});
