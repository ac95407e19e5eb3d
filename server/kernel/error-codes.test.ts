import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readSources } from "../../scripts/layers/read-imports";
import { ERROR_CODES, NOTICE_CODES } from "./error-codes";

const CODES = [...ERROR_CODES, ...NOTICE_CODES];

test("the manual gives the meaning of every code, once, and of no other", () => {
  const page = readFileSync("docs/errors.md", "utf8");
  expect([...page.matchAll(/^\| `([\w-]+)` +\| \S/gm)].map(([, code]) => code)).toEqual(CODES);
  expect(new Set(CODES).size).toBe(CODES.length);
});

test("every code is one that the product uses", () => {
  const code = [...readSources(".")].flatMap(([file, text]) => (file.endsWith("/error-codes.ts") ? [] : text)).join();
  expect(CODES.filter((each) => !code.includes(`"${each}"`))).toEqual([]);
});
