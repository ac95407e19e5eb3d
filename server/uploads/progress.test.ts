import { expect, test } from "vitest";
import { progressMeter } from "./progress";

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
