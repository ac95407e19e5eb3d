import { expect, it } from "vitest";
import { describeTable } from "@/server/browse/describe-table";
import { createTestDatabase } from "@/server/testing/database";
import { readColumns, readSort, writeColumns } from "./grid-url-params";

it("keeps any choice of a wide table's columns in a short address", async () => {
  const names = Array.from({ length: 299 }, (_, index) => `c${index}`);
  const { caller } = await createTestDatabase(
    `CREATE TABLE wide (${names.map((name) => `${name} int`)}, "a.asc" int PRIMARY KEY)`,
  );
  const table = await describeTable(caller, { schema: "public", name: "wide" });

  expect(readColumns(table, { show: [], hide: [], all: false })).toEqual([...names.slice(0, 40), "a.asc"]);
  for (const shown of [["c7", "c200"], names, [...names, "a.asc"]]) {
    const choice = writeColumns(table, shown);
    expect(choice.show.length + choice.hide.length).toBeLessThan(3);
    expect(readColumns(table, choice)).toEqual(shown);
  }
  expect(readSort(table, ["a.asc.desc", "dropped.asc", "c1"])).toEqual([{ column: "a.asc", direction: "desc" }]);
});
