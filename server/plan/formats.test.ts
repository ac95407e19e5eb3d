import { expect, it } from "vitest";
import { formatsFor, formatValue } from "./formats";

it.each([
  ["thousands", "-9007199254740993.1000000000000001", "-9,007,199,254,740,993.1000000000000001"],
  ["dollars", "-0.5", "-$0.50"],
  ["euros", "1.005", "€1.005"],
  ["cents", "7", "0.07"],
  ["fraction-as-percent", "0.075", "7.5%"],
  ["fraction-as-percent", "12", "1,200%"],
  ["bytes", "999", "999 B"],
  ["bytes", "1536000", "1.5 MB"],
  ["seconds", "90061", "1 d 1 h 1 min 1 s"],
  ["written-date", "2026-03-04 10:00:00+00", "4 Mar 2026 10:00:00+00"],
  ["dollars", "NaN", "NaN"],
  ["written-date", "infinity", "infinity"],
  ["constructor", "1", "1"],
])("shows %s of %s as %s", (format, stored, shown) => {
  expect(formatValue(stored, format)).toBe(shown);
});

it("offers only the formats that suit a type", () => {
  expect(formatsFor("date")).toMatchObject([{ name: "written-date", example: "2026-03-04 → 4 Mar 2026" }]);
  expect(formatsFor("json")).toEqual([]);
});
