import { Readable } from "node:stream";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { FILE_LIMITS } from "../../plan/import-options";
import { readFile as read } from "../../testing/read-file";
import { csvLine } from "../write/csv";
import { csvParser } from "./csv-parser";
import { unguarded } from "./formula-guard";
import { openFile } from "./layout";
import { surveyFile } from "./survey";

describe("a text file", () => {
  const clean = 'id,name\n1,"Zoë, ""Z"""\n2,Bo\n';
  test.each([
    ["a byte-order mark and CRLF", `\ufeff${clean.replaceAll("\n", "\r\n")}`],
    ["CR and no last line end", clean.trim().replaceAll("\n", "\r")],
    ["UTF-16", iconv.encode(clean, "utf-16le", { addBOM: true })],
    ["big-endian UTF-16 with no mark", iconv.encode(clean, "utf-16be")],
    ["Windows-1252 and semicolons", iconv.encode('id;name\n1;"Zoë, ""Z"""\n2;Bo\n', "windows-1252")],
    ["UTF-32", iconv.encode(clean, "utf-32le", { addBOM: true })],
    ["DOS's end mark", `${clean}\x1a`],
    ["DOS's end mark after its last cell", `${clean.trim()}\x1a\x1a`],
    ["DOS's end mark on a line", `${clean}\x1a\r\n`],
    ["a title in JSON", `{"made": "today"}\n${clean}`],
    ["tabs and no quoting", 'id\tname\n1\tZoë, "Z"\n2\tBo\n'],
    ["a sep= line", 'sep=|\nid|name\n1|Zoë, "Z"\n2|Bo\n'],
    ["a title and empty rows", `Names; all; of; them\n,\n${clean}  \n,\n\n`],
    ["spaces after the commas", 'id, name\n1, "Zoë, ""Z"""\n2, Bo\n'],
  ])("with %s reads as a clean one", async (kind, content) => {
    const { headers, rows, question } = await read(content);
    expect([headers, ...rows.map((row) => row.cells)]).toEqual([
      ["id", "name"],
      ["1", 'Zoë, "Z"'],
      ["2", "Bo"],
    ]);
    expect(question?.state).toBe(kind.startsWith("Windows") ? "guessed" : undefined);
  });

  test("numbers its lines as an editor does", async () => {
    const { rows } = await read('title\r\n\r\nid,name\r\n1,"a\r\nb\nc"\r\n\r\n2,"x"y\n3,z');
    expect(rows.map(({ line, fault }) => [line, fault !== undefined])).toEqual([
      [4, false],
      [8, true],
      [9, false],
    ]);
  });

  test.each([
    ['id,name\n1,a\n2,"b\n3,c\n', /opens on line 3 is never closed/],
    [Buffer.concat([Buffer.from("id,name\n1,Zoë\n2,Müller\n3,Zo"), Buffer.of(0xeb, 10)]), /Line 4 .* UTF-8/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old Excel workbook/],
    ["", /is empty/],
    ["\n ,\n", /is empty/],
  ])("is refused with the cause: %#", (content, cause) => expect(read(content)).rejects.toThrow(cause));

  test("gives back whatever was written, wherever it is cut", () => {
    const cell = fc.option(fc.string({ unit: fc.constantFrom(...`a,"'=-\r\n\t 1é`) }));
    fc.assert(
      fc.property(fc.array(fc.array(cell, { minLength: 1 })), fc.nat(), (table, cut) => {
        const text = table.map(csvLine).join("");
        const parse = csvParser({ separator: ",", padded: false });
        const at = cut % (text.length + 1);
        const rows = [...parse(text.slice(0, at), false), ...parse(text.slice(at), true)];
        expect(rows.map(({ cells }) => cells.map((each) => each && unguarded(each)))).toEqual(table);
      }),
    );
  });
});

test.each([
  ["[id]", "[name]"],
  ["{id}", "{name}"],
  ["<id>", "<name>"],
  ["<b>id</b>", "name"],
  ["[1] id", "name"],
])("a header that starts with %s is still a CSV's", async (...headers) =>
  expect((await read(`${headers.join()}\n1,a\n`)).headers).toEqual(headers),
);

test("reports its progress while all rows are read, and not before", async () => {
  const shares: number[] = [];
  const chunks = (): Readable => Readable.from(["id\n1\n", "2\n33\n"].map((text) => Buffer.from(text)));
  const source = { name: "in", chunks, onProgress: (share: number) => shares.push(share) };
  const file = await openFile(source, await surveyFile("in", chunks()), {}, () => true);
  expect(shares).toEqual([]);
  for await (const _ of file.rows());
  expect(shares).toEqual([0.5, 1]);
});

describe("a line", () => {
  const { lineCharacters, lineCells } = FILE_LIMITS;
  const over = "x".repeat(lineCharacters + 1);

  test("may have 16 million characters, and 16,384 cells", async () => {
    const { rows } = await read(`id\r\n${over.slice(1)}\r\n${",".repeat(lineCells - 1)}x`, { separator: "," });
    expect(rows.map(({ cells }) => [cells.length, cells.at(-1)?.length])).toEqual([
      [1, lineCharacters],
      [lineCells, 1],
    ]);
  });

  test.each([
    ["plain", `id\n${over}\n1\n`, /Line 2 is longer than 16 million/],
    ["quoted", `id\n"${over.slice(2)}"`, /Line 2 is longer than 16 million/],
    ["of separators", `id,name\n${",".repeat(lineCells)}`, /Line 2 has more than 16,384 cells/],
    ["of JSON", `{"id":1}\n{"id":"${over.slice(9)}"}`, /Line 2 is longer than 16 million/],
    ["of a web page", `<table><tr><td>id<tr><td title="${over}"></table>`, /Line 2 is longer than 16 million/],
  ])("that is %s is refused past the limit", (_, content, cause) => expect(read(content)).rejects.toThrow(cause));

  test("whose quote is never closed is refused as soon as it passes the limit", () => {
    const parse = csvParser({ separator: ",", padded: false });
    expect(parse(`"${over.slice(2)}`, false)).toEqual([]);
    expect(() => parse("x", false)).toThrow(/Line 1 is longer .* never closed/);
  });
});
