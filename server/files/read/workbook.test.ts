import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import type { ReadOptions } from "../../plan/import-options";
import {
  packParts,
  type TestBook,
  type TestCell,
  type TestSheet,
  workbook,
  workbookParts,
} from "../../testing/workbook";
import { type OpenFile, openFile } from "./layout";
import type { CellNote, Row } from "./source";
import { surveyFile } from "./survey";

async function read(bytes: Buffer, options: ReadOptions = {}): Promise<Omit<OpenFile, "rows"> & { rows: Row[] }> {
  const chunks = (): Readable => Readable.from([bytes]);
  const survey = await surveyFile("in", chunks());
  const file = await openFile({ name: "in", chunks }, survey, options, (header) =>
    /^(id|sku|name|price|qty)$/.test(header),
  );
  const rows: Row[] = [];
  for await (const batch of file.rows()) rows.push(...batch);
  return { ...file, rows };
}

async function rowsOf(sheet: TestSheet, book?: TestBook): Promise<Row[]> {
  return (await read(workbook(sheet, book))).rows;
}

const notes = { name: "Notes", rows: [["Read me"]] };

test("gives its cells as they were typed, from the sheet that has the headers", async () => {
  const texts = ['<r><t xml:space="preserve">a &amp; </t></r><r><t>&#x1F600;_x000D_</t></r><rPh><t>aid</t></rPh>'];
  const cells = [
    { xml: '<c t="s"><v>0</v></c><c><v>1.1000000000000001</v></c><c><v>9007199254740993</v></c>' },
    null,
    null,
    { value: 46137.5, format: 22 },
    { value: 7, format: '0 "days"' },
    { value: 0.75, format: 21 },
    null,
    true,
    { value: "#N/A", error: true },
  ];
  const file = await read(workbook([notes, { name: "Data", rows: [null, ["id"], null, null, cells] }], { texts }));
  expect(file.read).toEqual({ sheet: "Data", headerRow: 2 });
  expect(file.rows).toMatchObject([
    {
      line: 5,
      cells: ["a & 😀\r", "1.1", "9007199254740993", "2026-04-25 12:00:00", "7", "18:00:00", null, "TRUE", "#N/A"],
    },
  ]);
  expect(file.rows[0]?.kinds?.at(-1)).toBe("error");
});

test("counts its days from 1904 where it says so", async () => {
  const { rows } = await read(workbook({ rows: [["id"], [{ value: 44675, format: 22 }]] }, { from1904: true }));
  expect(rows[0]?.cells).toEqual(["2026-04-25"]);
});

test.each<[string | number, number, string, CellNote?]>([
  ["00000\\-000", 1310100, "1310100", { shown: "01310-100" }],
  ["[$-416]000-00-0000;@", 1234567, "1234567", { shown: "001-23-4567" }],
  ['"INV-"0000', 123456, "123456", { shown: "INV-123456" }],
  ["00\\.000\\.000/0000\\-00", 1234567000195, "1234567000195", { shown: "01.234.567/0001-95" }],
  ['"ALL-"0000', 7, "7", { shown: "ALL-0007" }],
  ['00"."000', 1234, "1234", { shown: "01.234" }],
  ['0#" "##" "##', 61234, "61234", { shown: "06 12 34" }],
  ["[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", 5550123, "5550123", { shown: "555-0123" }],
  ["[<=9999999]###-####;(###) ###-####", 2125550123, "2125550123", { shown: "(212) 555-0123" }],
  ["[<=99999]00000;00000-0000", 21340001, "21340001", { shown: "02134-0001" }],
  ["0".repeat(20), 9007199254740991, "9007199254740991", { shown: "00009007199254740991" }],
  ["00000", 1.5, "1.5"],
  ["00000", -5, "-5"],
  ["#,##0", 1234, "1234"],
  ["#\\ ###\\ ##0", 1234, "1234"],
  ["000.00", 5, "5"],
  ['0 "kg"', 5, "5"],
  ["0 Stk", 5, "5"],
  ["0.00E+00", 5, "5"],
  ["# ?/?", 5, "5"],
  ['0"%"', 5, "5"],
  ["0\\%", 5, "5"],
  ["0_%", 5, "5"],
  [44, 5, "5"],
  [10, 0.15, "0.15", { percent: true }],
  ['0.0%;[Red]-0.0%;"-"', 0, "0", { percent: true }],
  ["#,##0.00\\ [$€-407]", 5, "5", { currency: "€" }],
  ['_("$"* #,##0_);_("$"* \\(#,##0\\)', -5, "-5", { currency: "$" }],
  ["[$USD] 0", 5, "5", { currency: "USD" }],
  ['"kr"\\ 0', 5, "5", { currency: "kr" }],
  ["#,##0.00 CHF", 5, "5", { currency: "CHF" }],
  ["[$-F800]dddd\\,\\ mmmm\\ dd", 46137, "2026-04-25"],
  ["dd/mm/yyyy 00:00", 46137, "2026-04-25"],
  ["mm:ss.00", 0.5, "12:00:00"],
  ["[h]:mm", 1.5, "36:00:00"],
])("reads the format %s on %d", async (format, value, cell, note) => {
  const styles = '<dxfs><dxf><numFmt numFmtId="165" formatCode="yyyy"/></dxf></dxfs>';
  const [row] = await rowsOf({ rows: [["id"], [{ value, format }]] }, { styles });
  expect([row?.cells[0], row?.notes?.[0]]).toEqual([cell, note]);
});

test("tells the rows and columns that are out of sight, and prefers a header that is not", async () => {
  const line = (attributes: string): string => `<row ${attributes}><c><v>1</v></c></row>`;
  const lines = ['hidden="true"', 'ht="0" customHeight="1"', 'hidden="0" ht="15"', 'collapsed="1"', ""].map(line);
  const file = await read(
    workbook({
      rows: [["id", "name"], ["id", "name", "note"], ...lines],
      hiddenRows: [1],
      before:
        '<sheetFormatPr zeroHeight="1"/><cols><col min="1" max="1" width="0"/><col min="3" max="16384" hidden="1"/></cols>',
    }),
  );
  expect([file.read.headerRow, file.hiddenColumns]).toEqual([2, [0, 2]]);
  expect(file.rows.filter(({ hidden }) => hidden).map(({ line }) => line)).toEqual([3, 4]);
  const again = workbook({ rows: [["id"], [1], ["id"], [2]], hiddenRows: [1] });
  expect((await read(again)).read.headerRow).toBe(1);
});

describe("totals", () => {
  const sum = (formula: string): TestCell => ({ formula, value: 3 });
  const data = [
    ["sku", "qty"],
    ["a", 1],
    ["b", 2],
  ];
  const totals = async (sheet: TestSheet): Promise<Row["total"][]> => (await rowsOf(sheet)).map(({ total }) => total);

  test.each([
    ["SUM(B2:B3)", true],
    ["ROUND(_xlfn.AGGREGATE(9,5,$B$2:$B$3)*1.19,2)", true],
    ["B2+B3", true],
    ["SUM(Stock[qty])", true],
    ["SUM(Stock[[#This Row],[qty]])", false],
    ["SUM(Stock[sku])", false],
    ["SUM(C4:F4)", false],
    ["SUM(C$2:C3)", false],
    ["SUM(B$2:B3)+C4", false],
    ["MAX(B$2:B3)+1", false],
    ["SUM('Last year'!B2:B3)", false],
    ["B3+C3", false],
  ])("%s in B4 makes one: %s", async (formula, makes) => {
    const table = { attributes: 'name="Stock" ref="A1:B3"', xml: '<tableColumn name="sku"/><tableColumn name="Qty"/>' };
    const found = await totals({ rows: [...data, ["c", sum(formula)]], table });
    expect(found).toEqual([undefined, undefined, makes ? "formula" : undefined]);
  });

  test("are declared by a table that has such a row now, and stands alone", async () => {
    const last = async (table: string): Promise<Row["total"]> => (await totals({ rows: data, table })).at(-1);
    expect(await last('ref="A1:B3" totalsRowCount="1"')).toBe("declared");
    expect(await last('ref="A1:B3" totalsRowShown="1"')).toBeUndefined();
    expect(await last('ref="B1:B3" totalsRowCount="1"')).toBeUndefined();
  });

  test("are found in a shared formula, but not in a series", async () => {
    const shared = (text: string): TestCell => ({ xml: `<c><f t="shared" si="0">${text}</f><v>3</v></c>` });
    const groups = [...data, ["x", shared("SUM(B2:B3)")], ...data.slice(1), ["y", shared("")], ["z", sum("B4+B7")]];
    expect((await totals({ rows: groups })).map(Boolean)).toEqual([false, false, true, false, false, true, true]);
    const running = [...data, ["c", shared("SUM(B$2:B3)")], ...Array(2000).fill(["d", shared("")])];
    expect(new Set(await totals({ rows: running }))).toEqual(new Set([undefined]));
  });
});

describe("merged cells", () => {
  test("give their value down their first column, to lines that have something of their own", async () => {
    const rows = await rowsOf({
      rows: [
        ["sku", "price", "qty"],
        ["a", { value: 0.5, format: 9 }, "stale"],
        null,
        ["b", "stale"],
        [null, 9],
        ["c", 1],
      ],
      merges: ["B2:C5"],
    });
    expect(rows.map(({ line, cells }) => [line, ...cells])).toEqual([
      [2, "a", "0.5", null],
      [4, "b", "0.5"],
      [6, "c", "1"],
    ]);
    expect(rows[1]?.kinds?.[1]).toBe("number");
    expect(rows[1]?.notes).toEqual([undefined, { percent: true, merged: "down" }, { merged: "across" }]);
  });

  test.each<[string, TestCell[][], string[], (string | null)[]]>([
    ["a title", [["Prices"], [], ["sku", "qty"]], ["A1:XFD2"], ["sku", "qty"]],
    [
      "a line of units",
      [
        ["sku", "qty"],
        [null, "pieces"],
      ],
      ["A1:A2"],
      ["sku", "qty"],
    ],
    [
      "a group",
      [
        ["sku", "Stock"],
        [null, "here", "there"],
      ],
      ["A1:A2", "B1:C1"],
      ["sku", "here", "there"],
    ],
    [
      "a remark at the side",
      [
        [null, null, "Draft"],
        ["sku", "qty"],
      ],
      ["C1:C1048576"],
      ["sku", "qty"],
    ],
  ])("in %s make no data", async (_, top, merges, headers) => {
    const file = await read(workbook({ rows: [...top, ["a", 1]], merges }));
    expect([file.headers, ...file.rows.map(({ cells }) => cells)]).toEqual([headers, ["a", "1"]]);
    expect(file.sample).toEqual(file.rows);
  });

  test("are found behind a cell that quotes the end of the cells", async () => {
    const quoting = { xml: '<c t="str"><v><![CDATA[</sheetData>]]></v></c>' };
    const rows = await rowsOf({ rows: [["sku", "name"], ["a", quoting], ["b"]], merges: ["B2:B3"] });
    expect(rows[1]?.cells).toEqual(["b", "</sheetData>"]);
  });
});

test.each([
  ['calcId="191029"', "", undefined, undefined],
  ['calcMode="manual"', "", undefined, undefined],
  ['fullCalcOnLoad="1"', "", "never", "stale"],
  ['forceFullCalc="true"', "", "never", "stale"],
  ['calcCompleted="0"', "", "never", "stale"],
  ['calcMode="manual" calcOnSave="0"', "", "never", "stale"],
  ["", '<sheetCalcPr fullCalcOnLoad="1"/>', "never", "stale"],
])("tells how far formulas are calculated under %s%s", async (calcPr, after, placeholder, other) => {
  const array = { xml: '<c><f t="array" ref="F2:G2">X1:Y1</f><v>0</v></c><c><v>0</v></c><c><v>0</v></c>' };
  const saved = [0, false, "", 5, undefined].map((value) => ({ formula: "X1", value }));
  const rows = await rowsOf({ rows: [["id"], [...saved, array], [{ formula: "X1", value: "" }]], after }, { calcPr });
  expect(rows[0]?.cells.map((_, at) => rows[0]?.notes?.[at]?.calculated)).toEqual([
    ...[placeholder, placeholder, placeholder, other, "never"],
    ...[placeholder, placeholder, undefined],
  ]);
  expect(rows).toHaveLength(placeholder ? 2 : 1);
});

test("takes a zero for out of date where Excel calculates only when asked", async () => {
  const calcPr = 'calcMode="manual" calcOnSave="0"';
  const parts = workbookParts([{ rows: [["id"], [{ formula: "X1", value: 0 }]] }], { calcPr });
  const links = parts["xl/_rels/workbook.xml.rels"]?.replace("</", '<Relationship Type="x/calcChain" Target="c"/></');
  const { rows } = await read(packParts({ ...parts, "xl/_rels/workbook.xml.rels": links ?? "" }));
  expect(rows[0]?.notes).toEqual([{ calculated: "stale" }]);
});

describe("the sheet", () => {
  const sheet = (name: string, ...lines: string[]): TestSheet => ({ name, rows: lines.map((line) => line.split(",")) });
  const wide = sheet("Wide", "id,sku,name,price", "1,B-7,Bit,20");
  const narrow = sheet("Narrow", "sku,price", "B-7,25");

  test("is asked for where the active one has fewer headers, and the answer is kept", async () => {
    const content = workbook([{ rows: [], chart: true }, { ...wide, name: "Old", hidden: true }, wide, narrow], {
      activeTab: 3,
    });
    const { question } = await read(content);
    expect(question).toEqual({
      option: "sheet",
      message: 'The sheet "Narrow" was open when in was saved, but "Wide" has more of the expected headers.',
      choices: [
        { value: "Narrow", label: "Narrow (open when the file was saved; has sku, price)" },
        { value: "Wide", label: "Wide (has id, sku, name, price)" },
      ],
    });
    expect(await read(content, { sheet: "Wide" })).toMatchObject({
      headers: ["id", "sku", "name", "price"],
      question: { ...question, state: "answered", value: "Wide" },
    });
  });

  test.each<[TestSheet, string | null, string | null]>([
    [narrow, "open", "guessed"],
    [{ ...wide, name: "Copy" }, "open", "open"],
    [sheet("Renamed", "sku,New price", "B-7,25"), "open", null],
    [sheet("New", "sku,price,remark", "D-1,25,new"), "open", null],
    [notes, null, null],
    [sheet("Cover", "name,Price list", "date,May"), null, null],
    [sheet("Legend", "sku,The article", "price,In euros"), null, null],
    [sheet("Suppliers", "id,name,city", "1,Acme,Oslo"), null, null],
    [sheet("Shelves", "id,name", "1,Tools"), "open", null],
  ])("beside $name is in doubt if that is active: %#", async (other, ifActive, otherwise) => {
    const state = async (activeTab: number): Promise<string | null> => {
      const { question } = await read(workbook([other, wide], { activeTab }));
      return question && (question.state ?? "open");
    };
    expect([await state(0), await state(1)]).toEqual([ifActive, otherwise]);
  });

  test("is read by its name, whatever is wrong with another", async () => {
    const content = workbook([{ name: "Broken", rows: ["<row>"] }, narrow]);
    expect((await read(content, { sheet: "Narrow" })).rows).toHaveLength(1);
    await expect(read(content, { sheet: "July" })).rejects.toThrow(/no sheet "July". It has "Broken", "Narrow"/);
  });
});

test.each([
  ["utf-8", true],
  ["utf-16le", true],
  ["utf-16le", false],
  ["utf-16be", true],
  ["utf-16be", false],
  ["windows-1250", false],
])("reads XML in %s, with a mark: %s", async (encoding, byteOrderMark) => {
  const rows = await rowsOf(
    { rows: [["id", "name"], [1, "Dvořák €"], [2]], merges: ["B2:B3"] },
    { encoding, byteOrderMark },
  );
  expect(rows[1]?.cells).toEqual(["2", "Dvořák €"]);
});

test.each([
  ["content.xml", /OpenDocument.*Save As/],
  ["xl/workbook.bin", /\.xlsb.*Save As/],
  ["Index/Document.iwa", /Numbers.*Export To/],
  ["prices.csv", /Unpack it/],
])("refuses an archive of %s with what to do", (part, advice) =>
  expect(read(packParts({ [part]: "" }))).rejects.toThrow(advice),
);

test("refuses a line that is too long, and a sheet that gives far more than it holds", async () => {
  const text = { xml: '<c t="s"><v>0</v></c>' };
  const texts = [`<t>${"x".repeat(1_000_000)}</t>`];
  const tooLong = /Line 2 of in is longer than 16 million characters/;
  await expect(rowsOf({ rows: [["id"], ["x".repeat(17_000_000)]] })).rejects.toThrow(tooLong);
  await expect(rowsOf({ rows: [["id"], Array(17).fill(text)] }, { texts })).rejects.toThrow(tooLong);
  await expect(rowsOf({ rows: [["id"], ...Array(100).fill([text])] }, { texts })).rejects.toThrow(
    /too much for its size/,
  );
});

test("reports its progress only while all rows are read", async () => {
  const content = workbook([notes, { rows: [["id"], ...Array(2000).fill([1])] }]);
  const shares: number[] = [];
  const source = {
    name: "in",
    chunks: () => Readable.from([content]),
    onProgress: (share: number) => shares.push(share),
  };
  const file = await openFile(source, await surveyFile("in", source.chunks()), {}, (header) => header === "id");
  expect(shares).toEqual([]);
  for await (const _ of file.rows());
  expect([shares.length > 2, shares.at(-1), shares]).toEqual([true, 1, shares.toSorted()]);
});

test("refuses a part whose checksum is wrong", async () => {
  const content = workbook({ rows: [["id"], [1]] });
  content.writeUInt32LE(1, content.lastIndexOf("PK\x01\x02") + 16);
  await expect(read(content)).rejects.toThrow(/damaged workbook/);
});

test("is refused by its unpacked size, and when it is cut short", async () => {
  const content = workbook({ rows: [["id"]] });
  await expect(read(content.subarray(0, -30))).rejects.toThrow(/damaged workbook/);
  content.writeUInt32LE(2_000_000_000, content.lastIndexOf("PK\x01\x02") + 24);
  await expect(read(content)).rejects.toThrow(/unpacks to over 1 GB/);
});
