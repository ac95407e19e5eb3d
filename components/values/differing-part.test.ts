import fc from "fast-check";
import { expect, it } from "vitest";
import { differingPart } from "./differing-part";
import { jsonDifferences } from "./json-differences";
import { sqlTokens } from "./sql-tokens";

it("cuts long text down to the words that differ", () => {
  const [lead, tail] = ["lorem ipsum ".repeat(50), " dolor sit".repeat(50)];
  expect(differingPart(`${lead}colour${tail}`, `${lead}color${tail}`)).toEqual([
    { lead: "…sum lorem ipsum ", differing: "colour", tail: " dolor sit dolor…" },
    { lead: "…sum lorem ipsum ", differing: "color", tail: " dolor sit dolor…" },
  ]);
});

it("never splits a character, and never shows two short texts that differ as alike", () => {
  const text = fc.string({ unit: fc.constantFrom("a", " ", "😀", "😁"), maxLength: 25 });
  fc.assert(
    fc.property(text, text, text, text, (lead, a, b, tail) => {
      const [was, now] = differingPart(lead + a + tail, lead + b + tail);
      expect([was, now].flatMap(Object.values).every((piece) => piece.isWellFormed())).toBe(true);
      expect(was.differing === now.differing).toBe(a === b);
    }),
    { seed: 1 },
  );
});

it("finds the places in which JSON differs, with every digit", () => {
  const before = '{"id": 9007199254740993, "a b": {"list": [1, {"x": null}], "same": "},:"}, "gone": []}';
  const after = '{"a b": {"same": "},:", "list": [1, {"x": "null"}, 3]}, "id": 9007199254740992}';
  expect(jsonDifferences(before, after)).toEqual([
    { path: "id", before: "9007199254740993", after: "9007199254740992" },
    { path: '"a b".list[1].x', before: "null", after: '"null"' },
    { path: "gone", before: "[]" },
    { path: '"a b".list[2]', after: "3" },
  ]);
});

it("highlights SQL without losing a character, or finding keywords in strings", () => {
  const text = `UPDATE "set" SET a1 = E'it\\'s where' -- and\nWHERE b = 'x''or`;
  const tokens = sqlTokens(text);
  expect(tokens.map((token) => token.text).join("")).toBe(text);
  expect(tokens.filter(({ kind }) => kind === "keyword").map((token) => token.text)).toEqual([
    "UPDATE",
    "SET",
    "WHERE",
  ]);
});
