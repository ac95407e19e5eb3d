import { describe, expect, test } from "vitest";
import { listRuns } from "../audit/history/history";
import { rowTimeline } from "../audit/history/timeline";
import { eraseRow } from "../audit/retention/erase";
import { verifyTrail } from "../audit/verify";
import { transaction } from "../db/transaction";
import type { TableName } from "../plan/types";
import type { Work } from "../plan/work";
import { NO_REVIEW } from "../policy/judge";
import { listLostPolicies, readPolicies, reassignPolicy, removePolicy, setPolicy } from "../policy/set-policy";
import { listLostRules, settleLostRule } from "../rules/lost-rules";
import { setRules } from "../rules/set-rules";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { exported } from "../testing/journal";
import { CAN_DUMP, restoredCopy } from "../testing/restore";
import { deleting, idsUpTo, updating } from "../testing/work";
import { currentCatalog, loadCatalog } from "./load";

const SETUP = `
  CREATE TABLE guests (id int PRIMARY KEY, pager text, safe text, room text, town text);
  CREATE TABLE cooks (id int PRIMARY KEY, pager text, safe text, room text, town text);
  INSERT INTO guests VALUES (1, 'beep', 'open sesame', 'attic', 'Ulm'), (2, 'buzz', 'swordfish', 'cellar', 'Pau');
  INSERT INTO cooks VALUES (7, 'ring', 'none', 'kitchen', 'Bra');`;

const named = (name: string): TableName => ({ schema: "public", name });
const swap = (table: string, a: string, b: string): string =>
  `ALTER TABLE ${table} RENAME ${a} TO x; ALTER TABLE ${table} RENAME ${b} TO ${a}; ALTER TABLE ${table} RENAME x TO ${b}`;
const SWAP_TABLES = "ALTER TABLE guests RENAME TO x; ALTER TABLE cooks RENAME TO guests; ALTER TABLE x RENAME TO cooks";
const RENAME_WHOLLY = "ALTER TABLE guests RENAME TO visitors; ALTER INDEX guests_pkey RENAME TO visitors_pkey";

const run = async ({ caller }: TestDatabase, work: Work): Promise<number> =>
  (await runNow(caller, { work, reason: "test" })).id;
const undo = (db: TestDatabase, id: number, acceptDifferences?: boolean): Promise<number> =>
  run(db, { kind: "undo", run: id, onConflict: "stop", acceptDifferences });
const code = (promise: Promise<unknown>): Promise<string> =>
  promise.then(
    () => "done",
    (error) => error.problem?.code ?? Promise.reject(error),
  );

async function masked({ database }: TestDatabase): Promise<string[]> {
  const tables = [...(await currentCatalog(database)).tables.values()];
  return tables.flatMap((table) =>
    table.columns.flatMap((column) => (column.masked ? `${table.name}.${column.name}` : [])),
  );
}

/** `look` is any reading of the catalog, `restore` a dump and restore, and the rest is SQL. */
async function live(first: TestDatabase, events: string[]): Promise<TestDatabase> {
  let db = first;
  for (const event of events) {
    if (event === "look") await currentCatalog(db.database);
    else if (event === "restore") db = await restoredCopy(db);
    else await db.admin(event);
  }
  return db;
}

/** Guest 1 is deleted, and then `safe` is masked. */
async function start(): Promise<TestDatabase> {
  const db = await createTestDatabase(SETUP);
  await run(db, deleting("guests", idsUpTo(1)));
  await setRules(db.caller, { table: named("guests"), columns: [{ name: "safe", masked: true }] });
  return db;
}

const WHOLE = { id: 1, pager: "beep", safe: "open sesame", room: "attic", town: "Ulm" };
const { pager: _, ...NO_PAGER } = WHOLE;

describe.skipIf(!CAN_DUMP)("after a restore", () => {
  const FOLLOWED: [string, string[], string, object, string[]][] = [
    ["two restores", ["restore", "look", "restore"], "guests", WHOLE, ["guests.safe"]],
    [
      "a column dropped unseen",
      ["ALTER TABLE guests DROP pager", "restore", "restore"],
      "guests",
      NO_PAGER,
      ["guests.safe"],
    ],
    [
      "renames on either side",
      [
        "ALTER TABLE guests DROP pager; ALTER TABLE guests RENAME safe TO vault",
        "look",
        "restore",
        "look",
        "ALTER TABLE guests RENAME vault TO box",
      ],
      "guests",
      { id: 1, box: "open sesame", room: "attic", town: "Ulm" },
      ["guests.box"],
    ],
    [
      "swapped columns",
      [swap("guests", "safe", "town"), "look", "restore"],
      "guests",
      { ...WHOLE, safe: "Ulm", town: "open sesame" },
      ["guests.town", "guests.safe"],
    ],
    [
      "a column dropped and added again",
      ["ALTER TABLE guests DROP safe; ALTER TABLE guests ADD safe text", "look", "restore"],
      "guests",
      { ...WHOLE, safe: null },
      ["guests.safe"],
    ],
    [
      "a table renamed unseen",
      ["ALTER TABLE guests RENAME TO visitors", "restore"],
      "visitors",
      WHOLE,
      ["visitors.safe"],
    ],
    ["tables swapped unseen", [SWAP_TABLES, "restore"], "cooks", WHOLE, ["cooks.safe", "guests.safe"]],
    [
      "a schema renamed",
      ["CREATE SCHEMA inn; ALTER TABLE guests SET SCHEMA inn", "look", "ALTER SCHEMA inn RENAME TO hotel", "restore"],
      "hotel.guests",
      WHOLE,
      ["guests.safe"],
    ],
  ];

  test.each(FOLLOWED)("the journal and a mask survive %s", async (_what, events, table, row, masks) => {
    const db = await live(await start(), events);
    expect(await masked(db)).toEqual(masks);
    expect(await listLostRules(db.caller)).toEqual([]);
    const changes = await exported(db.caller, 1, "json");
    expect([changes.includes("attic"), changes.includes("sesame")]).toEqual([true, false]);
    await undo(db, 1);
    expect(JSON.parse(String((await db.admin(`SELECT to_json(t) FROM ${table} t WHERE id = 1`))[0]))).toEqual(row);
    expect((await verifyTrail(db.caller)).intact).toBe(true);
  });

  const LOST: [string, string, string[]][] = [
    ["a renamed column", "ALTER TABLE guests RENAME safe TO vault", ["guests.vault"]],
    ["swapped columns", swap("guests", "safe", "room"), ["guests.room", "guests.safe"]],
    [
      "shifted names",
      "ALTER TABLE guests RENAME safe TO vault; ALTER TABLE guests RENAME pager TO safe",
      ["guests.safe", "guests.vault"],
    ],
    ["a table renamed with its index", RENAME_WHOLLY, ["visitors.safe"]],
  ];

  test.each(LOST)("%s that was never seen fails closed", async (_what, change, masks) => {
    const db = await live(await start(), [change, "restore", "look", "restore"]);
    expect(await masked(db)).toEqual(masks);
    expect(await listLostRules(db.caller)).toHaveLength(1);
    expect(await exported(db.caller, 1, "json")).not.toContain("sesame");
    expect(await code(undo(db, 1))).toBe(change === RENAME_WHOLLY ? "name-lost" : "differences");
    const { notices } = await preview(db.caller, deleting(masks[0]?.split(".")[0] ?? "", "all-rows"));
    expect(notices).toContainEqual(expect.objectContaining({ code: "name-lost" }));
  });

  test("a column that took the name of a dropped one is told by its type", async () => {
    const first = await live(await start(), ["ALTER TABLE guests ALTER pager TYPE varchar(9)", "look"]);
    const db = await live(first, ["ALTER TABLE guests DROP pager; ALTER TABLE guests RENAME safe TO pager", "restore"]);
    expect(await masked(db)).toEqual(["guests.pager"]);
    expect(await code(undo(db, 1))).toBe("differences");
  });

  test("a mask also covers a new table that may be its own, put aside for another", async () => {
    const replace = "CREATE TABLE guests (LIKE visitors INCLUDING ALL)";
    const db = await live(await start(), [RENAME_WHOLLY, replace, "restore"]);
    expect(await masked(db)).toEqual(["guests.safe", "visitors.safe"]);
    await settleLostRule(db.caller, { rule: { schema: "public", table: "guests", column: null }, to: null });
    expect(await masked(db)).toEqual(["guests.safe"]);
  });

  test("an undo goes ahead once a lost column has its old name back, or without it when told to", async () => {
    const db = await live(await start(), ["ALTER TABLE guests RENAME town TO city", "restore"]);
    await expect(undo(db, 1)).rejects.toThrow("whether guests.town was dropped or is now city");
    await expect(exported(db.caller, 1, "sql")).rejects.toThrow("No SQL can be written");
    const other = await restoredCopy(db);
    await undo(other, 1, true);
    expect(await other.admin("SELECT room, city FROM guests WHERE id = 1")).toEqual([["attic", null]]);
    await db.admin("ALTER TABLE guests RENAME city TO town");
    await undo(db, 1);
    expect(await db.admin("SELECT room, town FROM guests WHERE id = 1")).toEqual([["attic", "Ulm"]]);
  });

  test("an admin says where lost rules belong, a table first and then its columns", async () => {
    const first = await createTestDatabase(SETUP);
    const columns = [
      { name: "safe", masked: true },
      { name: "pager", unaudited: true },
    ];
    await setRules(first.caller, { table: named("guests"), columns });
    const changes =
      "ALTER TABLE visitors RENAME safe TO vault; ALTER TABLE visitors DROP pager; CREATE TABLE maids (id int PRIMARY KEY, name text)";
    const db = await live(first, [RENAME_WHOLLY, changes, "restore"]);
    const table = named("visitors");
    const rule = { schema: "public", table: "guests" };
    expect(await masked(db)).toEqual(["maids.name", "visitors.vault", "visitors.room", "visitors.town"]);
    expect(await code(run(db, deleting("visitors", "all-rows")))).not.toBe("done");

    await settleLostRule(db.caller, { rule: { ...rule, column: null }, to: { table, column: null } });
    expect((await listLostRules(db.caller)).map(({ column }) => column)).toEqual(["safe", "pager"]);
    expect(await code(setRules(db.caller, { table }))).toBe("name-lost");
    await settleLostRule(db.caller, { rule: { ...rule, column: "safe" }, to: { table, column: "vault" } });
    await settleLostRule(db.caller, { rule: { ...rule, column: "pager" }, to: null });
    expect(await code(settleLostRule(db.caller, { rule: { ...rule, column: "pager" }, to: null }))).toBe("rules-moved");
    expect(await masked(await restoredCopy(db))).toEqual(["visitors.vault"]);
    expect(await code(run(db, deleting("visitors", "all-rows")))).toBe("done");
  });

  test("a lost policy holds for every table that may be its own, until an admin settles it", async () => {
    const first = await createTestDatabase(SETUP);
    await setPolicy(first.caller, { table: named("guests"), terms: { ...NO_REVIEW, always: true } });
    const db = await live(first, [
      RENAME_WHOLLY,
      "CREATE TABLE maids AS TABLE cooks; ALTER TABLE maids ADD PRIMARY KEY (id)",
      "restore",
    ]);
    const outcomes = async (on: TestDatabase): Promise<string[]> => {
      const all: string[] = [];
      for (const table of ["visitors", "maids", "cooks"])
        all.push(await code(run(on, updating(table, "all-rows", "room", { formula: "room || '!'" }))));
      return all;
    };
    expect(await outcomes(db)).toEqual(["name-lost", "name-lost", "done"]);
    const [lost] = await listLostPolicies(db.caller);
    expect(lost).toMatchObject({ table: named("guests"), candidates: [named("maids"), named("visitors")] });
    const other = await restoredCopy(db);
    await removePolicy(other.caller, lost?.id ?? 0);
    expect(await outcomes(other)).toEqual(["done", "done", "done"]);
    await reassignPolicy(db.caller, lost?.id ?? 0, named("visitors"));
    expect(await outcomes(db)).toEqual(["review-required", "done", "done"]);
    expect((await readPolicies(db.caller)).tables).toMatchObject([{ table: named("visitors") }]);
  });

  test("the numbers in a restored rule are not believed, even where they fit another table", async () => {
    const first = await createTestDatabase(SETUP);
    await first.admin(`INSERT INTO setwise.table_rules (schema, "table", table_oid, columns)
      VALUES ('public', 'guests', 0, '[{"name": "safe", "number": 3, "masked": true}]')`);
    const db = await restoredCopy(first);
    // As a restore would leave it: the row is older than its table's key.
    await db.admin("UPDATE setwise.table_rules SET table_oid = 'cooks'::regclass::oid");
    await db.admin(
      `ALTER TABLE setwise.table_rules DROP CONSTRAINT table_rules_schema_table_pk, ADD PRIMARY KEY (schema, "table")`,
    );
    expect(await masked(db)).toEqual(["guests.safe"]);
  });

  test("history, timelines and erasure find a table's runs under its earlier names, and no other's", async () => {
    const first = await createTestDatabase(`${SETUP} UPDATE cooks SET id = 1`);
    await run(first, updating("guests", "all-rows", "town", "Rye"));
    await run(first, updating("cooks", "all-rows", "town", "Hel"));
    const db = await live(first, [SWAP_TABLES, "look", "restore", "look", "ALTER TABLE cooks RENAME TO visitors"]);
    await run(db, updating("visitors", "all-rows", "town", "Spa"));
    const row = { table: named("visitors"), key: ["1"] };
    expect((await listRuns(db.caller, { table: "visitors" }, { limit: 9 })).map((each) => each.run)).toContain(1);
    expect((await rowTimeline(db.caller, row)).entries.map((entry) => entry.fields[0]?.after)).toEqual(["Spa", "Rye"]);
    expect((await eraseRow(db.caller, { ...row, reason: "asked to" })).runs).toEqual([1, 3]);
    await setRules(db.caller, { table: named("visitors"), access: "hidden" });
    expect(await listRuns(db.caller, {}, { limit: 9 })).not.toContainEqual(expect.objectContaining({ run: 1 }));
  });
});

test("a rename is recorded by readers that hold every connection of the pool", async () => {
  const db = await start();
  await db.admin("ALTER TABLE guests RENAME safe TO vault");
  const readers = Array.from({ length: 25 }, () =>
    transaction(db.database, { mode: "read", rollBack: true }, loadCatalog),
  );
  expect(new Set((await Promise.all(readers)).map(({ epoch }) => epoch)).size).toBe(1);
  expect(
    await db.admin("SELECT json_array_length(changes), changes #>> '{0,0,columns,0,now}' FROM setwise.names"),
  ).toEqual([["1", "vault"]]);
});

test("a table that is rebuilt in another order keeps its journal and its mask", async () => {
  const db = await live(await start(), [
    "CREATE TABLE fresh AS SELECT town, safe, room, pager, id FROM guests; ALTER TABLE fresh ADD PRIMARY KEY (id)",
    "look",
    "DROP TABLE guests; ALTER TABLE fresh RENAME TO guests",
  ]);
  expect(await masked(db)).toEqual(["guests.safe"]);
  await undo(db, 1);
  expect(await db.admin("SELECT * FROM guests WHERE id = 1")).toEqual([["Ulm", "open sesame", "attic", "beep", "1"]]);
});

test("a dropped column's old values stay masked when the table's rules are saved again", async () => {
  const db = await live(await start(), [
    "ALTER TABLE guests RENAME safe TO vault",
    "look",
    "ALTER TABLE guests DROP vault",
  ]);
  await setRules(db.caller, { table: named("guests"), deletable: false });
  expect([await masked(db), await listLostRules(db.caller)]).toEqual([[], []]);
  expect(await exported(db.caller, 1, "json")).not.toContain("sesame");
});
