import { expect, test } from "vitest";
import { transaction } from "../db/transaction";
import { createTestDatabase } from "../testing/database";
import { updating } from "../testing/work";
import { cancelRun } from "./control";
import { executeRun } from "./execute";
import { lockRun, moveRun } from "./record";
import { submitRun } from "./submit";

test("a cancel that comes in while the run is being claimed is not lost", async () => {
  const { caller, database, admin } = await createTestDatabase(
    "CREATE TABLE stock (id integer PRIMARY KEY, qty integer); INSERT INTO stock VALUES (1, 1)",
  );
  const { id } = await submitRun(caller, { work: updating("stock", "all-rows", "qty", "0"), reason: "test" });
  await transaction(database, {}, async (tx) => {
    const read = await lockRun(tx, id);
    await cancelRun(caller, id);
    await moveRun(tx, read, "running");
  });
  expect((await executeRun(database, id)).status).toBe("cancelled");
  expect(await admin("SELECT qty FROM stock")).toEqual([["1"]]);
});
