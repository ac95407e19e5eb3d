import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readFile } from "../../testing/read-file";

async function table(...given: Parameters<typeof readFile>): Promise<(string | null)[][]> {
  const { headers, rows } = await readFile(...given);
  return [headers, ...rows.map(({ cells }) => cells)];
}

const PEOPLE = [
  ["id", "name"],
  ["1", "Zoë"],
  ["2", "Bo"],
];

describe("JSON", () => {
  const people = [
    { id: 1, name: "Zoë" },
    { name: "Bo", id: 2 },
  ];
  const lines = people.map((each) => JSON.stringify(each)).join("\r\n");

  test.each([
    ["an array on one line", JSON.stringify(people), [1, 2]],
    ["an indented array", JSON.stringify(people, null, 2), [2, 6]],
    ["one object a line", `\n${lines}\n\n`, [2, 3]],
    ["indented objects, one after the other", people.map((each) => JSON.stringify(each, null, 2)).join("\n"), [1, 5]],
    [
      "an object around the array",
      JSON.stringify({ count: 2, errors: [], data: people, links: [{ to: "x" }] }),
      [1, 2],
    ],
    ["two objects around it", JSON.stringify({ data: { people } }), [1, 2]],
    ["a page on each line", people.map((each) => JSON.stringify({ data: [each] })).join("\n"), [1, 2]],
    ["UTF-16", iconv.encode(lines, "utf-16be", { addBOM: true }), [1, 2]],
    ["UTF-32 with no mark", iconv.encode(lines, "utf-32le"), [1, 2]],
  ])("is read from %s", async (_, content, numbers) => {
    const { headers, rows, question, read } = await readFile(content);
    expect([headers, ...rows.map(({ cells }) => cells)]).toEqual(PEOPLE);
    expect([rows.map(({ line }) => line), question, read.headerRow]).toEqual([numbers, null, undefined]);
  });

  test("keeps digits, kinds, and a key that comes last of all", async () => {
    const last = String.raw`{"id": 9007199254740993.10, "name": null, "a": [1.50, {"b": "\" ]"}], "c": true, "d": "\u00e9\n\\", "e": NaN}`;
    const { headers, rows } = await readFile(`${'{"id": 1}\n'.repeat(2000)}${last}`);
    expect([headers, rows[0]?.cells]).toEqual([
      ["id", "name", "a", "c", "d", "e"],
      ["1", null, null, null, null, null],
    ]);
    expect(rows.at(-1)).toEqual({
      line: 2001,
      cells: ["9007199254740993.10", "null", String.raw`[1.50,{"b":"\" ]"}]`, "true", "é\n\\", "NaN"],
      kinds: ["exact", "null", "json"],
    });
  });

  test("marks a repeated key, and an item that is no object", async () => {
    const { rows } = await readFile('[{"id": 1, "id": 2}, 3, [{"id": 4}], {"id": 5}]');
    expect(rows.map(({ fault }) => fault?.match(/twice|not an object/)?.[0])).toEqual([
      "twice",
      "not an object",
      "not an object",
      undefined,
    ]);
  });

  test("asks which list is meant, but takes lines that have lists of their own as lines", async () => {
    const content = '{"add": [{"id": 1, "name": "a"}], "remove": [{"id": 2}]}';
    expect((await readFile(content)).question).toMatchObject({ choices: [{ value: "add" }, { value: "remove" }] });
    expect(await table(content, { sheet: "remove" })).toEqual([["id"], ["2"]]);
    const line = '{"id": 1, "tags": [{"name": "a"}]}\n';
    expect((await readFile(line)).question?.choices).toHaveLength(2);
    expect(await readFile(line + line)).toMatchObject({ question: null, headers: ["id", "tags"] });
  });

  test.each([
    ['{"id": 1}\n{"id": 2,}', /line 2, at character 10: a key in double quotes/],
    ['[{"id": 1},\r\n{"id": 007}]', /line 2, at character 8: a value/],
    ['[{"id": 1}\r{"id": 2}]', /line 2, .* a comma/],
    ['{"id": "a\nb"}', /line 1, .* line break/],
    ['[{"id": 1},\n{"id": 2}', /line 2, .* cut short/],
    ['{"id": {"0": 1}, "name": {"0": "a"}}', /no list of objects/],
    ['[["id", "name"], [1, "a"]]', /no list of objects/],
  ])("is refused with the cause: %s", (content, cause) => expect(readFile(content)).rejects.toThrow(cause));
});

describe("a web page", () => {
  const body = "<tr><th>id<th>name<tr><td>1<td>Zo&euml;<tr><td><b>2<td>Bo";

  test.each([
    ["a bare table with no closing tags", `<TABLE>${body}</TABLE>`],
    [
      "a table inside another",
      `<!DOCTYPE html><title>x</title><table><tr><td><table>${body}</table></td></tr></table>`,
    ],
    [
      "a table after one with a title",
      `<html><table><tr><td>Staff</table><script>"<table>"</script><table>${body}</table>`,
    ],
  ])("is read from %s", async (_, content) => {
    expect(await table(content)).toEqual(PEOPLE);
    expect((await readFile(content)).question).toBeNull();
  });

  test.each([
    ["<td>\n a \n <i> b</i><br>\n c&amp;d&#x1F600; </td>", "a b\nc&d😀"],
    ["<td><p>a</p> <p>b</p></td>", "a\nb"],
    ["<td>a<span style='mso-spacerun:yes'>&nbsp; </span>b</td>", "a  b"],
    ["<td><pre>a  b\nc</pre></td>", "a  b\nc"],
    ["<td><span hidden>0007</span>7<!-- 8 --></td>", "7"],
    ["<td>120<sup>1</sup></td>", "120¹"],
    ["<td>&nbsp;</td>", null],
    ['<td x:num="1234.567">$1,234.57</td>', "1234.567"],
    ['<td sdval="-.5">-0,50</td>', "-0.5"],
    ['<td x:num="123456789012">1.23457E+11</td>', "123456789012"],
    ['<td x:num="46137">25.04.2026</td>', "25.04.2026"],
    ['<td x:num="0.15">15%</td>', "15%"],
    ['<td x:num="123">00123</td>', "00123"],
  ])("gives the cell %j as it is meant", async (cell, meant) => {
    expect((await table(`<table><tr><td>id</td><td>name</td></tr><tr><td>1</td>${cell}</tr></table>`))[1]).toEqual([
      "1",
      meant,
    ]);
  });

  test("tells of digits that stand in several elements", async () => {
    const cells = ["<s>20</s> 150", "12<span>99</span>", "<b>12</b> €", "120<sup>1</sup>"];
    const { rows } = await readFile(
      `<table><tr><td>id<td>name${cells.map((cell) => `<tr><td>1<td>${cell}`).join("")}</table>`,
    );
    expect(rows.map(({ notes }) => notes?.[1]?.pieces ?? false)).toEqual([true, true, false, false]);
  });

  test("tells of merged cells, hidden rows, a footer and cells that hold no value", async () => {
    const { rows } = await readFile(
      `<table><tr><td>id<td>name<td>x<tr><td rowspan=2 colspan=2>a<td>b<tr style="display: none"><td>c` +
        "<tr><td><select><option>1<option>2</select><tfoot><tr><td>d</table>",
    );
    expect(rows).toMatchObject([
      { line: 2, cells: ["a", null, "b"], notes: [undefined, { merged: "across" }] },
      { line: 3, cells: ["a", null, "c"], notes: [{ merged: "down" }, { merged: "across" }], hidden: true },
      { line: 4, fault: expect.stringContaining("form") },
      { line: 5, total: "declared" },
    ]);
  });

  test("is read in the code page that it names", async () => {
    const page = '<meta content="text/html; charset=windows-1250"><table><tr><td>name<tr><td>Crčme</table>';
    expect(await table(iconv.encode(page, "windows-1250"))).toEqual([["name"], ["Crčme"]]);
  });

  test("asks where its rows go on in another table", async () => {
    const { question } = await readFile(`<table>${body}</table><table><tr><td>3<td>Cy</table>`);
    expect([question?.state, question?.choices.map(({ value }) => value)]).toEqual([undefined, ["Table 1", "Table 2"]]);
  });
});

const book = (sheets: string, styles = ""): string =>
  `<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Styles>${styles}</Styles>${sheets}</Workbook>`;

test("the XML of Excel 2003 gives its cells by place, type and format, from the visible sheet", async () => {
  const cell = (type: string, text: string, more = ""): string =>
    `<Cell ${more}><Data ss:Type="${type}">${text}</Data></Cell>`;
  const sheet = (name: string, rows: string, after = ""): string =>
    `<Worksheet ss:Name="${name}"><Table><Column ss:Index="2" ss:StyleID="zip"/><Row>${cell("String", "id")}</Row>${rows}</Table>${after}</Worksheet>`;
  const styles = Object.entries({ zip: "00000", share: "Percent", long: "[h]:mm" })
    .map(([id, code]) => `<Style ss:ID="${id}"><NumberFormat ss:Format="${code}"/></Style>`)
    .join("");
  const rows = `
    <Row ss:Index="4">${cell("String", " a&#10;<B>b</B>", 'ss:MergeDown="1"')}${cell("Number", "501")}<Cell/>
      ${cell("Number", "0.15000000000000002", 'ss:Index="5" ss:StyleID="share"')}</Row>
    <Row ss:Hidden="1">${cell("DateTime", "2026-04-25T18:30:00.000", 'ss:Index="2"')}${cell("DateTime", "1899-12-31T06:00:00.000")}
      ${cell("DateTime", "1900-01-01T06:00:00.000", 'ss:StyleID="long"')}${cell("Boolean", "1")}${cell("Error", "#N/A")}
      <Cell><Comment><ss:Data>A remark</ss:Data></Comment></Cell></Row>`;
  const hidden = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>";
  const file = await readFile(book(sheet("Old", "", hidden) + sheet("New", rows), styles));
  expect([file.read.sheet, file.question]).toEqual(["New", null]);
  expect(file.rows).toMatchObject([
    {
      line: 4,
      cells: [" a\nb", "501", null, null, "0.15000000000000002"],
      notes: { 1: { shown: "00501" }, 4: { percent: true } },
    },
    {
      line: 5,
      hidden: true,
      cells: [" a\nb", "2026-04-25 18:30:00", "06:00:00", "30:00:00", "TRUE", "#N/A", null],
      kinds: { 1: "date", 5: "error" },
    },
  ]);
});

test.each([
  ["<html><body><p>Please sign in</p></body></html>", /web page with no table/],
  ["<html><frameset><frame src=a.htm></frameset></html>", /sheets are in other files/],
  ["<table><tr><td>id</td></tr><tr><td>12", /never closed/],
  ["<form><table><tr><td>id</form><tr><td>1</table>", /never closed/],
  [`<table><tr><td rowspan=0>${"x".repeat(100_000)}${"<tr>".repeat(1000)}</table>`, /full of merged/],
  ['<?xml version="1.0"?><table><row><id>1</id></row></table>', /XML, but not a workbook/],
  ["<rows>\n<row><id>1</id></row></rows>", /XML, but not a workbook/],
  [book("<Worksheet><Table><Row><Cell><Data>id</Data></Cell></Row></Table></Worksheet>").slice(0, -11), /cut short/],
  ["MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary=x\r\n", /MHTML/],
])("markup that cannot be read rightly is refused with what to do: %#", async (content, cause) => {
  await expect(readFile(content)).rejects.toThrow(cause);
  await expect(readFile(content)).rejects.toThrow(/as \.xlsx or CSV/);
});
