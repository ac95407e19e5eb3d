import { beforeAll, expect, test } from "vitest";
import { listEvents } from "../audit/events";
import { exportHistory } from "../audit/export/export-history";
import { changedRows } from "../audit/history/changed-rows";
import { columnSummaries } from "../audit/history/column-summaries";
import { listRuns } from "../audit/history/history";
import { runReport } from "../audit/history/run-report";
import { rowTimeline } from "../audit/history/timeline";
import type { Caller } from "../auth/caller";
import { checkList } from "../browse/check-list";
import { readChoices } from "../browse/choices";
import { describeTable } from "../browse/describe-table";
import { exportRows } from "../browse/export-rows";
import { countRows, readRows, readWholeRow } from "../browse/rows";
import { toProblem } from "../catalog/explain-failure";
import type { Filter, SetterValue, TableName, UpdateStep } from "../plan/types";
import type { Work } from "../plan/work";
import { openRequest, withdrawRequest } from "../review/author-actions";
import { listRequests } from "../review/inbox";
import { inspectRequest } from "../review/inspect";
import { viewRequest } from "../review/view";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { importing } from "../testing/importing";
import { exported, written } from "../testing/journal";
import { MASKED_SCHEMA } from "../testing/masked-schema";
import { person } from "../testing/people";
import { deleting, idsUpTo, steps, updating } from "../testing/work";
import { setRules } from "./set-rules";

/** Every masked value has this in it, and nothing else does. */
const SECRET = /quokka/i;

const named = (name: string): TableName => ({ schema: "public", name });
const only = (id: number): Filter => ({ column: "id", op: "eq", value: String(id) });

let made: TestDatabase;
let caller: Caller;

/** All that the browser would be sent: the answer, or the problem. */
async function sent(answer: Promise<unknown>): Promise<string> {
  return JSON.stringify(await answer.catch((error: unknown) => toProblem(error)));
}

const FORMATS = ["json", "csv", "xml", "sql"] as const;

/** Every way of reading a run. */
async function recordOf(run: number): Promise<string> {
  const report = await runReport(caller, run);
  const answers: unknown[] = [report];
  for (const { part } of report.parts) {
    answers.push(
      await changedRows(caller, { run, part, search: "", offset: 0, limit: 50 }),
      await columnSummaries(caller, { run, part }),
    );
  }
  return JSON.stringify(answers);
}

beforeAll(async () => {
  made = await createTestDatabase(MASKED_SCHEMA);
  caller = made.caller;
  // Run 1 is from before the column was masked.
  await runNow(caller, {
    work: updating("people", { column: "name", op: "eq", value: "quokka-19" }, "name", "quokka-early"),
    reason: "Early",
  });
  for (const [table, name] of Object.entries({ people: "name", cards: "pan", staff: "pin", safes: "pin" })) {
    await setRules(caller, { table: named(table), columns: [{ name, masked: true }] });
  }
});

test.each(["people", "visits", "badges", "cards", "cards_low", "cards_lowest", "staff", "managers", "things", "safes"])(
  "the grid of %s shows none, and cannot be searched by it",
  async (name) => {
    const table = named(name);
    const described = await describeTable(caller, table);
    const answers = [
      described,
      await readRows(caller, { table, offset: 0, limit: 50 }),
      await readWholeRow(caller, { table, at: 0 }),
      await sent(readWholeRow(caller, { table, at: ["1"] })),
    ];
    for (const { name: column } of described.columns) answers.push(await sent(readChoices(caller, { table, column })));
    await exportRows(
      caller,
      { table, format: "csv" },
      async (bytes) => void answers.push(Buffer.from(bytes).toString()),
    );
    expect(JSON.stringify(answers)).not.toMatch(SECRET);
    expect(await countRows(caller, { table, search: "quokka" }).catch(() => 0)).toBe(0);
  },
);

test.each(["roster", "roster_again", "roster_kept", "low_cards"])("the view %s is hidden", async (name) => {
  await expect(readRows(caller, { table: named(name), offset: 0, limit: 5 })).rejects.toMatchObject({
    problem: { code: "unknown-table" },
  });
});

test("the grid neither sorts, filters, lists nor suggests by it", async () => {
  const table = named("people");
  for (const column of ["name", "shout"]) {
    await expect(readRows(caller, { table, offset: 0, limit: 5, sort: [{ column }] })).rejects.toThrow("masked");
    await expect(countRows(caller, { table, filter: { column, op: "starts-with", value: "q" } })).rejects.toThrow(
      "masked",
    );
    await expect(checkList(caller, { table, column, values: ["a"] })).rejects.toThrow("masked");
  }
  const parents = { table: named("visits"), column: "person_id" };
  expect(await sent(readChoices(caller, { ...parents, search: "quokka" }))).toBe(
    await sent(readChoices(caller, { ...parents, search: "wombat" })),
  );
});

const copying = (table: string, value: SetterValue): Work => updating(table, "all-rows", "note", value);
const filtering = (table: string, where: Filter): Work => updating(table, where, "note", "x");
const stepWith = (table: string, more: Partial<UpdateStep>): Work =>
  steps({ action: "update", table, where: "all-rows", set: [{ column: "note", value: "x" }], ...more });
const Q = { op: "starts-with", value: "q" } as const;

const USES: Record<string, Work> = {
  "a copy": copying("people", { column: "name" }),
  "a copy of a column generated from it": copying("people", { column: "shout" }),
  "a copy from the parent": copying("visits", { column: "name", via: ["person_id"] }),
  "a copy from a foreign key to it": copying("badges", { column: "holder" }),
  "a copy in a partition": copying("cards_lowest", { column: "pan" }),
  "an aggregate": copying("teams", { aggregate: "max", from: "people", of: "name" }),
  "an aggregate of a formula": copying("teams", { aggregate: "sum", from: "people", of: "length(name)" }),
  "the first child's": copying("teams", { child: "first", from: "people", of: "name" }),
  "the order of children": copying("teams", { child: "first", from: "people", of: "note", orderBy: "name" }),
  "an adjustment": updating("people", "all-rows", "name", { adjust: "upper" }),
  "a filter": filtering("people", { column: "name", ...Q }),
  "a comparison with it": filtering("people", { column: "note", op: "lt", value: { column: "name" } }),
  "a filter on the parent": filtering("visits", { column: "name", via: ["person_id"], ...Q }),
  "a filter on children": filtering("teams", { related: "people", has: "any", where: { column: "name", ...Q } }),
  "a search for duplicates": filtering("people", { duplicates: ["name"], keep: "first" }),
  "the order of duplicates": filtering("people", { duplicates: ["age"], keep: "first", orderBy: "name" }),
  "an order": stepWith("people", { orderBy: [{ column: "name" }], limit: 1 }),
  "an only-when": stepWith("people", { set: [{ column: "note", value: "x", when: { column: "name", ...Q } }] }),
  "a join": stepWith("teams", { join: { from: "people p", on: "p.id = teams.id AND p.name > 'q'" } }),
  "a WITH": stepWith("teams", {
    with: "w AS (SELECT * FROM people)",
    where: { formula: "EXISTS (SELECT FROM w WHERE w::text > 'q')" },
  }),
  ...Object.fromEntries(
    [
      "name",
      "people::text",
      "to_jsonb(people)::text",
      "(people).name",
      "(people.*)::text",
      "row(people.*)::text",
      "people.to_jsonb::text",
      "(SELECT max(p.name) FROM people p)",
      "(SELECT p::text FROM people p LIMIT 1)",
      "(SELECT b FROM people p (a, b) LIMIT 1)",
      "(SELECT b FROM (SELECT * FROM people) p (a, b) LIMIT 1)",
      "(SELECT b FROM (TABLE people) p (a, b) LIMIT 1)",
      "(SELECT j::text FROM (people CROSS JOIN (SELECT 1) one) j LIMIT 1)",
      "(SELECT count(*)::text FROM people NATURAL JOIN (SELECT 'q' AS name) guess)",
      "(SELECT count(*)::text FROM people JOIN (SELECT 'q' AS name) guess USING (name))",
      "(SELECT max(who) FROM roster)",
      "(SELECT max(pan) FROM cards_lowest)",
      "(SELECT max(histogram_bounds::text) FROM pg_stats)",
      "(SELECT max(before::text) FROM setwise.journal_chunks)",
      "table_to_xml('people', true, true, '')::text",
    ].map((formula) => [`the formula ${formula}`, copying("people", { formula })]),
  ),
};

test.each(Object.entries(USES))("it cannot be used by %s", async (_, work) => {
  const problem = await preview(caller, work, {}).then(() => null, toProblem);
  expect(problem?.code).toMatch(/^(masked-column|unknown-table|.*formula.*|.*not-allowed)$/);
  expect(JSON.stringify(problem)).not.toMatch(SECRET);
});

test("diffs, history, exports and timelines withhold it, and undo still restores it", async () => {
  const works = [
    updating("people", only(1), "name", "quokka-typed"),
    updating("people", only(2), "name", { default: true }),
    updating("visits", only(3), "person_id", "4"),
    deleting("teams", only(5)),
    deleting("cards_lowest", only(1)),
  ];
  const everyone = "SELECT (SELECT string_agg(p::text, '' ORDER BY id) FROM people p), (SELECT max(pan) FROM cards)";
  const before = await made.admin(everyone);
  let deleted = 0;
  for (const work of works) {
    const seen = await preview(caller, work, { rehearse: true });
    expect(seen.changed).toBe(1);
    expect(JSON.stringify(seen.steps.map((step) => step.diffs))).not.toMatch(SECRET);
    const { id } = await runNow(caller, { work, reason: "Change" });
    if (seen.footprint.length > 2) deleted = id;
    const undo = { kind: "undo", run: id, onConflict: "stop" } as const;
    expect(JSON.stringify(await preview(caller, undo, {}))).not.toMatch(SECRET);
    const undone = await runNow(caller, { work: undo, reason: "Back" });
    expect(await recordOf(id)).not.toMatch(SECRET);
    expect(await recordOf(undone.id)).not.toMatch(SECRET);
    expect((await changedRows(caller, { run: id, part: 0, search: "quokka", offset: 0, limit: 5 })).rows).toEqual([]);
  }
  expect(await made.admin(everyone)).toEqual(before);
  expect(await recordOf(1)).not.toMatch(SECRET);
  for (const format of FORMATS) {
    expect(await sent(exported(caller, deleted, format))).not.toMatch(SECRET);
    expect(await sent(written((write) => exportHistory(caller, {}, format, write)))).not.toMatch(SECRET);
  }
  expect(await exported(caller, deleted, "json")).toContain("people");
  expect(JSON.stringify(await listRuns(caller, {}, { limit: 100 }))).not.toMatch(SECRET);
  for (const key of ["1", "5", "19"]) {
    expect(JSON.stringify(await rowTimeline(caller, { table: named("people"), key: [key] }))).not.toMatch(SECRET);
  }
  expect(await listRuns(caller, { q: "quokka" }, { limit: 5 })).toEqual([]);
  expect(JSON.stringify(await listEvents(caller, { limit: 50, offset: 0 }))).not.toMatch(SECRET);
});

test("an undo's conflicts withhold it", async () => {
  const { id } = await runNow(caller, { work: updating("people", only(6), "name", "quokka-left"), reason: "Change" });
  await made.admin("UPDATE people SET name = 'quokka-now' WHERE id = 6");
  const seen = await preview(caller, { kind: "undo", run: id, onConflict: "overwrite" }, {});
  expect(seen.conflicts).toBeGreaterThan(0);
  expect(JSON.stringify(seen)).not.toMatch(SECRET);
  const stopped = await sent(runNow(caller, { work: { kind: "undo", run: id, onConflict: "stop" }, reason: "Back" }));
  expect(stopped).toContain("conflict");
  expect(stopped).not.toMatch(SECRET);
});

test.each([
  ["a check, which quotes the whole row", updating("people", only(7), "age", "0")],
  ["NOT NULL, which does too", updating("people", only(7), "age", { formula: "nullif(age, age)" })],
  ["a missing partition", updating("cards", only(1), "id", "500")],
  ["a partition's bounds", updating("cards_lowest", only(1), "id", "500")],
  ["a trigger on another table", updating("visits", only(7), "note", "object")],
])("the error of %s withholds it", async (_, work) => {
  expect(await sent(preview(caller, work, { rehearse: true }))).not.toMatch(SECRET);
  expect(await sent(runNow(caller, { work, reason: "Fails" }))).not.toMatch(SECRET);
  const [failed] = await listRuns(caller, {}, { limit: 1 });
  expect(failed?.status).toBe("failed");
  expect(JSON.stringify(await runReport(caller, failed?.run ?? 0))).not.toMatch(SECRET);
});

test("an import neither matches on it, looks up by it, nor shows it", async () => {
  const look = (work: Work): Promise<unknown> => preview(caller, work, {});
  await expect(
    importing(caller, { table: "people", mode: "update", match: ["name"] }, "name,note\nquokka-8,x\n", look),
  ).rejects.toThrow("masked");
  await expect(
    importing(
      caller,
      { table: "visits", mode: "update", lookups: { person_id: "name" } },
      "id,person_id\n8,quokka-9\n",
      look,
    ),
  ).rejects.toThrow("masked");
  for (const [mode, csv] of [
    ["update", "id,name\n8,New\n"],
    ["delete", "id\n8\n"],
  ] as const) {
    const seen = await importing(caller, { table: "people", mode }, csv, look);
    expect(seen).toMatchObject({ changed: 1 });
    expect(JSON.stringify(seen)).not.toMatch(SECRET);
  }
});

test("a preview's count does not confirm a guess", async () => {
  const counts = async (work: Work): Promise<number> => (await preview(caller, work, {})).changed;
  const guess = (value: string): Promise<number>[] => [
    counts(updating("cards", idsUpTo(1), "pan", value)),
    importing(caller, { table: "cards", mode: "update" }, `id,pan\n1,${value}\n`, counts),
  ];
  expect(await Promise.all(guess("quokka-card"))).toEqual(await Promise.all(guess("wrong")));
});

test("a request shows the value that it sets only to its author and reviewers, while it is open", async () => {
  const [author, reviewer, other] = [
    person(made.database, "a", "operator"),
    person(made.database, "r", "reviewer"),
    person(made.database, "o", "operator"),
  ];
  const id = await openRequest(author, { work: updating("people", only(10), "name", "quokka-asked"), reason: "Asked" });
  const seenBy = async (who: Caller): Promise<string> =>
    JSON.stringify([
      await viewRequest(who, id),
      await listRequests(who, "open"),
      await listRequests(who, "closed"),
      await sent(inspectRequest(who, { id, revision: 1, offset: 0 })),
    ]);
  await made.admin("UPDATE people SET name = 'quokka-moved' WHERE id = 10");
  expect(await seenBy(other)).not.toMatch(SECRET);
  expect(new Set((await seenBy(reviewer)).match(/quokka-\w+/gi))).toEqual(new Set(["quokka-asked"]));
  await withdrawRequest(author, id);
  expect(await seenBy(reviewer)).not.toMatch(SECRET);
});
