import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { linkPlan } from "../../drafts/drafts";
import type { Filter, ImportStep } from "../../plan/types";
import type { PlanWork } from "../../plan/work";
import { saveRecipe } from "../../recipes/save";
import { openRequest } from "../../review/author-actions";
import { commentOnRequest } from "../../review/decide";
import { cancelRun, pauseRun, resumeRun } from "../../runs/control";
import { executeRun } from "../../runs/execute/execute";
import { runNow } from "../../runs/execute/run-now";
import { submitRun } from "../../runs/submit";
import { createTestDatabase, type TestDatabase } from "../../testing/database";
import { person } from "../../testing/people";
import { steps, updating } from "../../testing/work";
import { checkFile } from "../../uploads/inspect";
import { storeUpload } from "../../uploads/uploads";
import { verifyTrail } from "../verify";
import { eraseRow } from "./erase";

const table = { schema: "public", name: "guests" };
const ZOE = "zoe@wombat.test";

const BALK = `
  CREATE FUNCTION balk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'Not for %', old; END $$;
  CREATE TRIGGER balk BEFORE UPDATE ON guests FOR EACH ROW WHEN (new.visits = 13) EXECUTE FUNCTION balk()`;

/** Tables that hold nothing of the user's rows. A new table must be listed here, or be given a value by the test below. */
const NO_ROWS = `
  allowed_functions archive credentials job journal_sections members migrations names queue retention review_policies
  schedule secrets sessions sign_in_attempts subscription table_rules trail users verifications version
  webhook_deliveries webhooks welcome_links`;

async function ownTables({ admin }: TestDatabase): Promise<string[]> {
  const listed = await admin(`SELECT relname FROM pg_class
    WHERE relnamespace = 'setwise'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition ORDER BY 1`);
  return listed.map(String);
}

/** The tables of Setwise's schema that hold a word, as text or as bytes. */
async function holders(db: TestDatabase, word: string): Promise<string[]> {
  const pattern = `${word}|${Buffer.from(word).toString("hex")}`;
  const searches = (await ownTables(db)).map(
    (name) => `SELECT '${name}' FROM setwise.${name} t WHERE t::text ~* '${pattern}'`,
  );
  return (await db.admin(searches.join(" UNION "))).map(String);
}

async function stagedFile(db: TestDatabase, name: string, csv: string, mode: ImportStep["mode"]): Promise<PlanWork> {
  const author = person(db.database, "author", "operator");
  const content = (async function* () {
    yield Buffer.from(csv);
  })();
  const step: ImportStep = {
    action: "import",
    table: "guests",
    mode,
    ...(await storeUpload(author, { name, content })),
  };
  await checkFile(author, step);
  return steps(step);
}

function attempt({ caller }: TestDatabase, work: PlanWork, size?: number, reason = "test"): Promise<unknown> {
  return runNow(caller, { work, reason, options: size ? { batching: { size } } : {} }).catch(() => "failed");
}

/** A plan that is too long for a link. */
function long(column: string, value: string): PlanWork {
  const noise = Array.from({ length: 400 }, (_, at) =>
    String(createHash("md5").update(`${at}`).digest().readUInt32BE() >>> 2),
  );
  return updating(
    "guests",
    {
      all: [
        { column, op: "eq", value },
        { column: "visits", op: "not-in", value: noise },
      ],
    },
    "visits",
    "1",
  );
}

test("no table of the schema keeps an erased row, and what is about other rows stays", async () => {
  const db = await createTestDatabase(`
    CREATE TABLE guests (email text PRIMARY KEY, visits int); INSERT INTO guests VALUES ('al@emu.test', 12); ${BALK}`);
  const author = person(db.database, "author", "operator");
  await db.admin(
    "INSERT INTO setwise.webhooks (url, secret, format, events, origin) VALUES ('', '', 'json', '{run,request}', '')",
  );
  const about = (email: string): PlanWork =>
    updating("guests", { column: "email", op: "eq", value: email }, "visits", "13");
  await attempt(db, await stagedFile(db, "new.csv", `email,visits\n${ZOE},1\n`, "insert"));
  await attempt(db, updating("guests", "all-rows", "visits", { formula: "visits + 1" }), 1);
  await attempt(db, updating("guests", { column: "visits", op: "eq", value: "1" }, "visits", "13"));
  for (const email of [ZOE, "al@emu.test"]) {
    await attempt(db, about(email), undefined, `Asked by ${email}`);
    await stagedFile(db, `For ${email} only.csv`, `A note on ${email}\n\nemail,visits\n${email},2\n`, "update");
    await stagedFile(db, "wide.csv", `email,visits\n${email},2\n`, "update");
    const request = await openRequest(author, { work: about(email), reason: `For ${email}` });
    await commentOnRequest(author, request, `Is ${email.toUpperCase()} sure?`);
    await saveRecipe(author, { name: `Reset ${email.length}`, description: `For ${email}`, plan: about(email).plan });
    expect(await linkPlan(author, long("email", email).plan)).toMatchObject({ key: "draft" });
  }

  // A draft is packed, and a staging's own row quotes its file only where it has a question about it.
  const exercised = [...(await holders(db, "wombat")), "drafts", "stagings"];
  const unexamined = (await ownTables(db)).filter((name) => !exercised.includes(name));
  const known = (name: string): boolean => NO_ROWS.split(/\s+/).includes(name) || name.startsWith("staged_");
  expect(unexamined.filter((name) => !known(name))).toEqual([]);

  const erased = await eraseRow(db.caller, { table, key: [ZOE], reason: `${ZOE} asked for it`, plans: true });
  expect(await holders(db, "wombat")).toEqual([]);
  expect(erased).toEqual({ runs: [1, 2, 3, 4], rows: 1, files: 3, drafts: 1, requests: 1, recipes: 1 });
  expect(await holders(db, "emu")).toEqual(
    expect.arrayContaining([
      "runs",
      "frozen_keys",
      "upload_chunks",
      "review_entries",
      "review_revisions",
      "recipe_versions",
    ]),
  );
  expect(await db.admin("SELECT count(*) FROM setwise.drafts")).toEqual([["1"]]);
  expect((await verifyTrail(db.caller)).intact).toBe(true);
});

const NUMBERED = `
  CREATE TABLE guests (id int PRIMARY KEY, email text UNIQUE, note text, visits int);
  INSERT INTO guests VALUES (4, 'al@emu.test', NULL, 12), (5, '${ZOE}', 'wombat', 1), (6, NULL, NULL, 5); ${BALK}`;

test("a key that is a number counts only where it names the row, and a unique value anywhere", async () => {
  const db = await createTestDatabase(NUMBERED);
  const filters: Filter[] = [
    { column: "id", op: "in", value: ["5", "6"] },
    { formula: "id = 5" },
    { column: "email", op: "eq", value: ZOE },
    { column: "visits", op: "eq", value: "5" },
    { formula: "id = 55" },
  ];
  for (const filter of filters) await attempt(db, updating("guests", filter, "visits", "13"));
  await stagedFile(db, "hers.csv", "id,note\n5,wombat\n", "update");
  await stagedFile(db, "his.csv", "id,visits\n4,5\n", "update");
  expect(await eraseRow(db.caller, { table, key: ["5"], reason: "Ticket 9", plans: true })).toMatchObject({
    runs: [1, 2, 3],
    files: 1,
  });
  expect(await holders(db, "wombat")).toEqual([]);
});

test("a paused run stops the erasure of a frozen row, and one that failed resumes without it", async () => {
  const db = await createTestDatabase(NUMBERED);
  const work = updating("guests", "all-rows", "visits", { formula: "visits + (SELECT min(visits) FROM guests)" });
  const { id } = await submitRun(db.caller, { work, reason: "test", options: { batching: { size: 1 } } });
  while (!(await executeRun(db.database, id, { forMs: 0 })).cursor);
  await pauseRun(db.caller, id);
  const request = { table, key: ["5"], reason: "Ticket 9" };
  await expect(eraseRow(db.caller, request)).rejects.toThrow("Run 1 still needs");
  await cancelRun(db.caller, id);

  await attempt(db, work, 1);
  expect(await eraseRow(db.caller, request)).toMatchObject({ runs: [2], rows: 0 });
  expect(await db.admin("SELECT keys[1], keys[2] FROM setwise.frozen_keys")).toEqual([["{4,NULL,6}", "{13,NULL,6}"]]);
  await db.admin("DROP TRIGGER balk ON guests");
  await resumeRun(db.caller, 2);
  expect(await executeRun(db.database, 2)).toMatchObject({ status: "done", changed: 2, skipped: 1 });
  expect((await db.admin("SELECT visits FROM guests ORDER BY id")).flat()).toEqual(["13", "1", "6"]);
  expect((await verifyTrail(db.caller)).intact).toBe(true);
});
