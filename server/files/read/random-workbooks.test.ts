import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isRefusal } from "../../kernel/refusal";
import { FILE_LIMITS } from "../../plan/import-options";
import { packParts, type TestSheet, workbookParts } from "../../testing/workbook";
import { openFile } from "./layout";
import { surveyFile } from "./survey";

const CASES = Number(process.env.RANDOM_CASES ?? 200);
const RUNS = { seed: Number(process.env.RANDOM_SEED ?? 1), numRuns: CASES };

const SHEET: TestSheet = {
  rows: [
    ["Stock"],
    ["sku", "qty", "name"],
    [null, "pieces"],
    [{ value: 7, format: "[<=99]00\\-0;000" }, { value: 0.5, format: "0%" }, { xml: '<c r="C4" t="s"><v>0</v></c>' }],
    [{ value: 46137.5, format: 22 }, { value: 2, format: "[h]:mm" }, null, true, { value: "#N/A", error: true }],
    ["a", { xml: '<c r="B6"><f t="shared" si="0" ref="B6:B7">SUM(B$4:B5)</f><v>0</v></c>' }],
    ["b", { xml: '<c r="B7"><f t="shared" si="0"/></c><c><f t="array" ref="C7:D8">A1</f><v>0</v></c>' }],
    ["Total", { formula: "SUBTOTAL(109,Stock[qty])", value: 3, format: "[$€-407] 0" }],
  ],
  hiddenRows: [5],
  hiddenColumns: [3],
  merges: ["A1:C1", "A2:A3", "C4:C6"],
  table: { attributes: 'name="Stock" ref="A2:E8" totalsRowCount="1"', xml: '<tableColumn name="qty"/>' },
};
const PARTS = workbookParts([SHEET, { rows: [["sku"], ["a"]] }], {
  calcPr: 'fullCalcOnLoad="1"',
  texts: [`<r><t>${"long ".repeat(200)}</t></r>`],
});

const WORDS = [
  ..."|0|1|-1|0.5|1e400|NaN|16384|1048576|2147483647|99999999999999999999|__proto__|s|b|d|e|str|inlineStr".split("|"),
  ..."XFD4|XFE4|A0|A1:XFD1048576|B1:XFD999999999|C9:A1|ZZZ1:ZZZ9|../..|/|sheets/0.xml|hidden".split("|"),
  ..."&#0;|&#x110000;|&#xD800;|_xD800_|&quot;|;;;|[|\\|[$|[>1]0;[<1]#|SUM(B:B)|SUM([qty])|B1+B2".split("|"),
];
const TAGS = [
  ...'<|>|"|<!--|<![CDATA[|]]>|<?|<row>|</row>|<row/>|<c/>|<v/>|<f/>|<is>|<sheetData>|</sheetData>'.split("|"),
  '<row><c r="XFD9"><v>1</v></c></row>',
  '<row><c t="s"><v>0</v></c></row>',
  '<mergeCell ref="B2:XFD1048576"/>',
  '<!DOCTYPE a [<!ENTITY b "&b;&b;">]>',
];

type Edit = (xml: string) => string;

/** Changes one of the places where the pattern matches. */
const somewhere = (pattern: RegExp, change: fc.Arbitrary<(found: string) => string>): fc.Arbitrary<Edit> =>
  fc.tuple(fc.noBias(fc.nat()), change).map(([place, to]) => (xml) => {
    const places = [...xml.matchAll(pattern)];
    const found = places[place % places.length];
    return found ? xml.slice(0, found.index) + to(found[0]) + xml.slice(found.index + found[0].length) : xml;
  });
const oneOf = (texts: string[]): fc.Arbitrary<() => string> => fc.constantFrom(...texts).map((text) => () => text);
const repeated = fc.constantFrom(0, 2, 40).map((times) => (found: string) => found.repeat(times));

const edit = fc.oneof(
  { weight: 4, arbitrary: somewhere(/(?<==")[^"]*(?=")|(?<=<[vft]>)[^<]*/g, oneOf(WORDS)) },
  { weight: 2, arbitrary: somewhere(/<[^<>]*\/>|<(c|row|v|f|si)\b[^<>]*>.*?<\/\1>| \w+="[^"]*"/g, repeated) },
  somewhere(/(?=<\/sheetData>|<mergeCell )/g, oneOf(TAGS.map((tag) => tag.repeat(20)))),
  somewhere(/(?=<)|"/g, oneOf(TAGS)),
);
const part = fc.oneof(fc.constant("xl/sheets/0.xml"), fc.constantFrom(...Object.keys(PARTS)));

const editedXml = fc
  .tuple(fc.array(fc.tuple(part, edit), { minLength: 1, maxLength: 4 }), fc.constantFrom("utf-8", "utf-16be"))
  .map(([edits, encoding]) => {
    const parts = { ...PARTS };
    for (const [name, change] of edits) parts[name] = change(parts[name] ?? "");
    return packParts(parts, { encoding });
  });

const WHOLE = packParts(PARTS);
const editedBytes = fc
  .array(fc.tuple(fc.noBias(fc.nat(WHOLE.length)), fc.nat(4), fc.uint8Array({ maxLength: 4 }), fc.boolean()), {
    minLength: 1,
    maxLength: 3,
  })
  .map((edits) =>
    edits.reduce(
      (bytes, [at, cut, put, inPlace]) =>
        Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + (inPlace ? put.length : cut))]),
      WHOLE,
    ),
  );

async function outcome(bytes: Buffer): Promise<"rows" | "refusal"> {
  const source = { name: "in", chunks: () => Readable.from([bytes]) };
  try {
    const survey = await surveyFile("in", source.chunks());
    const file = await openFile(source, survey, {}, (header) => header === "sku" || header === "qty");
    let [last, output] = [0, 0];
    for await (const batch of file.rows()) {
      for (const { line, cells } of batch) {
        expect(Number.isInteger(line) && line > last && cells.length <= 16_384).toBe(true);
        expect(cells.findIndex((cell) => cell !== null && typeof cell !== "string")).toBe(-1);
        [last, output] = [line, output + cells.length + cells.join("").length];
      }
    }
    expect(output).toBeLessThan(FILE_LIMITS.lineCharacters);
    return "rows";
  } catch (error) {
    if (!isRefusal(error)) throw error;
    // A slip in the reader must not pass for damage in the file.
    expect(error.problem.detail ?? "").not.toMatch(
      /Cannot (read|set)|is not (a f|iter)|Invalid (array|string|time)|stack/,
    );
    return "refusal";
  }
}

test.each([
  ["XML", editedXml],
  ["bytes", editedBytes],
])(
  "a workbook with its %s changed at random gives rows or a refusal",
  async (_, workbooks) => {
    const seen = new Set<string>();
    await fc.assert(
      fc.asyncProperty(workbooks, async (bytes) => void seen.add(await outcome(bytes))),
      RUNS,
    );
    expect(seen).toEqual(new Set(["rows", "refusal"]));
  },
  120_000 + CASES * 100,
);
