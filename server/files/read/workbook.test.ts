import { expect, test } from "vitest";
import type { ReadOptions } from "../../plan/import-options";
import { workbook } from "../../testing/workbook";
import { type OpenFile, openFile } from "./layout";
import type { Row } from "./source";
import { surveyFile } from "./survey";

async function read(bytes: Buffer, options: ReadOptions = {}): Promise<Omit<OpenFile, "rows"> & { rows: Row[] }> {
  async function* chunks(): AsyncGenerator<Buffer> {
    yield bytes;
  }
  const survey = await surveyFile("in", chunks());
  const file = await openFile({ name: "in", chunks }, survey, options, (header) => /^(id|name|qty)$/.test(header));
  const rows: Row[] = [];
  for await (const batch of file.rows()) rows.push(...batch);
  return { ...file, rows };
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

test("asks which of two like sheets is meant", async () => {
  const content = workbook([{ name: "May", rows: [["id"]] }, { name: "June", rows: [["id"]] }, notes]);
  expect((await read(content)).question?.choices.map(({ value }) => value)).toEqual(["May", "June"]);
  await expect(read(content, { sheet: "July" })).rejects.toThrow(/no sheet "July". It has "May", "June", "Notes"/);
});

test("is refused by its unpacked size, and when it is cut short", async () => {
  const content = workbook({ rows: [["id"]] });
  await expect(read(content.subarray(0, -30))).rejects.toThrow(/damaged workbook/);
  content.writeUInt32LE(2_000_000_000, content.lastIndexOf("PK\x01\x02") + 24);
  await expect(read(content)).rejects.toThrow(/unpacks to over 1 GB/);
});
