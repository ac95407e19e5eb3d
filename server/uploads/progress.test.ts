import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { createTestDatabase } from "../testing/database";
import { checkFile } from "./inspect";
import { progressMeter } from "./progress";
import { storeUpload } from "./uploads";

test("a look at the first lines is no pass, a second pass starts its estimate afresh, and the end leads to checking", () => {
  let time = 0;
  const meter = progressMeter(() => time);
  const after = (ms: number, share: number): unknown[] => {
    time += ms;
    meter.tell("reading", share);
    return Object.values(meter.now());
  };
  expect(after(10, 0.02)).toEqual(["reading", 0.02, null]);
  expect(after(10, 0)).toEqual(["reading", null, null]);
  expect(after(9000, 0.25)).toEqual(["reading", 0.25, null]);
  expect(after(2000, 0.5)).toEqual(["reading", 0.5, 4]);
  expect(after(6000, 1)).toEqual(["checking", null, null]);
  expect(after(5000, 0.25)).toEqual(["rereading", 0.25, null]);
  expect(after(1000, 0.5)).toEqual(["rereading", 0.5, 2]);
  meter.tell("checking");
  expect(meter.now().phase).toBe("checking");
});

test("a check that is cancelled reads no further and stages nothing", async () => {
  const db = await createTestDatabase("CREATE TABLE notes (id integer PRIMARY KEY, note text)");
  const lines = Array.from({ length: 3000 }, (_, id) => Buffer.from(`${id},${"x".repeat(1000)}\n`));
  const content = Readable.from([Buffer.from("id,note\n"), ...lines]);
  const stored = await storeUpload(db.caller, { name: "notes.csv", content });
  const step = { action: "import", table: "notes", mode: "insert", ...stored };
  const stop = new AbortController();
  const shares: number[] = [];
  const tell = (_phase: string, share = 1): void => {
    shares.push(share);
    stop.abort();
  };

  const check = checkFile(db.caller, step, { signal: stop.signal, meter: { ...progressMeter(), tell } });
  await expect(check).rejects.toMatchObject({ problem: { code: "cancelled" } });
  expect(shares).toEqual([expect.closeTo(0.17, 1)]);
  expect(await db.admin("SELECT id FROM setwise.stagings")).toEqual([]);
  expect(await checkFile(db.caller, step)).toMatchObject({ lines: 3000 });
});
