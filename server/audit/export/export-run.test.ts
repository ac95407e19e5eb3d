import { expect, it } from "vitest";
import type { Step } from "../../plan/types";
import { runNow } from "../../runs/execute/run-now";
import { createTestDatabase, type TestDatabase } from "../../testing/database";
import { exported, runSteps, written } from "../../testing/journal";
import { downloadExport } from "./download";
import { exportHistory } from "./export-history";

const SETUP = `
  CREATE TABLE teams (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, code text UNIQUE NOT NULL, "__proto__" text,
    budget numeric(12, 2), doubled numeric GENERATED ALWAYS AS (budget * 2) STORED,
    seen timestamptz, doc json, boss integer REFERENCES teams ON DELETE CASCADE);
  CREATE TABLE members (
    team text REFERENCES teams (code) ON DELETE CASCADE ON UPDATE CASCADE, "$undo$" text, tags text[],
    PRIMARY KEY (team, "$undo$"));
  CREATE TABLE visits (team integer REFERENCES teams ON DELETE CASCADE, note text);
  CREATE TABLE rooms (id integer PRIMARY KEY, team integer REFERENCES teams ON DELETE SET NULL);
  INSERT INTO teams (code, "__proto__", budget, seen, doc, boss) VALUES
    ('red', E'it''s "q" \\\\ \\r\\n', 10.50, '2026-03-01 12:00+02', '{"a":  1.0}', NULL),
    ('blue', '', NULL, 'infinity', 'null', 1),
    ('green', NULL, -3, NULL, NULL, NULL);
  INSERT INTO members VALUES ('red', 'NULL', '{a,NULL}'), ('blue', 'b', '[0:0]={x}'), ('green', 'c', NULL);
  INSERT INTO visits VALUES (1, 'twice'), (1, 'twice'), (2, 'twice'), (3, NULL);
  INSERT INTO rooms VALUES (1, 2), (2, 3);`;

const STEPS: Step[] = [
  {
    action: "update",
    table: "teams",
    where: "all-rows",
    set: [
      { column: "__proto__", value: '=1+1,"<b>&\v' },
      { column: "budget", value: { formula: "abs(budget)" } },
    ],
  },
  {
    action: "update",
    table: "teams",
    where: { column: "code", op: "eq", value: "green" },
    set: [{ column: "code", value: "lime" }],
  },
  { action: "delete", table: "teams", where: { column: "code", op: "eq", value: "red" } },
];

async function contents({ admin }: TestDatabase): Promise<unknown> {
  return admin(
    `SELECT t::text FROM teams t UNION ALL SELECT m::text FROM members m UNION ALL SELECT v::text FROM visits v
    UNION ALL SELECT r::text FROM rooms r ORDER BY 1`,
  );
}

it("lists each change in order, with only the columns that changed", async () => {
  const { caller } = await createTestDatabase(SETUP);
  const { changes } = JSON.parse(await exported(caller, await runSteps(caller, STEPS), "json"));
  const brief = changes.map((change: Record<string, object>) => [
    change.table,
    change.action,
    change.key,
    Object.keys(change.after ?? {}),
  ]);
  expect(brief.slice(0, 3)).toEqual([
    ["teams", "update", { id: "1" }, ["__proto__"]],
    ["teams", "update", { id: "2" }, ["__proto__"]],
    ["teams", "update", { id: "3" }, ["__proto__", "budget", "doubled"]],
  ]);
  expect(Object.entries(changes[1].before)).toEqual([["__proto__", ""]]);
  expect(brief).toContainEqual(["members", "update", { team: "green", $undo$: "c" }, ["team"]]);
  expect(brief).toContainEqual(["visits", "delete", { team: "2", note: "twice" }, []]);
  expect(brief).toContainEqual(["rooms", "update", { id: "1" }, ["team"]]);
  expect(changes).toContainEqual(
    expect.objectContaining({
      action: "delete",
      before: expect.objectContaining({ seen: "2026-03-01 10:00:00+00", doc: '{"a":  1.0}' }),
    }),
  );
});

it("keeps text as text in CSV and XML", async () => {
  const { caller } = await createTestDatabase(SETUP);
  const run = await runSteps(caller, STEPS.slice(0, 1));
  const csv = await exported(caller, run, "csv");
  expect(csv).toContain(`public,teams,update,step,id=1,__proto__,"it's ""q"" \\ \r\n","'=1+1,""<b>&\v",\r\n`);
  expect(csv).toContain('id=2,__proto__,"",');
  expect(csv).toContain("id=3,budget,-3.00,3.00,");
  const xml = await exported(caller, run, "xml");
  expect(xml).toContain(`<column name="__proto__">it's &#34;q&#34; \\ &#13;&#10;</column>`);
  expect(xml).toContain('<column name="__proto__" null="true"/>');
  expect(xml).toContain(`encoding="base64">${btoa('=1+1,"<b>&\v')}<`);
});

it("writes SQL that undoes a run, its cascades and its undo", async () => {
  const db = await createTestDatabase(SETUP);
  const start = await contents(db);
  const run = await runSteps(db.caller, STEPS);
  expect(await contents(db)).not.toEqual(start);
  await db.admin(await exported(db.caller, run, "sql"));
  expect(await contents(db)).toEqual(start);

  const removal = await runSteps(db.caller, [{ action: "delete", table: "members", where: "all-rows" }]);
  const undo = await runNow(db.caller, { work: { kind: "undo", run: removal, onConflict: "stop" }, reason: "test" });
  await db.admin(await exported(db.caller, undo.id, "sql"));
  expect(await db.admin("SELECT count(*) FROM members")).toEqual([["0"]]);
});

it("writes SQL that fails rather than overwrite a later edit, and follows a rename", async () => {
  const db = await createTestDatabase(SETUP);
  const run = await runSteps(db.caller, STEPS.slice(0, 1));
  await db.admin("ALTER TABLE teams RENAME budget TO funds; UPDATE teams SET funds = 99 WHERE id IN (1, 3)");
  const script = await exported(db.caller, run, "sql");
  await expect(db.database.pool.query(script)).rejects.toThrow(/have changed since run 1/);
  await db.admin("UPDATE teams SET funds = 3 WHERE id = 3");
  await db.admin(script);
  expect(await db.admin("SELECT funds FROM teams ORDER BY id")).toEqual([["99.00"], [null], ["-3.00"]]);
});

it("exports the filtered list, and SQL that undoes its runs newest first", async () => {
  const db = await createTestDatabase(SETUP);
  const start = await contents(db);
  for (const step of STEPS) await runSteps(db.caller, [step], { reason: `=${step.action}`, batching: { size: 2 } });
  const list = (format: "json" | "csv" | "xml", kind?: "update"): Promise<string> =>
    written((write) => exportHistory(db.caller, { kind }, format, write));
  expect(JSON.parse(await list("json", "update")).runs).toMatchObject([{ run: 2 }, { run: 1, changed: 3 }]);
  expect((await list("csv")).split("\r\n")[1]).toMatch(/^3,.*,'=delete,/);
  expect((await list("xml")).match(/<run id="\d"/g)).toHaveLength(3);
  await db.admin(await written((write) => exportHistory(db.caller, {}, "sql", write)));
  expect(await contents(db)).toEqual(start);
});

it("lets a download wait for its reader, and stops when the reader leaves", async () => {
  let pieces = 0;
  let ended: Promise<void> = Promise.resolve();
  const response = await downloadExport("endless", "csv", (write) => {
    ended = (async () => {
      for (;;) await write(`${++pieces}\n`);
    })();
    return ended;
  });
  const reader = response.body?.getReader();
  await reader?.read();
  await reader?.cancel(new Error("left"));
  await expect(ended).rejects.toThrow("left");
  expect(pieces).toBeLessThan(4);
});
