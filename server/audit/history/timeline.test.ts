import { expect, it } from "vitest";
import type { Caller } from "../../auth/caller";
import type { Filter, Setter, Step } from "../../plan/types";
import { runNow } from "../../runs/execute/run-now";
import { createTestDatabase } from "../../testing/database";
import { runSteps } from "../../testing/journal";
import { rowTimeline } from "./timeline";

const table = { schema: "public", name: "stock" };

function update(caller: Caller, where: Filter, ...set: Setter[]): Promise<number> {
  return runSteps(caller, [{ action: "update", table: "stock", where, set }]);
}

async function story(caller: Caller, ...key: string[]): Promise<string[]> {
  const { entries } = await rowTimeline(caller, { table, key });
  return entries.map(({ run, action, fields }) => {
    const changes =
      action === "update" ? fields.map(({ column, before, after }) => `${column.name} ${before}>${after}`) : [action];
    return `${run?.run}: ${changes.join(", ")}`;
  });
}

it("finds a row by a composite key in any chunk, through a new key, a delete and its undo", async () => {
  const { caller, admin } = await createTestDatabase(`
    CREATE TABLE stock (bin text, item integer, qty integer, PRIMARY KEY (bin, item));
    INSERT INTO stock SELECT bin, i, i FROM unnest(ARRAY['a', 'B', 'c "q"']) bin, generate_series(1, 3000) i`);
  await update(caller, "all-rows", { column: "qty", value: { formula: "qty + 1" } });
  await update(
    caller,
    { formula: "bin = 'B' AND item = 999" },
    { column: "bin", value: "z" },
    { column: "qty", value: "0" },
  );
  const removal = await runSteps(caller, [
    { action: "delete", table: "stock", where: { column: "bin", op: "eq", value: "z" } },
  ]);
  await runNow(caller, { work: { kind: "undo", run: removal, onConflict: "stop" }, reason: "test" });

  expect(await story(caller, "z", "999")).toEqual([
    "4: insert",
    "3: delete",
    "2: bin B>z, qty 1000>0",
    "1: qty 999>1000",
  ]);
  expect((await rowTimeline(caller, { table, key: ["B", "999"] })).entries[0]?.newKey).toEqual(["z", "999"]);
  for (const bin of ["a", "B", 'c "q"']) {
    for (const item of [1, 1096, 1097, 3000])
      expect(await story(caller, bin, `0${item}`)).toEqual([`1: qty ${item}>${item + 1}`]);
  }
  expect(await story(caller, "a", "3001")).toEqual([]);
  await expect(story(caller, "a", "x")).rejects.toThrow(/no value for the key of stock/);
  await expect(story(caller, "a")).rejects.toThrow(/one value for each of: bin, item/);

  await admin("ALTER TABLE stock RENAME qty TO count; ALTER TABLE stock ALTER item TYPE bigint");
  expect(await story(caller, "a", "5")).toEqual(["1: count 5>6"]);
  expect(await story(caller, "a", "99999999999")).toEqual([]);
});

it("keeps to one row where keys were shifted, and pages through a long past", async () => {
  const { caller } = await createTestDatabase(`
    CREATE TABLE stock (id integer PRIMARY KEY DEFERRABLE, qty integer);
    INSERT INTO stock VALUES (1, 100), (2, 200)`);
  const bump = {
    action: "update" as const,
    table: "stock",
    where: "all-rows" as const,
    set: [{ column: "qty", value: { formula: "qty + 1" } }],
  };
  await runSteps(caller, Array(33).fill(bump));
  await update(caller, "all-rows", { column: "id", value: { formula: "id + 1" } });
  const first = await rowTimeline(caller, { table, key: ["2"] });
  const second = await rowTimeline(caller, { table, key: ["2"], from: first.older ?? undefined });
  expect(second.older).toBeNull();
  const olds = [...first.entries, ...second.entries].map(({ fields }) => fields[0]?.before);
  expect(olds).toEqual(["1", ...Array.from({ length: 33 }, (_, index) => String(132 - index))]);
});

it("pages without a gap from the latest entries of a long trail into the older ones", async () => {
  const { caller, admin } = await createTestDatabase(`
    CREATE TABLE stock (id integer PRIMARY KEY, qty integer);
    INSERT INTO stock VALUES (1, 0), (2, 0)`);
  const bump = (id: string): Step => ({
    action: "update",
    table: "stock",
    where: { column: "id", op: "eq", value: id },
    set: [{ column: "qty", value: { formula: "qty + 1" } }],
  });
  await runSteps(caller, [bump("1"), bump("2")]);
  await admin(`
    INSERT INTO setwise.trail (entry, at, kind, summary, hash)
    SELECT max(entry) + 5000, now(), 'much-later', '', '' FROM setwise.trail`);
  await runSteps(caller, [...Array(31).fill(bump("1")), bump("2")]);

  const first = await rowTimeline(caller, { table, key: ["1"] });
  const second = await rowTimeline(caller, { table, key: ["1"], from: first.older ?? undefined });
  const news = [...first.entries, ...second.entries].map(({ fields }) => fields[0]?.after);
  expect(news).toEqual(Array.from({ length: 32 }, (_, index) => String(32 - index)));
  expect(await story(caller, "2")).toEqual(["2: qty 1>2", "1: qty 0>1"]);
});
