import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import type { ReadOptions } from "../../plan/import-options";
import { csvLine } from "../write/csv";
import { csvParser } from "./csv-parser";
import { unguarded } from "./formula-guard";
import { type OpenFile, openFile } from "./layout";
import type { Row } from "./source";
import { surveyFile } from "./survey";

async function read(
  content: string | Uint8Array,
  options: ReadOptions = {},
): Promise<Omit<OpenFile, "rows"> & { rows: Row[] }> {
  const bytes = Buffer.from(content);
  // Seven bytes at a time, so that characters, quotes and line ends fall across chunks.
  async function* chunks(): AsyncGenerator<Buffer> {
    for (let at = 0; at < bytes.length; at += 7) yield bytes.subarray(at, at + 7);
  }
  const survey = await surveyFile("in", chunks());
  const file = await openFile({ name: "in", chunks }, survey, options, (header) => /^\s*(id|name)\s*$/i.test(header));
  const rows: Row[] = [];
  for await (const batch of file.rows()) rows.push(...batch);
  return { ...file, rows };
}

describe("a text file", () => {
  const clean = 'id,name\n1,"Zoë, ""Z"""\n2,Bo\n';
  test.each([
    ["a byte-order mark and CRLF", `\ufeff${clean.replaceAll("\n", "\r\n")}`],
    ["CR and no last line end", clean.trim().replaceAll("\n", "\r")],
    ["UTF-16", iconv.encode(clean, "utf-16le", { addBOM: true })],
    ["big-endian UTF-16 with no mark", iconv.encode(clean, "utf-16be")],
    ["Windows-1252 and semicolons", iconv.encode('id;name\n1;"Zoë, ""Z"""\n2;Bo\n', "windows-1252")],
    ["tabs and no quoting", 'id\tname\n1\tZoë, "Z"\n2\tBo\n'],
    ["a sep= line", 'sep=|\nid|name\n1|Zoë, "Z"\n2|Bo\n'],
    ["a title and empty rows", `Names; all; of; them\n,\n${clean}  \n,\n\n`],
    ["spaces after the commas", 'id, name\n1, "Zoë, ""Z"""\n2, Bo\n'],
  ])("with %s reads as a clean one", async (_, content) => {
    const { headers, rows, question } = await read(content);
    expect([headers, ...rows.map((row) => row.cells)]).toEqual([
      ["id", "name"],
      ["1", 'Zoë, "Z"'],
      ["2", "Bo"],
    ]);
    expect(question).toBeNull();
  });

  test.each([
    ["windows-1252", "Crème brûlée à 5 €"],
    ["windows-1252", "São João"],
    ["windows-1250", "Łukasz Wałęsa"],
    ["windows-1250", "Jiří Dvořák"],
    ["windows-1251", "Иван Петров"],
    ["windows-1253", "Γιώργος Παπαδόπουλος"],
    ["windows-1254", "Ayşe Yılmaz Çağdaş"],
    ["windows-1255", "שלום עולם ישראל"],
    ["windows-1256", "محمد عبد الله"],
    ["shift_jis", "山田太郎"],
    ["shift_jis", "ソフトウェア表"],
    ["gb18030", "北京市 王小明"],
    ["big5", "台北市 陳大文"],
    ["euc-kr", "서울 김민준"],
  ])("in %s is told from one name: %s", async (encoding, name) => {
    const { rows, question } = await read(iconv.encode(`id,name\n1,${name}\n`, encoding));
    expect([rows[0]?.cells[1], question?.state]).toEqual([name, "guessed"]);
  });

  test("asks where its code page cannot be told, and takes the answer", async () => {
    const content = iconv.encode("id,name\n1,Да\n", "windows-1251");
    expect((await read(content)).question?.choices.map(({ value }) => value)).toContain("windows-1251");
    expect(await read(content, { encoding: "windows-1251" })).toMatchObject({
      question: null,
      rows: [{ cells: ["1", "Да"] }],
    });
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
