import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { literal, sql } from "@/server/kernel/fragment";
import { createTestDatabase } from "@/server/testing/database";
import { cellsText, commaParts, pastedCells } from "../list/pasted-list";
import { parseArray, printArray } from "./array-text";
import { explicitOffset, parseDateTime, withDay } from "./date-time-text";
import { parseInterval } from "./interval-text";
import { indentJson } from "./json-text";
import { keepLineEnds } from "./line-breaks";

const awkward = fc.string({ unit: fc.constantFrom(...' \t\r\n"\\{},é😀a', "NULL", "null"), maxLength: 5 });

describe("arrays", () => {
  it("are printed and read as PostgreSQL does, bounds and NULLs included", async () => {
    const { admin } = await createTestDatabase();
    const elements = fc.array(fc.option(awkward), { minLength: 1, maxLength: 4 });
    const arrays = fc.sample(fc.record({ elements, lowerBound: fc.integer({ min: -2, max: 2 }) }), {
      numRuns: 300,
      seed: 1,
    });
    const listed = arrays.map((array) => sql`(${literal(printArray(array))}::text[])`);
    const rows = await admin(sql`SELECT a, to_json(a), array_lower(a, 1) FROM (VALUES ${listed}) AS listed (a)`.text);
    expect(rows.map(([text]) => text)).toEqual(arrays.map(printArray));
    expect(rows.map(([, json, lower]) => ({ elements: JSON.parse(json ?? ""), lowerBound: Number(lower) }))).toEqual(
      arrays,
    );
    expect(rows.map(([text]) => parseArray(text ?? ""))).toEqual(arrays);
  });

  it.each(["{{1,2},{3,4}}", "{a,}", "{a", '{"a"b}', "[1:3]={a}", "{a b}", "a,b"])(
    "leave %s to the text box",
    (text) => {
      expect(parseArray(text)).toBeNull();
    },
  );
});

it("changes a moment's day and nothing else", () => {
  expect(withDay("2026-02-03 04:05:06.789012+05:30", "2027-01-01", true)).toBe("2027-01-01 04:05:06.789012+05:30");
  expect([withDay("", "2027-01-01", true), withDay("infinity", "2027-01-01", false)]).toEqual([
    "2027-01-01 00:00:00",
    "2027-01-01",
  ]);
  expect(["infinity", "0044-03-15 BC", "12026-01-01", "2026-02-30"].map(parseDateTime)).toEqual([
    null,
    null,
    null,
    null,
  ]);
  const moments = ["2026-02-03", "2026-02-03 04:05", "2026-02-03 04:05:06.7-03:30", "04:05:06+00"];
  expect(moments.map(explicitOffset)).toEqual([null, null, "UTC-03:30", "UTC"]);
});

it("takes an interval apart only where it is one amount of one unit", () => {
  expect(["1 day", "-1.5 hours", "3 mons"].map(parseInterval)).toEqual([
    { amount: "1", unit: "days" },
    { amount: "-1.5", unit: "hours" },
    { amount: "3", unit: "months" },
  ]);
  expect(["-1 mons +3 days", "24:00:00", "5 ms", "5"].map(parseInterval)).toEqual([null, null, null, null]);
});

it("indents JSON without touching its numbers, strings or repeated keys", () => {
  expect(indentJson('{"a":10.00,"a":[12345678901234567890,{}],"b":"x, \\"{y}\\""}')).toBe(
    '{\n  "a": 10.00,\n  "a": [\n    12345678901234567890,\n    {}\n  ],\n  "b": "x, \\"{y}\\""\n}',
  );
});

it("keeps carriage returns through an edit in a text box", () => {
  expect(keepLineEnds("a\r\nb\rc\n", "a\nbX\nc\n")).toBe("a\r\nbX\rc\n");
  expect(keepLineEnds("a\r\nb\r\nc", "ab\nc")).toBe("ab\r\nc");
});

it("reads cells as spreadsheets copy them", () => {
  expect(pastedCells('007\r\n a \r\n\r\n"two\nlines"\t5" nail\t"quoted"\n')).toEqual([
    "007",
    " a ",
    "two\nlines",
    '5" nail',
    '"quoted"',
  ]);
  const cells = fc.array(awkward.filter((cell) => cell !== ""));
  fc.assert(
    fc.property(cells, (list) => void expect(pastedCells(cellsText(list))).toEqual(list)),
    { seed: 1 },
  );
  expect(["3, 17,204", "3,204"].map(commaParts)).toEqual([["3", "17", "204"], ["3,204"]]);
});
