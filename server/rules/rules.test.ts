import { expect, test } from "vitest";
import { listEvents } from "../audit/events";
import { listTables } from "../browse/describe-table";
import { toProblem } from "../catalog/explain-failure";
import type { RulesInput } from "../inputs/rules";
import type { TableName } from "../plan/types";
import type { Work } from "../plan/work";
import { openRequest } from "../review/author-actions";
import { inboxCount, listRequests } from "../review/inbox";
import { viewRequest } from "../review/view";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { createTestDatabase } from "../testing/database";
import { importing } from "../testing/importing";
import { person } from "../testing/people";
import { deleting, idsUpTo, steps, updating } from "../testing/work";
import { listRules, readRules } from "./read-rules";
import { setRules } from "./set-rules";

const SETUP = `
  CREATE TABLE owners (id int PRIMARY KEY, name text, note text);
  CREATE TABLE ledgers (id int PRIMARY KEY, owner_id int REFERENCES owners ON DELETE CASCADE ON UPDATE CASCADE, note text);
  CREATE TABLE pets (id int PRIMARY KEY, owner_id int REFERENCES owners ON DELETE SET NULL, note text);
  CREATE TABLE loans (id int PRIMARY KEY, owner_id int REFERENCES owners);
  CREATE TABLE words (word text, folded text GENERATED ALWAYS AS (lower(word)) STORED PRIMARY KEY);
  INSERT INTO owners SELECT n, 'Owner ' || n FROM generate_series(1, 4) n;
  INSERT INTO ledgers VALUES (1, 1); INSERT INTO pets VALUES (1, 2); INSERT INTO loans VALUES (1, 3);`;

const named = (name: string): TableName => ({ schema: "public", name });
const owner = (id: number): { column: string; op: "eq"; value: string } => ({
  column: "id",
  op: "eq",
  value: String(id),
});
const DEPENDENTS = steps({ action: "delete", table: "owners", where: owner(3), dependents: "delete" });
const LOCKED = { columns: [{ name: "owner_id", locked: true }] };

const FORBIDDEN: [string, string, Omit<RulesInput, "table">, Work, RegExp][] = [
  [
    "a change to a read-only table",
    "pets",
    { access: "read-only" },
    updating("pets", "all-rows", "note", "x"),
    /read-only/,
  ],
  ["a cascade to a read-only table", "ledgers", { access: "read-only" }, deleting("owners", owner(1)), /read-only/],
  [
    "a key that a read-only table follows",
    "ledgers",
    { access: "read-only" },
    updating("owners", owner(1), "id", "9"),
    /read-only/,
  ],
  ["SET NULL in a read-only table", "pets", { access: "read-only" }, deleting("owners", owner(2)), /read-only/],
  ["a delete that is switched off", "pets", { deletable: false }, deleting("pets", "all-rows"), /switched off deletes/],
  ["such a delete by cascade", "ledgers", { deletable: false }, deleting("owners", owner(1)), /switched off deletes/],
  ["such a delete of dependents", "loans", { deletable: false }, DEPENDENTS, /switched off deletes/],
  ["setting a locked column", "pets", LOCKED, updating("pets", "all-rows", "owner_id", "1"), /locked/],
  ["SET NULL on a locked column", "pets", LOCKED, deleting("owners", owner(2)), /locked/],
  ["a key that a locked column follows", "ledgers", LOCKED, updating("owners", owner(1), "id", "9"), /locked/],
  ["a change to a hidden table", "pets", { access: "hidden" }, deleting("pets", "all-rows"), /no table/],
  ["a cascade to a hidden table", "ledgers", { access: "hidden" }, deleting("owners", owner(1)), /hidden/],
  [
    "a filter on hidden children",
    "pets",
    { access: "hidden" },
    updating("owners", { related: "pets", has: "any" }, "note", "x"),
    /no table/i,
  ],
  [
    "an aggregate of hidden children",
    "pets",
    { access: "hidden" },
    updating("owners", "all-rows", "note", { aggregate: "count", from: "pets" }),
    /no table/i,
  ],
  [
    "a hidden parent's column",
    "owners",
    { access: "hidden" },
    updating("pets", "all-rows", "note", { column: "name", via: ["owner_id"] }),
    /no table|no foreign key|hidden/,
  ],
  [
    "a formula that reads a hidden table",
    "pets",
    { access: "hidden" },
    updating("owners", { formula: "id IN (SELECT owner_id FROM pets)" }, "note", "x"),
    /no table/,
  ],
];

test("rules hold for steps, cascades, related filters and formulas, in the preview and the run", async () => {
  const { caller, admin } = await createTestDatabase(SETUP);
  const all =
    "SELECT o::text FROM owners o UNION SELECT l::text FROM ledgers l UNION SELECT p::text FROM pets p ORDER BY 1";
  const before = await admin(all);
  for (const [what, table, rules, work, words] of FORBIDDEN) {
    await setRules(caller, { table: named(table), ...rules });
    const seen = await preview(caller, work, {}).then(
      ({ notices }) => notices.filter(({ level }) => level === "blocker"),
      (error) => [toProblem(error)],
    );
    expect.soft(JSON.stringify(seen), what).toMatch(words);
    for (const batching of [undefined, { size: 1 }]) {
      await expect.soft(runNow(caller, { work, reason: what, options: { batching } }), what).rejects.toThrow(words);
    }
    await setRules(caller, { table: named(table) });
  }
  expect(await admin(all)).toEqual(before);

  await setRules(caller, { table: named("ledgers"), access: "hidden" });
  const untouched = deleting("owners", owner(4));
  for (const work of [untouched, deleting("owners", owner(1))]) {
    expect(JSON.stringify(await preview(caller, work, {}).catch(toProblem))).not.toContain("ledgers");
  }
  expect((await runNow(caller, { work: untouched, reason: "It has no ledger" })).changed).toBe(1);
});

test("rules hold for imports, and for the undo of an earlier run", async () => {
  const { caller } = await createTestDatabase(SETUP);
  const run = (work: Work): ReturnType<typeof runNow> => runNow(caller, { work, reason: "test" });
  const { id } = await run(updating("pets", "all-rows", "owner_id", "1"));
  const undo = { kind: "undo", run: id, onConflict: "stop" } as const;
  await setRules(caller, { table: named("pets"), ...LOCKED, deletable: false });
  await expect(run(undo)).rejects.toThrow("locked");
  await expect(importing(caller, { table: "pets", mode: "update" }, "id,owner_id\n1,3\n", run)).rejects.toThrow(
    "locked",
  );
  await expect(importing(caller, { table: "pets", mode: "sync", where: "all-rows" }, "id\n2\n", run)).rejects.toThrow(
    "switched off deletes",
  );
  await setRules(caller, { table: named("pets"), access: "read-only" });
  await expect(run(undo)).rejects.toThrow("read-only");
  await expect(importing(caller, { table: "pets", mode: "insert" }, "id\n2\n", run)).rejects.toThrow("read-only");
});

test("a hidden table is listed only in the settings, and takes its requests with it", async () => {
  const { caller, database } = await createTestDatabase(SETUP);
  const [author, reviewer] = [person(database, "author", "operator"), person(database, "reviewer", "reviewer")];
  const id = await openRequest(author, { work: updating("pets", idsUpTo(1), "note", "x"), reason: "test" });
  await setRules(caller, { table: named("pets"), access: "hidden" });
  expect((await listTables(caller)).map(({ name }) => name)).not.toContain("pets");
  expect(await listRules(caller)).toContainEqual(expect.objectContaining({ name: "pets", access: "hidden" }));
  await expect(listRules(reviewer)).rejects.toThrow("admin");
  await expect(viewRequest(reviewer, id)).rejects.toThrow("There is no request");
  expect([await inboxCount(reviewer), (await listRequests(reviewer, "open")).requests]).toEqual([0, []]);
  expect(JSON.stringify(await listEvents(reviewer, { limit: 9, offset: 0 }))).not.toContain("pets");
});

test("rules are checked, follow renames, and are not overwritten unawares", async () => {
  const { caller, admin } = await createTestDatabase(SETUP);
  const table = named("owners");
  await expect(setRules(caller, { table, columns: [{ name: "id", masked: true }] })).rejects.toThrow("part of the key");
  await expect(setRules(caller, { table, columns: [{ name: "id", unaudited: true }] })).rejects.toThrow(
    "part of the key",
  );
  await expect(setRules(caller, { table: named("words"), columns: [{ name: "word", masked: true }] })).rejects.toThrow(
    "folded is part of the key",
  );
  await expect(setRules(caller, { table, columns: [{ name: "name", format: "euros" }] })).rejects.toThrow(
    "does not suit",
  );
  await expect(
    setRules(caller, { table, displayColumn: "name", columns: [{ name: "name", masked: true }] }),
  ).rejects.toThrow("display column");

  const { version } = await readRules(caller, table);
  const labels = [{ value: "__proto__", label: "Odd" }];
  const twice = [{ name: "note", labels: [...labels, ...labels] }];
  await expect(setRules(caller, { table, columns: twice })).rejects.toThrow('"__proto__" has two labels');
  await setRules(caller, {
    table,
    version,
    displayColumn: "note",
    columns: [
      { name: "name", masked: true },
      { name: "note", labels },
    ],
  });
  await expect(setRules(caller, { table, version })).rejects.toThrow("have changed since");

  await admin("ALTER TABLE owners RENAME TO keepers; ALTER TABLE keepers RENAME name TO called");
  const { choices } = await readRules(caller, named("keepers"));
  expect(choices).toMatchObject({
    displayColumn: "note",
    columns: [{ name: "id" }, { name: "called", masked: true }, { name: "note", labels }],
  });
  await setRules(caller, { table: named("keepers") });
  expect((await listRules(caller)).filter(({ masked }) => masked > 0)).toEqual([]);
});
