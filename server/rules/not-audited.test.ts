import { beforeEach, expect, test } from "vitest";
import { currentCatalog } from "../catalog/load";
import type { RunOptions } from "../db/types/run";
import { linkPlan } from "../drafts/drafts";
import type { Filter } from "../plan/types";
import type { Work } from "../plan/work";
import { saveRecipe } from "../recipes/save";
import { openRequest } from "../review/author-actions";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { planFromSql } from "../sql/pasted/plan-from-sql";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { importing } from "../testing/importing";
import { person } from "../testing/people";
import { deleting, idsUpTo, steps, updating } from "../testing/work";
import { setRules } from "./set-rules";

const SETUP = `
  CREATE TABLE teams (id int PRIMARY KEY, note text);
  CREATE TABLE users (
    id int PRIMARY KEY, token varchar(20) CHECK (token NOT LIKE '%bad'), note text, age int CHECK (age > 0),
    team_id int REFERENCES teams ON DELETE CASCADE, shout text GENERATED ALWAYS AS (upper(token)) STORED);
  INSERT INTO teams SELECT generate_series(1, 9);
  INSERT INTO users (id, token, team_id) SELECT n, 'quokka-' || n, n FROM generate_series(1, 9) n;`;

const TOKEN: Filter = { column: "token", op: "in", value: ["quokka-1", "quokka-2"] };

let made: TestDatabase;

beforeEach(async () => {
  made = await createTestDatabase(SETUP);
  await setRules(made.caller, {
    table: { schema: "public", name: "users" },
    columns: [{ name: "token", unaudited: true }],
  });
});

/** The tables of Setwise's own schema that hold a token, as text or as bytes. */
async function holders(): Promise<unknown[]> {
  const tables = await made.admin(
    "SELECT oid::regclass FROM pg_class WHERE relnamespace = 'setwise'::regnamespace AND relkind = 'r'",
  );
  const pattern = `quokka|${Buffer.from("quokka").toString("hex")}`;
  const searches = tables.map(([table]) => `SELECT '${table}' FROM ${table} t WHERE t::text ~* '${pattern}'`);
  return (await made.admin(searches.join(" UNION "))).flat();
}

function outcome(work: Work, options?: RunOptions): Promise<string> {
  return runNow(made.caller, { work, reason: "test", options }).then(
    (run) => run.status,
    () => "failed",
  );
}

test("the search finds what an audited column leaves", async () => {
  await outcome(updating("users", idsUpTo(1), "note", "quokka"));
  expect(await holders()).toEqual(expect.arrayContaining(["setwise.runs", "setwise.journal_chunks"]));
});

test("no run that succeeds stores a value", async () => {
  const { plan } = updating("users", idsUpTo(4), "token", { parameter: "fresh" });
  const pasted = "UPDATE users SET token = v.t FROM (VALUES (1, 'quokka-pasted')) v (n, t) WHERE id = v.n";
  const works: Record<string, Work> = {
    filter: updating("users", TOKEN, "note", "x"),
    "related filter": updating("teams", { related: "users", has: "any", where: TOKEN }, "note", "x"),
    "formula filter": updating("users", { formula: "token = 'quokka-3'" }, "note", "y"),
    "filter on a generated column": updating("users", { column: "shout", op: "eq", value: "QUOKKA-3" }, "note", "z"),
    literal: updating("users", idsUpTo(2), "token", "quokka-new"),
    formula: updating("users", idsUpTo(2), "token", { formula: "'quokka-f' || id" }),
    adjustment: updating("users", idsUpTo(1), "token", { adjust: "append", with: ["quokka"] }),
    parameter: {
      kind: "plan",
      plan: { ...plan, parameters: [{ name: "fresh", type: "text" }] },
      parameters: { fresh: "quokka-given" },
    },
    "setter that is off": steps({
      action: "update",
      table: "users",
      where: idsUpTo(1),
      set: [
        { column: "age", value: "3" },
        { column: "token", value: "quokka-off", enabled: false },
      ],
    }),
    pasted: { kind: "plan", plan: await planFromSql(pasted, await currentCatalog(made.database)) },
    delete: deleting("users", idsUpTo(1)),
    cascade: deleting("teams", idsUpTo(2)),
  };
  for (const [name, work] of Object.entries(works)) {
    expect.soft([name, await outcome(work), await holders()]).toEqual([name, "done", []]);
    await made.admin("TRUNCATE setwise.runs CASCADE");
  }
  const batched = updating("users", "all-rows", "token", "quokka-batched");
  expect((await preview(made.caller, batched, {})).notices.map(({ message }) => message).join()).toMatch(/not audited/);
  expect([await outcome(batched, { batching: { size: 2 } }), await holders()]).toEqual(["done", []]);
});

test("no run that fails stores a value", async () => {
  const works: Record<string, Work> = {
    "its own check": updating("users", idsUpTo(1), "token", "quokka-bad"),
    "too long": updating("users", idsUpTo(1), "token", "quokka-that-is-far-too-long"),
    "a check that quotes the row": updating("users", idsUpTo(1), "age", "0"),
    "a cast that quotes the value": updating("users", idsUpTo(1), "age", { formula: "token::int" }),
    "a formula that does not parse": updating("users", idsUpTo(1), "token", { formula: "'quokka" }),
    "a misspelt table": updating("user", TOKEN, "token", "quokka"),
  };
  for (const [name, work] of Object.entries(works)) {
    expect.soft([name, await outcome(work), await holders()]).toEqual([name, "failed", []]);
    await made.admin("TRUNCATE setwise.runs CASCADE");
  }
});

test("no import leaves a value behind", async () => {
  const files = {
    "1,quokka-file\n20,quokka-new": "done",
    "1,quokka-bad": "failed",
    "1,quokka-that-is-far-too-long": "failed",
  };
  for (const [lines, status] of Object.entries(files)) {
    const ended = await importing(made.caller, { table: "users", mode: "upsert" }, `id,token\n${lines}\n`, outcome);
    expect.soft([lines, ended, await holders()]).toEqual([lines, status, []]);
  }
});

test("no request, recipe or draft stores a value", async () => {
  const author = person(made.database, "author", "operator");
  const ask = (work: Work): Promise<number> => openRequest(author, { work, reason: "test" });
  const refused = { problem: { code: "cannot-store" } };
  const work = updating(
    "users",
    { column: "id", op: "in", value: Array.from({ length: 5000 }, (_, at) => String(at * 7919)).concat("1") },
    "token",
    "quokka-asked",
  );
  await expect(ask(work)).rejects.toMatchObject(refused);
  await expect(
    importing(author, { table: "users", mode: "update" }, "id,token\n1,quokka-file\n", ask),
  ).rejects.toMatchObject(refused);
  await ask(updating("users", idsUpTo(3), "token", null));
  await ask(deleting("teams", idsUpTo(3)));
  await expect(saveRecipe(author, { name: "Reset", description: "", plan: work.plan })).rejects.toThrow("not audited");
  await linkPlan(author, work.plan);
  expect(await holders()).toEqual([]);
});
