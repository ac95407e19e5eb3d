import { expect, test } from "vitest";
import { readDateLiteral } from "./literal";
import { typeNamed } from "./within";
import { zoneSetting } from "./zone";

/** The text and its remarks, or what it could mean. */
function read(type: string, written: string, likePsql = false): string {
  const { text, remarked, refused } = readDateLiteral(written, typeNamed(type), { likePsql });
  if (refused[0]) return `? ${refused[0].readings.map((reading) => reading.text).join(" or ") || refused[0].fault}`;
  return [text, ...remarked.map(({ remark }) => remark)].join(" | ");
}

test.each([
  ["date", "04.03.2026", "2026-03-04 | dotted"],
  ["date", "25.04.2026", "2026-04-25"],
  ["date", "25/04/2026", "2026-04-25"],
  ["date", "4/25/2026", "2026-04-25"],
  ["date", "04/04/2026", "2026-04-04"],
  ["date", " 5 März 2026", "2026-03-05"],
  ["date", "7-Apr-26", "2026-04-07 | short-year"],
  ["date", "99-04-25", "1999-04-25 | short-year"],
  ["date", "15 March 44 BC", "0044-03-15 BC"],
  ["date", "03/04/2026", "? 2026-04-03 or 2026-03-04"],
  ["date", "03 04 2026", "? 2026-04-03 or 2026-03-04"],
  ["date", "03-04-26", "? 2026-04-03 or 2026-03-04 or 2003-04-26"],
  ["date", "1 Jan 50", "? 1950-01-01 or 2050-01-01"],
  ["date", "31/02/2026", "? is no day of the calendar"],
  ["date", "3/4/5", "? is not clear. Write it as 2026-04-25"],
  ["timestamp", "25/04/2026, 6:30 pm", "2026-04-25 18:30:00"],
  ["timestamp", "04.03.2026 24:00", "2026-03-04 24:00 | dotted"],
  ["timestamp", "03/04/2026T10:00", "? 2026-04-03T10:00 or 2026-03-04T10:00"],
  ["timestamp", "2026-04-25 18:30+02", "2026-04-25 18:30+02 | zone-ignored"],
  ["timestamptz", "2026-04-25 18:30 GMT+2", "2026-04-25 18:30:00+2 | gmt-sign"],
  ["timestamptz", "today 18:30 utc-05:00", "today 18:30 -05:00 | gmt-sign"],
  ["timestamptz", "2026-04-25 18:30 Etc/GMT+2", "2026-04-25 18:30:00 Etc/GMT+2"],
  ["timestamptz", "2026-04-25T18:30-04:00[America/New_York]", "2026-04-25 18:30:00-04:00"],
  [
    "timestamptz",
    "2026-04-25T18:30-05:00[America/New_York]",
    "? has an offset that its time zone does not have at that time",
  ],
  ["timestamptz", "2026-04-25 18:30 IST", "2026-04-25 18:30 IST | ambiguous-zone"],
  ["timestamptz", "2026-11-01 01:30 America/New_York", "2026-11-01 01:30:00 America/New_York | clock-change"],
  ["date[]", '[0:2]={25/04/2026, NULL,"May 1, 2026"}', "[0:2]={2026-04-25, NULL,2026-05-01}"],
  ["tsrange", '["25.04.2026 10:00",)', '["2026-04-25 10:00",)'],
  ["datemultirange", "{[25/04/2026,03/05/2026)}", "? 2026-05-03 or 2026-03-05"],
  ["daterange[]", '{"[25/04/2026,26/04/2026]"}', '{"[2026-04-25,2026-04-26]"}'],
  ["text", "03/04/2026", "03/04/2026"],
])("a %s written %s is %s", (type, written, wanted) => {
  expect(read(type, written)).toBe(wanted);
});

test("what PostgreSQL reads alike under every DateStyle is left to it", () => {
  const forms =
    `infinity|-infinity|now|today|epoch|yesterday 10:00 +02:00|0044-03-15 BC|2026-04-25T10:00Z|J2451187|2026.115
    |2026-04-25 24:00|2026-04-25 23:59:60|2026-04-25 allballs|12345-01-02|260403|Sat Apr 25 18:30:00 2026 CEST
    |2026-04-25 18:30+01 DST|2026-04-25 Europe/Berlin|2026-02-03 04:05:06.789012+05:30`.split(/\s*\|/);
  expect(forms.map((form) => read("timestamptz", form))).toEqual(forms);
});

test("what psql would read otherwise is refused where that matters", () => {
  expect(read("date", "04.03.2026", true)).toBe("? 2026-03-04 or 2026-04-03");
  expect(read("timestamptz", "2026-04-25 18:30 GMT+2", true)).toBe("? 2026-04-25 18:30:00+2");
});

test("an answer respells the dates that were in doubt, and no others", () => {
  const { text } = readDateLiteral("{03/04/2026,04.03.2026,05/06/2026}", typeNamed("date[]"), { way: "month-first" });
  expect(text).toBe("{2026-03-04,04.03.2026,2026-05-06}");
});

test("an offset given as a whole plan's zone keeps its sign", () => {
  const zones = ["GMT+2", "-03:30", "Etc/GMT+2", "Europe/Berlin"];
  expect(zones.map(zoneSetting)).toEqual(["<+02>-02", "<-0330>+03:30", "Etc/GMT+2", "Europe/Berlin"]);
});
