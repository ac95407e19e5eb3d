import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { isRefusal } from "../../kernel/refusal";
import { ENCODINGS, type Encoding, SEPARATORS } from "../../plan/import-options";
import { readFile } from "../../testing/read-file";
import { csvParser } from "./csv-parser";
import type { TextParser } from "./decode";
import { jsonScanner } from "./json-scanner";
import type { Row } from "./source";

const runs = { seed: Number(process.env.RANDOM_SEED ?? 7), numRuns: Number(process.env.RANDOM_CASES ?? 600) };
const TIMEOUT = 120 * runs.numRuns;

const made = (pieces: string[], maxLength = 40): fc.Arbitrary<string> =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((parts) => parts.join(""));

function inPieces(parser: TextParser, text: string, size: number): Row[] {
  const rows: Row[] = [];
  for (let at = 0; at < text.length; at += size) rows.push(...parser(text.slice(at, at + size), false));
  return [...rows, ...parser("", true)];
}

function orNull<T>(attempt: () => T, expected: (error: unknown) => boolean = () => true): T | null {
  try {
    return attempt();
  } catch (error) {
    if (expected(error)) return null;
    throw error;
  }
}

test(
  "a CSV gives the cells that csv-parse gives, and is clean only where csv-parse can read it",
  () => {
    const text = made(
      ["a", "é😀", " a", ",", ",", ";", "\t", "|", '"', '""', ',"a"', '"\r\n"', "\n", "\r\n", "\r"],
      20,
    );
    const agrees = fc.property(
      text,
      fc.constantFrom(...SEPARATORS),
      fc.integer({ min: 1, max: 30 }),
      (csv, separator, size) => {
        const options = { delimiter: separator, record_delimiter: ["\r\n", "\n", "\r"], relax_column_count: true };
        const theirs = (relax_quotes: boolean): (string | null)[][] | null =>
          orNull(() =>
            parse(csv, { ...options, relax_quotes, cast: (value, { quoting }) => (quoting ? value : value || null) }),
          );
        const ours = orNull(() => inPieces(csvParser({ separator, padded: false }), csv, size), isRefusal);
        const clean = ours?.some(({ fault }) => fault) ? undefined : ours?.map(({ cells }) => cells);
        const strict = theirs(false);
        if (strict) expect(clean).toEqual(strict);
        // On purpose, white space may follow a closing quote, and anything may where tabs separate.
        else if (clean && separator !== "\t" && !/"[ \t]/.test(csv)) expect(clean).toEqual(theirs(true));
      },
    );
    fc.assert(agrees, { ...runs, numRuns: runs.numRuns * 3 });
  },
  TIMEOUT,
);

const edit = fc.tuple(fc.nat(), fc.nat(3), made([...'{}[]:,"\\\n\t 0-.eu', "null"], 2));
const edited = (text: string, edits: [number, number, string][]): string =>
  edits.reduce(
    (each, [at, cut, added]) =>
      each.slice(0, at % (each.length + 1)) + added + each.slice((at % (each.length + 1)) + cut),
    text,
  );

test(
  "JSON is valid where JSON.parse says so, and gives the same values",
  async () => {
    const valid = fc.property(
      fc.json(),
      fc.array(edit, { maxLength: 2 }),
      fc.integer({ min: 1, max: 30 }),
      (json, edits, size) => {
        const text = `[${edited(json, edits)}]`;
        let outermost = 0;
        const scan = jsonScanner("in", ({ depth }) => (outermost += depth === 0 ? 1 : 0));
        const ours = orNull(() => inPieces((piece, last) => scan(piece, last) ?? [], text, size), isRefusal);
        expect(ours !== null && outermost === 2).toBe(orNull(() => JSON.parse(text)) !== null);
      },
    );
    fc.assert(valid, runs);

    const records = fc.array(fc.record({ id: fc.nat(), name: fc.jsonValue({ stringUnit: "binary" }) }), {
      minLength: 1,
      maxLength: 4,
    });
    const same = fc.asyncProperty(records, fc.nat(2), async (given, indent) => {
      const { rows } = await readFile(JSON.stringify(given, null, indent));
      const texts = given.map(({ id, name }) => [String(id), typeof name === "string" ? name : JSON.stringify(name)]);
      expect(rows.map(({ cells }) => cells)).toEqual(texts);
    });
    await fc.assert(same, { ...runs, numRuns: runs.numRuns / 10 });
  },
  TIMEOUT,
);

const between = (start: string, pieces: string, end = ""): fc.Arbitrary<string> =>
  made(pieces.split("~")).map((middle) => start + middle + end);

const TEXTS = fc.oneof(
  between("", 'id~name~,~;~\t~"~\n~\r~ ~é~ě~Ж~表~\0~\x1a~\ufeff~sep=~1~<~{~['),
  between("[", '{"id":1},~{"name":[{"id":"é"}]},~{"\\ud800":"\\u0000"},~{},~null,~\n', '{"id":2}]'),
  between('{"id":1', ',"a":[{"id":2}]~,"\\u0000":[{"name":3}]~,"b":{"c":[[],{"id":4}]}~}\n{"id":5~,"id":6', "}"),
  between(
    "<table>",
    "<tr>~<td>~<th colspan=3>~<td rowspan=0>~<td x:num=1e999>~</td>~</tr>~<table>~</table>~<tfoot>~<br>~<input>~<pre>~id~1~é~&#0;~&#xd800;~<!--",
    "</table>",
  ),
  between(
    '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table><Row>',
    '</Row><Row>~</Row><Row Index="9">~</Row></Table></Worksheet><Worksheet Name="&#0;"><Table><Row>~<Cell/>~<Cell Index="0"/>~<Cell Index="3" MergeDown="2" MergeAcross="1"/>~<Cell Formula="="/>~' +
      '<Cell><Data Type="String">id</Data></Cell>~<Cell><Data Type="Number">1e999</Data></Cell>~<Cell><Data Type="DateTime">0000-13-45T99:00:00</Data></Cell>',
    "</Row></Table></Worksheet></Workbook>",
  ),
);

test(
  "any bytes give rows with rising numbers, or a refusal",
  async () => {
    const encoding = fc.constantFrom(...(Object.keys(ENCODINGS) as Encoding[]));
    const damaged = fc
      .tuple(
        TEXTS,
        fc.oneof(fc.constant("utf-8"), encoding),
        fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 2 }),
      )
      .map(([text, saved, changes]) => {
        const bytes = iconv.encode(text, saved);
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        return bytes;
      });
    const content = fc.oneof(
      { arbitrary: damaged, weight: 6 },
      { arbitrary: fc.uint8Array({ maxLength: 80, size: "max" }), weight: 1 },
    );
    const options = fc.oneof(
      fc.constant({}),
      fc.record({ encoding, headerRow: fc.integer({ min: 1, max: 4 }) }, { requiredKeys: [] }),
    );
    const outcomes = { read: 0, refused: 0 };
    const survives = fc.asyncProperty(
      content,
      options,
      fc.constantFrom("in", "in.json", "in.xls"),
      async (bytes, read, name) => {
        const file = await readFile(bytes, read, name).catch((error) =>
          isRefusal(error) ? null : Promise.reject(error),
        );
        outcomes[file ? "read" : "refused"]++;
        if (!file) return;
        expect(file.rows.every(({ line }, at) => line > (file.rows[at - 1]?.line ?? 0))).toBe(true);
        // These are stored as jsonb, which holds no NUL and no half of a pair.
        const stored = JSON.stringify([
          file.headers,
          file.sheets,
          file.read,
          file.question,
          file.rows.map(({ fault }) => fault),
        ]);
        expect(stored.replaceAll("\\\\", "")).not.toMatch(/\\u(0000|d[89a-f])/);
      },
    );
    await fc.assert(survives, runs);
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(runs.numRuns / 5);
  },
  TIMEOUT,
);
