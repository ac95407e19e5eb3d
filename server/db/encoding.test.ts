import { describe, expect, test } from "vitest";
import { listEvents } from "../audit/events";
import { listRuns } from "../audit/history/history";
import { verifyTrail } from "../audit/verify";
import { checkList } from "../browse/check-list";
import { readChoices } from "../browse/choices";
import { readRows } from "../browse/rows";
import { listOwnFunctions } from "../formulas/own-functions";
import { appendEvent } from "../journal/chain";
import { findRun } from "../journal/find-run";
import { openRequest } from "../review/author-actions";
import { commentOnRequest } from "../review/decide";
import { setRules } from "../rules/set-rules";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { submitRun } from "../runs/submit";
import { createTestDatabase } from "../testing/database";
import { importing } from "../testing/importing";
import { person } from "../testing/people";
import { idsUpTo, updating } from "../testing/work";
import { encodingOf, unspell } from "./encoding";
import { reviewEntries } from "./schema/review";
import { transaction } from "./transaction";

const TOWNS = `
  CREATE TABLE towns (id int PRIMARY KEY, name text, größe int);
  INSERT INTO towns VALUES (1, 'Köln', 1), (2, concat('a', repeat('ö', 400)), 2)`;
const TABLE = { schema: "public", name: "towns" };
const WORDS = "Ann’s fix – срочно 🙂, and a plain [U~2019]";

describe.each(["LATIN1", "WIN1252", "SQL_ASCII"])("in a %s database", async (encoding) => {
  const { caller, database, admin } = await createTestDatabase(TOWNS, encoding);
  const author = person(database, "Łucja", "operator");

  test("reasons, names, sentences, comments and events come back as they were written", async () => {
    const work = updating("towns", idsUpTo(1), "name", "ü".repeat(300));
    const { id } = await submitRun(author, { work, reason: WORDS });
    expect(await findRun(database, id)).toMatchObject({
      reason: WORDS,
      actorName: "Łucja",
      summary: expect.stringContaining("ü…"),
      work,
    });
    await commentOnRequest(author, await openRequest(author, { work, reason: WORDS }), WORDS);
    expect(await database.orm.select({ body: reviewEntries.body }).from(reviewEntries)).toEqual([{ body: WORDS }]);

    const event = { kind: "noted", actor: author.actor, summary: WORDS, details: [WORDS] };
    await transaction(database, {}, (tx) => appendEvent(tx, event));
    const [listed] = (await listEvents(caller, { limit: 1, offset: 0 })).events;
    expect([listed?.actor, listed?.summary, JSON.parse(listed?.details ?? "")]).toEqual(["Łucja", WORDS, [WORDS]]);
    expect(await verifyTrail(caller, {})).toMatchObject({ intact: true });
    expect(await listOwnFunctions(caller)).toEqual([]);
  });

  test("a value is written as it was given, also one that looks spelt out, and undone", async () => {
    const run = await runNow(caller, {
      work: updating("towns", idsUpTo(1), "name", "é [U~2019]"),
      reason: `Ω ${WORDS}`,
    });
    expect(await listRuns(caller, { q: "Ω срочно" }, { limit: 5 })).toMatchObject([{ reason: `Ω ${WORDS}` }]);
    expect(await admin("SELECT name FROM towns WHERE id = 1")).toEqual([["é [U~2019]"]]);
    await runNow(caller, { work: { kind: "undo", run: run.id, onConflict: "stop" }, reason: "Test" });
    expect(await admin("SELECT name FROM towns WHERE id = 1")).toEqual([["Köln"]]);
  });

  test("the grid cuts a long value between its characters", async () => {
    const { rows } = await readRows(caller, { table: TABLE, offset: 0, limit: 5 });
    expect(rows.map(({ cells }) => cells[1])).toEqual(["Köln", `a${"ö".repeat(119)}`]);
  });

  test("a preview cuts a row's long name between its characters", async () => {
    const { steps } = await preview(caller, updating("towns", "all-rows", "größe", "9"));
    expect(JSON.stringify(steps)).toContain(`a${"ö".repeat(119)}`);
  });

  test("an admin's label may hold any character", async () => {
    await setRules(caller, { table: TABLE, columns: [{ name: "größe", labels: [{ value: "1", label: "✓ small" }] }] });
    const { columns } = await readRows(caller, { table: TABLE, offset: 0, limit: 5 });
    expect(columns[2]?.labels).toEqual({ 1: "✓ small" });
  });

  test("an error is shown at its field, however many bytes stand before it", async () => {
    const work = updating("towns", { column: "größe", op: "eq", value: "x" }, "name", "ö".repeat(50));
    await expect(preview(caller, work)).rejects.toMatchObject({ problem: { path: ["steps", 0, "where", "value"] } });
  });

  test("an import reports by line, under a header that the database could not hold", async () => {
    const step = { table: "towns", mode: "upsert", columns: { id: "id", "Größe №": "größe" } } as const;
    const csv = `id,Größe №\n7,a${"ö".repeat(200)}\n8,1\n8,2\n`;
    await expect(importing(caller, step, csv, (work) => preview(caller, work))).rejects.toThrow(
      /Line 2, Größe № "aö+…": It is not.*\nLine 3, id "8": It is also given on line 4/,
    );
  });
});

describe("a value that the encoding cannot hold", async () => {
  const { caller, admin } = await createTestDatabase(TOWNS, "LATIN1");

  test("is refused at its field, and recorded as it was given", async () => {
    const work = updating("towns", "all-rows", "name", "5 €");
    const problem = {
      code: "invalid-text",
      message: `name: This database's encoding is LATIN1, which cannot hold the character "€" (U+20AC).`,
      path: ["steps", 0, "set", 0, "value"],
    };
    await expect(runNow(caller, { work, reason: "Test" })).rejects.toMatchObject({ problem });
    expect(await findRun(caller.database, 1)).toMatchObject({ status: "failed", problem, work });
    expect(await admin("SELECT name FROM towns WHERE id = 1")).toEqual([["Köln"]]);
  });

  test("is a problem of its line in a file", async () => {
    const csv = "id,name,größe\n3,Łódź,1\n4,Nîmes,5 €\n";
    const step = { table: "towns", mode: "insert", leaveOut: "problems" } as const;
    const run = await importing(caller, step, csv, (work) => runNow(caller, { work, reason: "Test" }));
    expect(run.notices.map(({ message }) => message).join()).toContain(
      `Line 2, name "Łódź": It holds a character (U+0141) that the database's encoding, LATIN1, cannot store.`,
    );
    expect(await admin("SELECT * FROM towns WHERE id > 2")).toEqual([["4", "Nîmes", "5"]]);
  });

  test("is in no row", async () => {
    const column = { table: TABLE, column: "name" };
    expect(await readChoices(caller, { ...column, search: "Ł" })).toEqual({ choices: [], more: false });
    expect(await checkList(caller, { ...column, values: ["Köln", "Łódź", "Bonn"] })).toEqual({
      invalid: [1],
      unmatched: [2],
    });
  });
});

test("in SQL_ASCII, a row whose bytes are not UTF-8 is refused and stays as it is", async () => {
  const { caller, admin } = await createTestDatabase(
    `${TOWNS}; UPDATE towns SET name = convert_from('\\x4bf66c6e', 'SQL_ASCII') WHERE id = 1`,
    "SQL_ASCII",
  );
  const work = updating("towns", idsUpTo(1), "name", "Bonn");
  await expect(runNow(caller, { work, reason: "Test" })).rejects.toMatchObject({ problem: { code: "invalid-text" } });
  expect(await admin("SELECT convert_to(name, 'SQL_ASCII') FROM towns WHERE id = 1")).toEqual([["\\x4bf66c6e"]]);
});

test.each([
  ["WIN1252", "é€[U~65E5]"],
  ["EUC_JP", "é[U~20AC]日"],
])("%s spells out only what it lacks", async (name, spelt) => {
  const { database } = await createTestDatabase("", name);
  expect((await encodingOf(database.pool)).spell("é€日")).toBe(spelt);
  expect(unspell(spelt)).toBe("é€日");
});
