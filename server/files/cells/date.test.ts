import { expect, test } from "vitest";
import { dateReader } from "./date";

const context = { style: undefined, line: 1, evidence: { votes: new Map(), doubt: null }, remarks: new Map() };
const two = (number: number) => String(number).padStart(2, "0");

test.each([
  ["date", false, ""],
  ["timestamptz", true, " 08:10:00.5+02"],
])("a %s in ISO is taken on just the days that the calendar has", (name, zoned, time) => {
  const read = dateReader({ name, zoned });
  for (const year of [1900, 2000, 2026, 2028]) {
    for (let month = 0; month <= 13; month++) {
      for (let day = 0; day <= 32; day++) {
        const text = `${year}-${two(month)}-${two(day)}`;
        const exists = new Date(Date.UTC(year, month - 1, day)).toISOString().startsWith(text);
        expect(read(text + time, undefined, context)).toEqual(
          exists ? text + time : { fault: "is no day of the calendar" },
        );
      }
    }
  }
});
