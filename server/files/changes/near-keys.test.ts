import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { createTestDatabase, type TestDatabase } from "../../testing/database";
import { type FileStep, problemLines, questionsAbout, runAsPreviewed, undoRun } from "../../testing/import-runs";
import { differencesOf } from "./folded-key";

let db: TestDatabase;

beforeAll(async () => {
  db = await createTestDatabase(`
    CREATE EXTENSION citext;
    CREATE DOMAIN code AS varchar(9);
    CREATE TABLE goods (id serial PRIMARY KEY, sku text COLLATE "C" UNIQUE, qty integer, note text, doc json);
    CREATE TABLE slots (site integer, aisle char(4), bin code, mail citext, qty integer, PRIMARY KEY (site, aisle, bin, mail));
    INSERT INTO slots VALUES (1, 'A', '007', 'a@x', 0), (2, 'A', '007', 'a@x', 0)`);
});

async function holding(...skus: string[]): Promise<void> {
  const rows = skus.map((sku) => `('${sku}', 0)`);
  await db.admin(`
    TRUNCATE goods RESTART IDENTITY; DELETE FROM setwise.table_rules; INSERT INTO goods (sku, qty) VALUES ${rows}`);
}

beforeEach(() => holding("00123", "B-7", "C-9"));

const goods = async (columns = "id, sku, qty"): Promise<unknown[]> =>
  (await db.admin(`SELECT concat_ws('|', ${columns}) FROM goods ORDER BY id`)).flat();
const UPSERT: FileStep = { table: "goods", mode: "upsert", match: ["sku"] };
const SYNC: FileStep = { ...UPSERT, mode: "sync", where: "all-rows" };
const MATCH = { read: { columns: { sku: { nearKeys: "match" } } } } as const;
const rule = (column: string) =>
  db.admin(`INSERT INTO setwise.table_rules (schema, "table", table_oid, columns)
    VALUES ('public', 'goods', 'goods'::regclass::oid::bigint, '[${column}]')`);

test.each([
  ["B-7 ", "B-7", ["spaces"]],
  ["a\u00a0b", "a b", ["spaces"]],
  ["\ufeffb-7", "B-7", ["an invisible character", "case"]],
  [" 123", "00123", ["spaces", "leading zeros"]],
  ["e\u0301", "é", ["the Unicode form of a letter"]],
  ["a\nb", "a\r\nb", ["line endings"]],
])("%j differs from %j by %j", (a, b, words) => {
  expect(differencesOf(a, b)).toEqual(words);
});

describe("a key that nearly matches", () => {
  test("is asked about, with what each answer gives", async () => {
    const file = "sku,qty\n00123,1\nB-7 ,2\nD-1,3\n";
    expect(await questionsAbout(db, SYNC, file)).toEqual([
      {
        option: "nearKeys",
        header: "sku",
        message: '"B-7 " on line 3 of column "sku" differs only by spaces from "B-7" in a row of goods.',
        cells: [{ line: 3, text: "B-7 " }],
        count: 1,
        choices: [
          expect.objectContaining({ value: "match", gives: ["B-7"] }),
          expect.objectContaining({ value: "apart", gives: ["a new row, and B-7 is deleted"] }),
        ],
      },
    ]);
    await expect(runAsPreviewed(db, UPSERT, file)).rejects.toThrow(/"nearKeys": "match"/);
    expect(await questionsAbout(db, { ...UPSERT, mode: "delete" }, file)).toMatchObject([{ state: "problems" }]);
    await runAsPreviewed(db, { ...SYNC, read: { columns: { sku: { nearKeys: "apart" } } } }, file);
    expect(await goods()).toEqual(["1|00123|1", "4|B-7 |2", "5|D-1|3"]);
  });

  test.each([undefined, 2])("stands for its row, which keeps its own key, in batches of %j", async (size) => {
    const pairs = [
      ["00123", "123"],
      ["45", "0045"],
      ["0", "000"],
      [" a  b", "a\tb"],
      ["x y", "x\u202fy\u00a0"],
      ["ÄRGER", "ärger"],
      ["soft\u00adly", "\u200esoftly\u200b"],
      ["café", "cafe\u0301"],
      ["one\r\ntwo", "one\ntwo"],
    ];
    await holding(...pairs.map(([own]) => String(own)), "gone", "cafe");
    const before = await goods();
    const file = `sku,qty\n${pairs.map(([, near], at) => `"${near}",${at + 1}\n`).join("")}cafe,0\nÄ-0,7\n`;
    const done = await runAsPreviewed(db, { ...SYNC, ...MATCH }, file, size);
    expect(await goods()).toEqual([...pairs.map(([own], at) => `${at + 1}|${own}|${at + 1}`), "11|cafe|0", "12|Ä-0|7"]);
    await undoRun(db, done);
    expect(await goods()).toEqual(before);
  });

  test.each([undefined, 1])(
    "loses to an exact one, and costs no row where it is in doubt, in batches of %j",
    async (size) => {
      await holding("ab", "AB", "cd", "CD", "B-7");
      const file = "sku,qty\nAb,1\ncd,2\nB-7,3\nb-7,4\nnew,5\nNew,6\nnewer,7\n";
      expect(await problemLines(db, { ...SYNC, ...MATCH }, file)).toEqual([
        'Line 2, sku "Ab": It nearly matches 2 rows of goods.',
        'Line 4, sku "B-7": It is also given on line 5.',
        'Line 5, sku "b-7": It is also given on line 4.',
        'Line 6, sku "new": It is also given on line 7.',
        'Line 7, sku "New": It is also given on line 6.',
      ]);
      await runAsPreviewed(db, { ...SYNC, ...MATCH, leaveOut: "problems" }, file, size);
      expect(await goods("sku, qty")).toEqual(["ab|0", "AB|0", "cd|2", "B-7|0", "newer|7"]);
    },
  );

  test("deletes its row in batches", async () => {
    await runAsPreviewed(db, { ...UPSERT, ...MATCH, mode: "delete" }, "sku\n123\nc-9\n", 1);
    expect(await goods("sku")).toEqual(["B-7"]);
  });

  test("keeps its row in a sync though its line is set aside", async () => {
    await holding("SKU", "B-7");
    const [file, read] = ["sku,qty\nB-7,1\nsku,qty\n", { repeatedHeaders: "skip" }] as const;
    expect((await questionsAbout(db, { ...SYNC, read }, file)).at(-1)).toMatchObject({
      choices: [{ gives: ["SKU is kept"] }, { gives: ["SKU is deleted"] }],
    });
    await runAsPreviewed(db, { ...SYNC, read: { ...read, ...MATCH.read } }, file);
    expect(await goods("sku, qty")).toEqual(["SKU|0", "B-7|1"]);
  });

  test("may be one of several columns of any text type", async () => {
    const step: FileStep = { table: "slots", mode: "upsert" };
    const file = "site,aisle,bin,mail,qty\n1,A ,7,A@X,1\n2,a,007,a@x ,2\n3,a,7,a@x,3\n";
    expect(await questionsAbout(db, step, file)).toMatchObject([{ header: "bin", count: 2 }]);
    await runAsPreviewed(db, { ...step, read: { columns: { bin: { nearKeys: "match" } } } }, file);
    expect((await db.admin("SELECT concat_ws('|', site, aisle, bin, mail, qty) FROM slots ORDER BY 1")).flat()).toEqual(
      ["1|A   |007|a@x|1", "2|A   |007|a@x|2", "3|a   |7|a@x|3"],
    );
  });

  test.each(["LATIN1", "SQL_ASCII"])("is found in a %s database", async (encoding) => {
    const other = await createTestDatabase(
      "CREATE TABLE goods (sku text PRIMARY KEY); INSERT INTO goods VALUES ('à b'), ('cd'), ('Ã')",
      encoding,
    );
    const [question] = await questionsAbout(other, UPSERT, "sku\nà\u00a0B\nc\u00add\nà\n");
    expect(question?.choices[0]?.gives).toEqual(["à b", "cd"]);
  });
});

describe("a near twin", () => {
  test.each<[FileStep, string, RegExp]>([
    [UPSERT, "sku,qty\nB-7,1\nb-7,2\n", /"b-7" on line 3 .* by case from "B-7" in a row/],
    [UPSERT, "sku,qty\nD-1,1\nD-1\u200b,2\n", /"D-1\\u200b" on line 3 .* invisible character from "D-1" on line 2/],
    [{ table: "goods", mode: "insert" }, "sku\n123\n", /leading zeros from "00123"/],
    [{ table: "goods", mode: "update" }, "id,sku\n1,b-7\n", /"b-7" on line 2/],
  ])("is warned of in %j", async (step, file, words) => {
    expect(await questionsAbout(db, step, file)).toMatchObject([
      { state: "guessed", value: "apart", message: expect.stringMatching(words) },
    ]);
  });

  test("is none where the table has both already, or a row's own value is tidied", async () => {
    await holding("ab", "AB", "c ");
    expect(await questionsAbout(db, SYNC, "sku,qty\nab,0\nAB,0\nd,1\n")).toEqual([]);
    expect(await questionsAbout(db, { table: "goods", mode: "upsert" }, "id,sku\n1,ab\n2,AB\n3,c\n")).toEqual([]);
  });

  test("tells nothing of a masked column, and no value of one that is not audited", async () => {
    await rule('{"name": "sku", "number": 2, "masked": true}');
    expect(await questionsAbout(db, { table: "goods", mode: "insert" }, "sku\nb-7\n")).toEqual([]);
    await holding("B-7");
    await rule('{"name": "sku", "number": 2, "unaudited": true}');
    const questions = await questionsAbout(db, SYNC, "sku,qty\nb-7,1\n");
    expect(questions).toHaveLength(1);
    expect(JSON.stringify(questions)).not.toMatch(/b-7/i);
  });
});

describe("line endings", () => {
  const FILE = 'sku,note,doc\n00123,"a\nb","[1,\n2]"\nB-7,"a\nc",\n';
  beforeEach(async () => {
    await db.admin(String.raw`UPDATE goods SET note = E'a\r\nb', doc = E'[1,\r2]'`);
  });

  test("are no edit, unless the step says so", async () => {
    expect(await questionsAbout(db, UPSERT, FILE)).toMatchObject(
      ["note", "doc"].map((header) => ({
        option: "lineEnds",
        header,
        state: "judged",
        count: 1,
        cells: [{ line: 2 }],
      })),
    );
    expect((await runAsPreviewed(db, UPSERT, FILE)).changed).toBe(1);
    expect(await goods("note, doc")).toEqual(["a\r\nb|[1,\r2]", "a\nc|[1,\r2]", "a\r\nb|[1,\r2]"]);
    await runAsPreviewed(db, { ...UPSERT, read: { columns: { note: { lineEnds: "written" } } } }, FILE);
    expect((await goods("note, doc"))[0]).toBe("a\nb|[1,\r2]");
  });

  test("raise nothing where they are the row's own, or the column is masked", async () => {
    expect(await questionsAbout(db, UPSERT, 'sku,note\nB-7,"a\r\nb"\n')).toEqual([]);
    await rule('{"name": "note", "number": 4, "masked": true}');
    expect(await questionsAbout(db, UPSERT, 'sku,note\nB-7,"a\nb"\n')).toEqual([]);
  });
});
