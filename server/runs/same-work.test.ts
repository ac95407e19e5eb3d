import { expect, test } from "vitest";
import type { Work } from "../plan/work";
import { setRules } from "../rules/set-rules";
import { createTestDatabase } from "../testing/database";
import { importing } from "../testing/importing";
import { idsUpTo, updating } from "../testing/work";
import { runNow } from "./execute/run-now";
import { submitRun } from "./submit";

const { caller, admin } = await createTestDatabase(`
  CREATE TABLE users (id int PRIMARY KEY, note text, pin text);
  INSERT INTO users SELECT generate_series(1, 3)`);
await setRules(caller, { table: { schema: "public", name: "users" }, columns: [{ name: "pin", unaudited: true }] });

const REUSED = { problem: { code: "key-reused" } };
const run = async (idempotencyKey: string, work: Work): Promise<number> =>
  (await runNow(caller, { work, reason: "Test", idempotencyKey })).id;
const submit = async (idempotencyKey: string, work: Work): Promise<number> =>
  (await submitRun(caller, { work, reason: "Again", idempotencyKey })).id;

test("a key stands for the plan, its parameters and its zone, and not for how they are written", async () => {
  const long = "x".repeat(500);
  const { plan } = updating("users", idsUpTo(1), "note", { parameter: "note" });
  const work = {
    kind: "plan",
    plan: { ...plan, parameters: [{ name: "note", type: "text" }] },
    parameters: { note: "one" },
  } satisfies Work;
  const id = await run("plan", work);
  expect(
    await submit("plan", { timeZone: undefined, parameters: { note: "one" }, plan: work.plan, kind: "plan" }),
  ).toBe(id);
  await expect(submit("plan", { ...work, parameters: { note: "two" } })).rejects.toMatchObject(REUSED);
  await expect(submit("plan", { ...work, timeZone: "Asia/Tokyo" })).rejects.toMatchObject(REUSED);

  await run("long", updating("users", idsUpTo(1), "note", `${long}a`));
  await expect(submit("long", updating("users", idsUpTo(1), "note", `${long}b`))).rejects.toMatchObject(REUSED);
});

test("a key stands for a file's contents", async () => {
  const load = (csv: string, start: typeof run): Promise<number> =>
    importing(caller, { table: "users", mode: "update" }, csv, (work) => start("file", work));
  const id = await load("id,note\n2,first\n", run);
  expect(await load("id,note\n2,first\n", submit)).toBe(id);
  await expect(load("id,note\n2,other\n", submit)).rejects.toMatchObject(REUSED);
});

test("a key stands for an undo's options", async () => {
  const made = await run("made", updating("users", "all-rows", "note", "all"));
  const row = (id: string): Work => ({
    kind: "undo",
    run: made,
    onConflict: "stop",
    rows: [{ schema: "public", table: "users", key: [id] }],
  });
  const id = await run("undo", row("1"));
  expect(await submit("undo", { ...row("1"), acceptDifferences: false } as Work)).toBe(id);
  await expect(submit("undo", row("2"))).rejects.toMatchObject(REUSED);
  await expect(submit("undo", { ...row("1"), acceptDifferences: true } as Work)).rejects.toMatchObject(REUSED);
});

test("a run whose values were not kept answers only for work that the rows show done", async () => {
  const pin = (value: string): Work => updating("users", idsUpTo(1), "pin", value);
  const id = await run("secret", pin("1234"));
  expect(await submit("secret", pin("1234"))).toBe(id);
  await expect(submit("secret", pin("4321"))).rejects.toMatchObject(REUSED);
  expect(await admin("SELECT pin FROM users WHERE id = 1")).toEqual([["1234"]]);

  await submit("waiting", pin("5678"));
  await expect(submit("waiting", pin("8765"))).rejects.toMatchObject(REUSED);
});
