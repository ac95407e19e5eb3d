import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTableSegment, paths } from "./paths";

const name = fc.string({
  minLength: 1,
  unit: fc.oneof(fc.constantFrom(..."./\\%~\"'?#& +2EF"), fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 })),
});

test("any schema and table name survives a URL, however often it is decoded on the way", () => {
  const survives = fc.property(name, name, (schema, table) => {
    const { pathname } = new URL(paths.table("shop", { schema, name: table }), "http://localhost");
    const [segment = "", ...rest] = decodeURIComponent(pathname).split("/").slice(3);
    expect([parseTableSegment(segment), rest]).toEqual([{ schema, name: table }, []]);
  });
  fc.assert(survives, { seed: 1, numRuns: 1000 });
});

test("plain names stay readable, and an address typed by hand works", () => {
  expect(paths.change("shop", { schema: "public", name: "order_lines" })).toBe(
    "/shop/tables/public.order_lines/change",
  );
  expect(parseTableSegment("Order%20Details")).toEqual({ schema: "public", name: "Order Details" });
  expect(parseTableSegment("public.100%")).toEqual({ schema: "public", name: "100%" });
});
