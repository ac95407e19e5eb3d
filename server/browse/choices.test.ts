import { beforeAll, describe, expect, it } from "vitest";
import { transaction } from "../db/transaction";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { checkList } from "./check-list";
import { readChoices } from "./choices";
import { describeTable } from "./describe-table";
import { invalidValues } from "./invalid-values";
import type { Choice, ListCheck } from "./types";

let db: TestDatabase;
const table = { schema: "public", name: "parcels" };
const choices = async (column: string, request: object = {}): Promise<Choice[]> =>
  (await readChoices(db.caller, { table, column, ...request })).choices;
const check = (column: string, values: string[], request: object = {}): Promise<ListCheck> =>
  checkList(db.caller, { table, column, values, ...request });

beforeAll(async () => {
  db = await createTestDatabase(`
    CREATE TABLE depots (id int PRIMARY KEY, name text);
    INSERT INTO depots SELECT n, 'Depot ' || 5000 - n FROM generate_series(1, 2000) n;
    CREATE TABLE parcels (id int PRIMARY KEY, depot_id int, carrier text, tags text[], note text);
    INSERT INTO parcels
    SELECT n, 1, CASE WHEN n % 10 = 0 THEN 'Air ' ELSE 'Road' END, ARRAY['fragile', NULL], CASE n WHEN 1 THEN repeat('x', 5000) END
    FROM generate_series(1, 40000) n;
    ALTER TABLE parcels ADD FOREIGN KEY (depot_id) REFERENCES depots;
    ANALYZE`);
});

describe("choices", () => {
  it("are a column's commonest values, exactly as stored", async () => {
    expect(await choices("carrier")).toEqual([{ value: "Road" }, { value: "Air " }]);
    expect(await choices("carrier", { search: "aI" })).toEqual([{ value: "Air " }]);
    expect(await choices("carrier", { search: "%" })).toEqual([]);
    expect(await choices("tags")).toEqual([{ value: "fragile" }]);
    expect(await choices("note")).toEqual([]);
  });

  it("are a foreign key's parents, found by name or key, the exact key first", async () => {
    expect(await choices("depot_id", { search: "pot 3001" })).toEqual([{ value: "1999", label: "Depot 3001" }]);
    expect((await choices("depot_id", { search: "7" }))[0]).toEqual({ value: "7", label: "Depot 4993" });
    expect(await choices("depot_id", { only: ["x", "2", "9999"] })).toEqual([{ value: "2", label: "Depot 4998" }]);
    expect(await readChoices(db.caller, { table, column: "depot_id" })).toMatchObject({ more: true });
  });
});

describe("a pasted list", () => {
  it("is told apart into values found, unmatched and unreadable", async () => {
    expect(await check("id", ["id", "007", "40001", "99999999999", " 5"])).toEqual({ invalid: [0, 3], unmatched: [2] });
    expect(await check("carrier", ["road", "Air", "Air ", "NULL"])).toEqual({ invalid: [], unmatched: [0, 1, 3] });
    expect(await check("carrier", ["road"], { ignoreCase: true })).toEqual({ invalid: [], unmatched: [] });
    expect(await check("tags", ["heavy", "fragile"], { elements: true })).toEqual({ invalid: [], unmatched: [0] });
  });

  it("may hold 200,000 values and no more", async () => {
    const values = Array.from({ length: 200_000 }, (_, index) => String(index + 1));
    const { unmatched } = await check("id", values);
    expect([unmatched?.length, unmatched?.[0]]).toEqual([160_000, 40_000]);
    await expect(check("id", [...values, "0"])).rejects.toThrow("at most 200,000");
  });

  it("has its unreadable values found on a server that cannot be asked for them", async () => {
    const [id] = (await describeTable(db.caller, table)).columns;
    if (!id) throw new Error("The table has no columns.");
    const values = Array.from({ length: 100 }, (_, index) => (index % 37 === 0 ? "x" : "1"));
    await transaction(db.database, { mode: "read" }, async (tx) => {
      expect(await invalidValues(tx, 140000, values, id.type)).toMatchObject({
        positions: [0, 37, 74],
        complete: true,
      });
      expect(await invalidValues(tx, 140000, values.fill("x"), id.type)).toMatchObject({ complete: false });
    });
  });
});
