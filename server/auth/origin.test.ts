import { afterEach, expect, test, vi } from "vitest";
import { isRefusal } from "../kernel/refusal";
import { ownPath, requireOwnOrigin } from "./origin";

afterEach(() => vi.unstubAllEnvs());

const PUBLIC = { SETWISE_URL: "https://setwise.example" };
const OPEN = { SETWISE_HOST: "0.0.0.0" };

test.each<[Record<string, string>, Record<string, string>, string]>([
  [{}, { host: "localhost:3000", origin: "http://localhost:3000" }, "allowed"],
  [{}, { host: "[::1]:3000" }, "allowed"],
  [{}, {}, "foreign-host"],
  [{}, { host: "other.example:3000" }, "foreign-host"],
  [{}, { host: "127.0.0.1.other.example" }, "foreign-host"],
  [{}, { host: "192.0.2.7:3000" }, "foreign-host"],
  [{}, { host: "localhost:3000", origin: "http://localhost:4000" }, "foreign-origin"],
  [{}, { host: "localhost:3000", origin: "null" }, "foreign-origin"],
  [{}, { host: "localhost", "sec-fetch-site": "same-site", "sec-fetch-mode": "no-cors" }, "foreign-origin"],
  [{}, { host: "localhost", "sec-fetch-site": "cross-site", "sec-fetch-mode": "navigate" }, "allowed"],
  [OPEN, { host: "192.0.2.7:3000", origin: "http://192.0.2.7:3000" }, "allowed"],
  [OPEN, { host: "other.example" }, "foreign-host"],
  [PUBLIC, { host: "Setwise.example", origin: "https://setwise.example" }, "allowed"],
  [PUBLIC, { host: "127.0.0.1:3000", origin: "https://setwise.example" }, "allowed"],
  [PUBLIC, { host: "setwise.example", origin: "https://other.example" }, "foreign-origin"],
  [PUBLIC, { host: "setwise.example", origin: "http://setwise.example" }, "foreign-origin"],
  [{ SETWISE_URL: "setwise.example" }, { host: "setwise.example" }, "invalid-configuration"],
])("with %o, a request with %o: %s", (env, headers, expected) => {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  let verdict = "allowed";
  try {
    requireOwnOrigin(new Headers(headers));
  } catch (error) {
    verdict = isRefusal(error) ? error.problem.code : String(error);
  }
  expect(verdict).toBe(expected);
});

test("a sign-in never leads to another site", () => {
  const foreign = [
    "https://other.example",
    "//other.example",
    "/\\other.example",
    "/\t/other.example",
    "/.//other.example",
    ["/a"],
  ];
  expect(foreign.map(ownPath)).toEqual(foreign.map(() => "/"));
  expect(ownPath("/shop/history?q=a%20b")).toBe("/shop/history?q=a%20b");
});
