import { expect, test } from "vitest";
import { dateReader, innerDatesReader } from "./date";
import { cellContext } from "./reader";

const context = cellContext(undefined, {});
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

const shown = (name: string, cell: string) => {
  const own = { ...context, remarks: new Map() };
  const value = dateReader({ name, zoned: name === "timestamptz" })(cell, undefined, own);
  return [typeof value === "string" ? value : value.fault, ...own.remarks.keys()].join(" | ");
};

test.each([
  ["2026-04-25 18:30:00 Europe/Berlin", "2026-04-25 18:30:00 Europe/Berlin"],
  ["25.04.2026 6:30 pm america/argentina/buenos_aires", "2026-04-25 18:30:00 america/argentina/buenos_aires"],
  ["2026-04-25 06:30 America/Lima", "2026-04-25 06:30:00 America/Lima"],
  ["2026-04-25 06:30 AMT", /several time zones/],
  ["2026-04-25T18:30+02:00[Europe/Berlin]", "2026-04-25 18:30:00+02:00"],
  ["2026-04-25T18:30Z[Europe/Berlin]", "2026-04-25 18:30:00+00"],
  ["2026-04-25T18:30[Asia/Tokyo]", "2026-04-25 18:30:00 Asia/Tokyo"],
  ["2026-04-25T18:30+05:45[Asia/Kathmandu]", "2026-04-25 18:30:00+05:45"],
  ["2026-04-25T18:30+01:00[Europe/Berlin]", /does not have at that time/],
  ["2026-04-25 18:30:00 +0200 CEST", "2026-04-25 18:30:00+0200"],
  ["Sat Apr 25 2026 18:30:00 GMT+0200 (Central European Summer Time)", "2026-04-25 18:30:00+0200"],
  ["2026-04-25 18:30 GMT+2", "2026-04-25 18:30:00+2"],
  ["2026-04-25 18:30 Etc/GMT+2", "2026-04-25 18:30:00 Etc/GMT+2"],
  ["2026-04-25 18:30 utc", "2026-04-25 18:30:00+00"],
  ["2026-04-25 18:30 PDT", "2026-04-25 18:30:00-07"],
  ["2026-04-25 18:30 IST", /several time zones/],
  ["2026-04-25 18:30 Europe/Bonn", /not known/],
  ["2026-04-25 18:30 EST+2", /not known/],
  ["2026-04-25 06:30+02 PM", /not known/],
  ["2026-03-29 01:59 Europe/Berlin", "2026-03-29 01:59:00 Europe/Berlin"],
  ["2026-03-29 02:30 Europe/Berlin", "2026-03-29 02:30:00 Europe/Berlin | clock-change"],
  ["2026-10-25 02:30 Europe/Berlin", "2026-10-25 02:30:00 Europe/Berlin | clock-change"],
  ["2026-10-25T02:30+02:00[Europe/Berlin]", "2026-10-25 02:30:00+02:00"],
  ["２０２６-０４-２５\u00a06:30\u202fPM", "2026-04-25 18:30:00"],
  ["2026-04-2¹", /footnote/],
  ["2¹ Apr 2026", /footnote/],
])("%s for a column with a zone", (cell, wanted) => {
  expect(shown("timestamptz", cell)).toEqual(typeof wanted === "string" ? wanted : expect.stringMatching(wanted));
});

test("a column without a zone takes none but UTC", () => {
  expect(shown("timestamp", "2026-04-25 18:30 Etc/UTC")).toBe("2026-04-25 18:30:00");
  for (const zone of ["Europe/London", "CET", "IST", "+02"])
    expect(shown("timestamp", `2026-04-25 18:30 ${zone}`)).toBe("has a time zone, which this column would lose");
});

test("the dates in a range or in braces follow their column's order", () => {
  const own = cellContext("day-first", {});
  const range = innerDatesReader({ name: "daterange" }, (cell) => cell);
  const array = innerDatesReader({ name: "_date", element: { name: "date" } }, (cell) => cell);
  expect(range("[03/04/2026,infinity)", undefined, own)).toBe("[2026-04-03,infinity)");
  expect(own.evidence.doubt?.text).toBe("03/04/2026");
  expect(array("{NULL,31/02/2026}", undefined, own)).toEqual({ fault: "has an item that is no day of the calendar" });
});
