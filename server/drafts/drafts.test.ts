import { randomUUID } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { planGaps } from "../plan/gaps";
import { decodePlan } from "../plan/link/read-link";
import type { Filter, Plan, Setter } from "../plan/types";
import { createTestDatabase } from "../testing/database";
import { linkPlan, readDraft } from "./drafts";

let db: Awaited<ReturnType<typeof createTestDatabase>>;

beforeAll(async () => {
  db = await createTestDatabase(`
    CREATE TABLE users (id int PRIMARY KEY, name text, token text);
    CREATE TABLE visits (id int PRIMARY KEY, user_id int REFERENCES users, token text)`);
  await db.admin(`
    INSERT INTO setwise.table_rules (schema, "table", table_oid, columns)
    VALUES ('public', 'users', 'users'::regclass::oid, '[{"name": "token", "number": 3, "unaudited": true}]')`);
});

const longList = (): Filter => ({ column: "name", op: "in", value: Array.from({ length: 300 }, () => randomUUID()) });
const update = (table: string, all: Filter[], set: Setter[]): Plan => ({
  version: 1,
  steps: [{ action: "update", table, where: { all }, set }],
});

test("a short plan stays in its link, and a long one becomes a draft that reads back the same", async () => {
  const short = update("visits", [{ column: "token", op: "eq", value: "audited here" }], []);
  const link = await linkPlan(db.caller, short);
  expect(link).toMatchObject({ key: "plan", withheld: false });
  expect(decodePlan(link.value)).toEqual(short);

  const long = update("users", [longList()], [{ column: "name", value: null }]);
  const draft = await linkPlan(db.caller, long);
  expect(draft.key).toBe("draft");
  expect(await linkPlan(db.caller, long)).toEqual(draft);
  expect(await readDraft(db.caller, draft.value)).toEqual(long);
  await expect(readDraft(db.caller, `${draft.value}\u0000`)).rejects.toThrow(/draft does not exist/);
  const viewer = { ...db.caller, actor: { ...db.caller.actor, role: "viewer" as const } };
  await expect(readDraft(viewer, draft.value)).rejects.toThrow(/operator role/);
});

test("a draft holds no value of a column that is not audited, and keeps a gap in its place", async () => {
  const own = update(
    "users",
    [longList(), { column: "token", op: "not-in", value: ["SECRET"] }, { formula: "TOKEN <> 'SECRET'" }],
    [
      {
        column: "token",
        value: { adjust: "append", with: ["SECRET"] },
        when: { column: "token", op: "ne", value: "SECRET" },
      },
      { column: "token", value: "SECRET" },
      { column: "name", value: "kept" },
    ],
  );
  const parents = update(
    "visits",
    [{ column: "token", via: ["user_id"], op: "eq", value: "SECRET" }],
    [{ column: "token", value: "kept too" }],
  );
  const link = await linkPlan(db.caller, { version: 1, steps: [...own.steps, ...parents.steps] });
  expect(link).toMatchObject({ key: "draft", withheld: true });

  const [[stored] = []] = await db.admin(`SELECT plan FROM setwise.drafts WHERE id = '${link.value}'`);
  const plan = decodePlan(stored ?? "");
  expect(JSON.stringify(plan)).not.toContain("SECRET");
  expect(JSON.stringify(plan)).toMatch(/"kept".*"kept too"/);
  expect(planGaps(plan)).toHaveLength(6);
});

test("saving a draft drops those past their time", async () => {
  const old = await linkPlan(db.caller, update("users", [longList()], []));
  await db.admin("UPDATE setwise.drafts SET saved_at = now() - interval '31 days'");
  const fresh = await linkPlan(db.caller, update("users", [longList()], []));
  expect(await db.admin("SELECT id FROM setwise.drafts")).toEqual([[fresh.value]]);
  await expect(readDraft(db.caller, old.value)).rejects.toThrow(/kept for 30 days/);
});
