import { expect, test } from "vitest";
import { checkList } from "../browse/check-list";
import { loadCatalog } from "../catalog/load";
import { transaction } from "../db/transaction";
import { ABBREVIATIONS } from "../plan/dates/zone";
import { describeWork } from "../plan/describe/describe";
import type { Filter, SetterValue } from "../plan/types";
import type { PlanWork } from "../plan/work";
import { planFromSql } from "../sql/pasted/plan-from-sql";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { createReviewTeam } from "../testing/review-team";
import { updating } from "../testing/work";
import { executeRun } from "./execute/execute";
import { runNow } from "./execute/run-now";
import { explain } from "./explain";
import { preview } from "./preview";
import { submitRun } from "./submit";

const setup = (order: string): string => `
  DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET DateStyle = ''ISO, ${order}''', current_database()); END $$;
  CREATE DOMAIN deadline AS date;
  CREATE TABLE jobs (id int PRIMARY KEY, due deadline, seen timestamptz, days date[], span daterange, note text);
  CREATE TABLE visits (id int PRIMARY KEY, job_id int REFERENCES jobs, day date);
  INSERT INTO jobs (id, due) VALUES (1, '2026-03-04'), (2, '2026-04-03'), (3, '2026-04-25')`;

const databases = { MDY: await createTestDatabase(setup("MDY")), DMY: await createTestDatabase(setup("DMY")) };
const { MDY } = databases;
const FIRST: Filter = { column: "id", op: "eq", value: "1" };

const pasted = async ({ database }: TestDatabase, text: string): Promise<PlanWork> => ({
  kind: "plan",
  plan: await planFromSql(text, await transaction(database, { mode: "read" }, loadCatalog)),
});
const warnings = async (work: PlanWork): Promise<string[]> =>
  (await explain(MDY.caller, work)).notices.filter(({ code }) => code === "date-read").map(({ message }) => message);

test.each(["MDY", "DMY"] as const)("a plan's dates mean the same under DateStyle %s", async (order) => {
  const db = databases[order];
  const style = await db.database.pool.query("SHOW DateStyle");
  expect(style.rows).toEqual([{ DateStyle: `ISO, ${order}` }]);
  const set: [string, SetterValue][] = [
    ["seen", { parameter: "when" }],
    ["days", { adjust: "add-element", with: ["25/04/2026"] }],
    ["span", "[04.03.2026,4/25/2026)"],
    ["note", { child: "last", from: "visits", of: "day", otherwise: "04.03.2026" }],
  ];
  const where: Filter = {
    all: [
      { column: "due", op: "in", value: ["04.03.2026", "4/25/2026"] },
      { formula: "due BETWEEN '1/13/2026' AND date '20/04/2026'" },
    ],
  };
  const { id } = await runNow(db.caller, {
    reason: "test",
    work: {
      kind: "plan",
      parameters: { when: "25/04/2026 18:30 GMT+2" },
      plan: {
        version: 1,
        parameters: [{ name: "when", type: "timestamp with time zone" }],
        steps: [{ action: "update", table: "jobs", where, set: set.map(([column, value]) => ({ column, value })) }],
      },
    },
  });
  expect(await db.admin("SELECT id, seen AT TIME ZONE 'UTC', days, span, note FROM jobs WHERE note <> ''")).toEqual([
    ["1", "2026-04-25 16:30:00", "{2026-04-25}", "[2026-03-04,2026-04-25)", "2026-03-04"],
  ]);
  const [[shown] = []] = await db.admin(`SELECT sql[1] FROM setwise.runs WHERE id = ${id}`);
  expect(shown).toContain("IN ('2026-03-04', '2026-04-25')");

  await expect(preview(db.caller, updating("jobs", FIRST, "due", "03/04/2026"))).rejects.toThrow(
    '"03/04/2026" for due can be read in more than one way. Write 2026-04-03 for 3 April 2026, or 2026-03-04 for 4 March 2026.',
  );
  const values = ["25.04.2026", "03/04/2026", "4/26/2026"];
  expect(await checkList(db.caller, { table: { schema: "public", name: "jobs" }, column: "due", values })).toEqual({
    invalid: [1],
    unmatched: [2],
  });
});

test("the preview and its sentence say how a date with dots is read", async () => {
  const work = updating("jobs", FIRST, "due", "04.03.2026");
  expect(await warnings(work)).toEqual([
    '"04.03.2026" for due has dots, so its day comes first. It is read as 2026-03-04.',
  ]);
  expect(describeWork(work, (await explain(MDY.caller, work)).names)).toContain("set due to 04.03.2026 (2026-03-04)");
  expect(await warnings(updating("jobs", FIRST, "due", "25.04.2026"))).toEqual([]);
});

test.each([
  "SET due = '04.03.2026' WHERE true",
  "SET due = CASE WHEN id = 1 THEN '03/04/2026' ELSE due END WHERE true",
  "SET days[1] = '03/04/2026' WHERE true",
  "SET note = '03/04/2026'::deadline WHERE true",
  "SET span = daterange('03/04/2026', NULL) WHERE true",
  "SET note = '' WHERE due IN ('2026-01-01', '03/04/2026')",
  "SET note = '' WHERE due = ANY ('{03/04/2026}')",
  "SET note = '' WHERE '03/04/2026' < date_trunc('day', seen) + interval '1 day'",
  "SET note = '' WHERE coalesce(due, '03/04/2026') < current_date",
  "SET note = '' FROM visits v WHERE (v.job_id, v.day) = (jobs.id, '03/04/2026')",
  "SET note = '' WHERE seen > '2026-04-25 18:30 GMT+2'",
])("SQL is refused with the spelling to use: %s", async (clauses) => {
  await expect(pasted(MDY, `\nUPDATE jobs ${clauses}`)).rejects.toThrow(/^Line 2: .* Write 2026-0[34]-/);
});

test("SQL that holds such a text as no date keeps it, and is warned of only where it may become one", async () => {
  const quiet = await pasted(
    MDY,
    `UPDATE jobs SET note = '03/04/2026', due = to_date('03/04/2026', 'DD/MM/YYYY'), seen = nullif(note, '00/00/0000')::date
     FROM (VALUES ('25/04/2026')) v (due) WHERE note <> '04.03.2026' AND v.due = '25/04/2026' AND length(v.due) > 1`,
  );
  const { steps, notices } = await explain(MDY.caller, quiet);
  expect(notices).toEqual([]);
  expect(JSON.stringify(steps)).not.toContain("2026-0");
  const cast = "UPDATE jobs SET due = v.day::date FROM (VALUES (1, '03/04/2026')) v (id, day) WHERE v.id = jobs.id";
  expect(await warnings(await pasted(MDY, cast))).toEqual([expect.stringMatching(/^"03\/04\/2026" .* DateStyle/)]);
});

test("a run that an earlier release stored goes on only where its dates mean what they did", async () => {
  const outcomes = [];
  for (const db of [MDY, databases.DMY]) {
    const { id } = await submitRun(db.caller, { work: updating("jobs", FIRST, "due", "05.06.2026"), reason: "test" });
    await db.admin(`UPDATE setwise.runs SET notices = '[]' WHERE id = ${id}`);
    const { status, problem } = await executeRun(db.database, id);
    outcomes.push([status, problem?.code, ...(await db.admin("SELECT due FROM jobs WHERE id = 1")).flat()]);
  }
  expect(outcomes).toEqual([
    ["failed", "unclear-date", "2026-03-04"],
    ["done", undefined, "2026-06-05"],
  ]);
});

test("so does a request that was approved for any rows up to a count", async () => {
  const team = await createReviewTeam();
  await team.admin("ALTER TABLE products ADD due date");
  const id = await team.ask(updating("products", "all-rows", "due", "05.06.2026"), { atMost: 100 });
  await team.approve(id);
  await team.admin(`SET session_replication_role = replica;
    UPDATE setwise.review_revisions SET outline = jsonb_set(outline::jsonb, '{notices}', '[]')`);
  await expect(team.run(id)).rejects.toThrow(/earlier release .* "05.06.2026" for due/);
});

test("a file and a plan agree on each abbreviation that PostgreSQL knows", async () => {
  const given = [...ABBREVIATIONS].map(([word, offset]) => `('${word}', '${offset}')`);
  const differing = await MDY.admin(`
    SELECT word FROM (VALUES ${given}) AS given (word, utc) JOIN pg_timezone_abbrevs ON abbrev = word
    WHERE extract(epoch FROM utc_offset) <> extract(timezone FROM concat('10:00', utc)::timetz)`);
  expect(differing).toEqual([]);
});
