import { Readable } from "node:stream";
import { beforeEach, expect, test } from "vitest";
import type { ImportStep } from "../plan/types";
import type { PlanWork } from "../plan/work";
import { setRules } from "../rules/set-rules";
import { createTestDatabase } from "../testing/database";
import { person } from "../testing/people";
import { steps } from "../testing/work";
import { checkFile } from "../uploads/inspect";
import { sweepUploads } from "../uploads/sweep";
import { storeUpload } from "../uploads/uploads";
import { cancelRun } from "./control";
import { runNow } from "./execute/run-now";
import { submitRun } from "./submit";

const { caller, database, admin } = await createTestDatabase(
  "CREATE TABLE users (id int PRIMARY KEY, note text, pin text)",
);
await setRules(caller, { table: { schema: "public", name: "users" }, columns: [{ name: "pin", unaudited: true }] });
const operator = person(database, "operator", "operator");

async function uploaded(csv: string, more: Partial<ImportStep> = {}): Promise<PlanWork> {
  const stored = await storeUpload(operator, { name: "users.csv", content: Readable.from([Buffer.from(csv)]) });
  const step: ImportStep = { action: "import", table: "users", mode: "upsert", ...stored, ...more };
  await checkFile(operator, step);
  return steps(step);
}

/** Stored copies and staging tables. */
const kept = async (): Promise<unknown> =>
  (
    await admin(
      "SELECT (SELECT count(*) FROM setwise.upload_chunks), count(*) FROM pg_tables WHERE tablename ~ '^staged_'",
    )
  )[0];
const idleFor = (time: string): Promise<unknown> =>
  admin(`UPDATE setwise.uploads SET used_at = now() - interval '${time}', ran_at = NULL`);

beforeEach(async () => {
  await idleFor("2 days");
  await sweepUploads(database);
});

test("a file with such values goes as its run ends, whether it is done, fails or is cancelled", async () => {
  await runNow(operator, { work: await uploaded("id,pin\n1,1234\n"), reason: "Test" });
  expect([await kept(), await admin("SELECT pin FROM users")]).toEqual([["0", "0"], [["1234"]]]);

  const failing = { work: await uploaded("id,Code\n1,4321\n", { columns: { id: "id", Code: "pin" } }), reason: "Test" };
  await expect(runNow(operator, { ...failing, options: { guard: { expect: 5 } } })).rejects.toThrow("5");
  expect(await kept()).toEqual(["0", "0"]);

  const work = await uploaded("id,note,PIN\n1,unused,4321\n", { columns: { id: "id", note: "note" } });
  const [one, other] = [
    await submitRun(operator, { work, reason: "One" }),
    await submitRun(operator, { work, reason: "Two" }),
  ];
  await cancelRun(operator, one.id);
  expect(await kept()).toEqual(["1", "1"]);
  await cancelRun(operator, other.id);
  expect(await kept()).toEqual(["0", "0"]);
});

test("it cannot wait for a later start", async () => {
  const later = { work: await uploaded("id,pin\n1,9\n"), reason: "Test", startAt: new Date(Date.now() + 60_000) };
  await expect(submitRun(operator, later)).rejects.toMatchObject({ problem: { code: "not-audited" } });
});

test("one that never runs goes after an hour, and any other file stays", async () => {
  await uploaded("id,pin\n2,1234\n");
  await runNow(operator, { work: await uploaded("id,note\n3,plain\n"), reason: "Test" });
  await sweepUploads(database);
  expect(await kept()).toEqual(["2", "1"]);
  await idleFor("2 hours");
  await sweepUploads(database);
  expect(await admin("SELECT convert_from(bytes, 'UTF8') FROM setwise.upload_chunks")).toEqual([
    ["id,note\n3,plain\n"],
  ]);
});
