import { beforeEach, expect, test } from "vitest";
import { transaction } from "../../db/transaction";
import { createTestDatabase } from "../../testing/database";
import { updating } from "../../testing/work";
import { cancelRun } from "../control";
import { lockRun, setRunStatus } from "../record";
import { submitRun } from "../submit";
import { claim } from "./claim";
import { executeRun } from "./execute";

const { caller, database, admin } = await createTestDatabase(
  "CREATE TABLE stock (id integer PRIMARY KEY, qty integer); INSERT INTO stock VALUES (1, 1)",
);

let id: number;

beforeEach(async () => {
  await admin("UPDATE stock SET qty = 1");
  ({ id } = await submitRun(caller, { work: updating("stock", "all-rows", "qty", "0"), reason: "test" }));
});

test("a cancel that comes in while the run is being claimed is not lost", async () => {
  await transaction(database, {}, async (tx) => {
    const read = await lockRun(tx, id);
    await cancelRun(caller, id);
    await setRunStatus(tx, read, "running");
  });
  expect((await executeRun(database, id)).status).toBe("cancelled");
  expect(await admin("SELECT qty FROM stock")).toEqual([["1"]]);
});

test("clicks that all claim a run before it begins are not taken for attempts that were cut off", async () => {
  for (let click = 0; click < 3; click++) await claim(database, id);
  expect(await executeRun(database, id)).toMatchObject({ status: "done", changed: 1 });
});

test("a run that was cut off three times is not tried again", async () => {
  for (let attempt = 0; attempt < 3; attempt++) {
    await claim(database, id);
    await admin(`UPDATE setwise.runs SET seen_at = seen_at - interval '2 seconds' WHERE id = ${id}`);
  }
  expect(await executeRun(database, id)).toMatchObject({ status: "failed", problem: { code: "cut-off" } });
  expect(await admin("SELECT qty FROM stock")).toEqual([["1"]]);
});
