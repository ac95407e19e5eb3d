import { Readable } from "node:stream";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { verifyTrail } from "../audit/verify";
import { asRecipeStep, withAnswer } from "../plan/import-options";
import { runNow } from "../runs/execute/run-now";
import { createTestDatabase } from "../testing/database";
import { workbook } from "../testing/workbook";
import { checkFile } from "./inspect";
import { storeUpload } from "./uploads";

const SCHEMA = `CREATE TABLE wares (
  sku text PRIMARY KEY, name text, price numeric(8,2) DEFAULT 1, stock integer NOT NULL DEFAULT 0, tags text[], token uuid UNIQUE)`;
const ROWS = `TRUNCATE wares; DELETE FROM setwise.table_rules;
  INSERT INTO wares (sku, name, price, token) VALUES ('A', 'Awl', 10, NULL), ('B', 'Bit', 20, NULL), ('C', 'Cog', 30, md5('c')::uuid)`;

let db: Awaited<ReturnType<typeof createTestDatabase>>;
beforeAll(async () => {
  db = await createTestDatabase(SCHEMA);
});
beforeEach(() => db.admin(ROWS).then(() => {}));

async function bring(content, given = {}) {
  const stored = await storeUpload(db.caller, { name: "in", content: Readable.from([Buffer.from(content)]) });
  const step = { action: "import", table: "wares", mode: "update", ...stored, ...given };
  const work = { kind: "plan", plan: { version: 1, steps: [step] } };
  const { questions, report } = await checkFile(db.caller, step);
  return {
    step,
    questions,
    report,
    asked: questions.map(({ option, state = "open", value }) => [option, state, value].join(" ").trim()),
    run: (options = undefined) => runNow(db.caller, { work, reason: "test", options }, {}),
  };
}

const table = async (columns) =>
  (await db.admin(`SELECT ${columns} FROM wares ORDER BY sku`)).map((row) => row.map(String).join(" ")).join("|");
const answering = (header, answers) => ({ read: { columns: { [header]: answers } } });

describe("a question", () => {
  test("shows its cells and what each answer gives, stops the run, and is settled in the step", async () => {
    const file = "sku,Price\nA,$12\nB,USD 13\nC,1200円\n";
    const open = await bring(file);
    expect(open.questions).toMatchObject([
      {
        header: "Price",
        count: 3,
        cells: [{ line: 2, text: "$12" }, { line: 4 }, { line: 3 }],
        choices: [
          { value: "any", gives: ["12", "1200", "13"] },
          { value: "USD", gives: ["12", expect.stringMatching(/problem/), "13"] },
          { value: "JPY" },
        ],
      },
    ]);
    await expect(open.run()).rejects.toThrow(
      /"\$12" on line 2.*several currencies.*"read": \{ "columns": \{ "Price": \{ "currency": "USD"/,
    );

    const read = withAnswer({ separator: "," }, open.questions[0], "USD");
    const answered = await bring(file, { read, leaveOut: "problems" });
    expect((await answered.run()).notices).toContainEqual({
      level: "info",
      code: "file-doubt",
      message: expect.stringMatching(/Answered: Only amounts in USD/),
    });
    expect(await table("price")).toBe("12.00|13.00|30.00");
    expect(asRecipeStep(answered.step).read).toEqual({ columns: { Price: { currency: "USD" } } });
    expect(withAnswer(read, open.questions[0], undefined)).toEqual({ separator: "," });
    await expect(bring(file, answering("cost", { currency: "any" }))).rejects.toThrow(
      /how to read "cost", but in has no such header/,
    );
  });

  test("never shows a masked column's cells", async () => {
    await db.admin(`INSERT INTO setwise.table_rules (schema, "table", table_oid, columns)
      VALUES ('public', 'wares', 'wares'::regclass::oid::bigint, '[{"name": "price", "number": 3, "masked": true}]')`);
    const { questions, asked } = await bring("sku,price\nA,CHF 771\nB,772 zł\nTotal,1543\n");
    expect(asked).toEqual(["totals guessed skip", "currency open"]);
    expect(JSON.stringify(questions)).not.toMatch(/771|772|1543|CHF|PLN/);
  });

  test("is not asked of what the row holds already, as in an export", async () => {
    await db.admin(
      "UPDATE wares SET name = CASE sku WHEN 'A' THEN 'NULL' WHEN 'B' THEN '#N/A' ELSE 'fÃ¼r' END, price = 'NaN'",
    );
    expect((await bring("sku,name,price\nA,NULL,NaN\nB,#N/A,5\nC,fÃ¼r,6\n")).asked).toEqual([]);
    expect((await bring("sku,name\nB,NULL\nC,#N/A\nA,fÃ¼r\n")).asked).toEqual([
      "noValue guessed written",
      "errors open",
      "garbled guessed written",
    ]);
  });

  test.each([
    ['sku,price,stock\nA,"12,50",1.000\n', {}, ["decimal judged comma"]],
    ["sku,stock\nA,1.000\n", {}, ["decimal guessed point"]],
    ['sku,weight,stock\nA,"12,50",1.000\n', { columns: { sku: "sku", stock: "stock" } }, ["decimal open"]],
    ['sku,tags\nA,"a, b"\nB,c; d\n', {}, ["list open"]],
    ["sku,price\nA,5%\nB,n/a\nC,7*\n", {}, ["percent problems", "footnotes problems", "noValue problems"]],
    ["sku,name,price,stock\nA,Total,1,10\nB,NA,2,20\nC,Null,3,30\n", {}, []],
    ["sku,price\nA,$5\nB,USD 6\n", {}, []],
    ["sku,price\nA,5 kr\nB,SEK 6\n", {}, []],
    ["sku,price\nShell,1.79\nTotal,1.80\nBP,1.82\n", { mode: "insert" }, []],
    ["sku,price\nA,NaN\n", { blank: "exact" }, ["nonFinite guessed written"]],
  ])("about %j", async (file, step, asked) => expect((await bring(file, step)).asked).toEqual(asked));
});

test("a key that its format shows with signs is the bare number where rows have that, and else is asked about", async () => {
  await db.admin("INSERT INTO wares (sku) VALUES ('1310100'), ('02134-001'), ('1.10')");
  const file = (value, format) =>
    workbook({
      rows: [
        ["sku", "price"],
        [{ value, format }, 7],
      ],
    });
  await (await bring(file(1310100, "00000\\-000"), { mode: "upsert" })).run();
  for (const content of [file(2134001, "00000\\-000"), file(1.1, "0.00")]) {
    expect((await bring(content, { mode: "upsert" })).asked).toEqual(["formats open"]);
    await (await bring(content, { mode: "upsert", ...answering("sku", { formats: "shown" }) })).run();
  }
  expect(await db.admin("SELECT count(*), count(*) FILTER (WHERE price = 7) FROM wares")).toEqual([["6", "3"]]);
});

test("a key that has been a number, or has another dash, nearly matches", async () => {
  await db.admin("INSERT INTO wares (sku) VALUES ('00123'), ('+4915'), ('B-7'), ('0456')");
  const { questions } = await bring("sku,price\n123.0,1\n4915,1\nB–7,1\n'0456,1\n", { mode: "upsert" });
  expect(questions[0].choices[0].gives).toEqual(["00123", "+4915", "B-7", "0456"]);
  expect(questions[0].message).toMatch(/a decimal zero and leading zeros/);
});

describe("a cell that says NULL", () => {
  test.each([
    ["keep", "A Awl null|B Bit 20.00|C Cog 30.00|D null null|E null 1.00"],
    ["empty", "A null null|B  null|C Cog 30.00|D null null|E  null"],
  ])("is NULL where an empty one means %s", async (blank, wanted) => {
    const read = blank === "keep" ? answering("name", { noValue: "empty" }) : answering("name", { noValue: "null" });
    const done = await (
      await bring("sku,name,price\nA,NULL,\\N\nB,,\nD,NULL,NULL\nE,,\n", { mode: "upsert", blank, ...read })
    ).run();
    expect(await table("sku, name, price")).toBe(wanted);
    await runNow(db.caller, { work: { kind: "undo", run: done.id, onConflict: "stop" }, reason: "test" }, {});
    expect(await table("name, price")).toBe("Awl 10.00|Bit 20.00|Cog 30.00");
  });

  test("takes no default in a column that cannot be NULL", async () => {
    const { report } = await bring("sku,stock\nA,NULL\nB,\nD,NULL\nE,\n", { mode: "upsert" });
    expect(report.first.map(({ line, message }) => `${line} ${message}`)).toEqual(
      [2, 4].map((line) => `${line} It says NULL, and stock cannot be NULL.`),
    );
  });
});

describe("a line that is no data", () => {
  const rows = [
    ["sku", "price"],
    ["A", 11],
    ["B", "oops"],
    ["C", 33],
  ];

  test("hidden rows are asked about, and a sync that leaves them out keeps their rows", async () => {
    const file = workbook({ rows: rows.slice(0, 3), hiddenRows: [3] });
    await expect((await bring(file, { mode: "delete" })).run()).rejects.toThrow(/Line 3.*hidden.*"hidden": "skip"/);
    const sync = await bring(file, { mode: "sync", where: "all-rows", read: { hidden: "skip" } });
    await sync.run({ batching: { size: 1 } });
    expect(await table("sku, price")).toBe("A 11.00|B 20.00");
    const rounded = workbook({ rows: [...rows.slice(0, 2), ["8.9441E+18", 1]], hiddenRows: [3] });
    await expect(bring(rounded, { mode: "sync", where: "all-rows", read: { hidden: "skip" } })).rejects.toThrow(
      /hidden line 3/,
    );
  });

  test("a hidden row's bad key does not count against the others", async () => {
    const token = "00000000-0000-0000-0000-000000000001";
    const file = workbook({
      rows: [
        ["sku", "token"],
        ["D", token],
        ["E", "no uuid"],
      ],
      hiddenRows: [3],
    });
    await (await bring(file, { mode: "insert", read: { hidden: "skip" } })).run();
    expect(await db.admin("SELECT sku, token FROM wares WHERE sku > 'C'")).toEqual([["D", token]]);
  });

  test.each([
    ["sku;price\nD;1,50\nE;2,50\nGesamt:;4,00\n", "totals guessed skip"],
    ["sku,name,price\nD,x,1\nx Total,,1\nE,y,2\nGrand Total,,3\n", "totals guessed skip"],
    ["sku,name,price\nD,x,1\nTotal,,1\nE,y,2\nPrices exclude VAT,,\n", "totals open"],
    ["sku,price\nShell,10\nEsso,10\nTotal,20\nBP,5\n", "totals guessed read"],
    ["sku,price\nTotal,3\nD,1\nE,2\n", "totals guessed read"],
    ["sku,name,price\nD,x,1\nE,y,2\n2,Łącznie,3\n", "totals guessed read"],
    ["sku,name,price\nD,x,1\nSubtotal,,1\nE,y,2\nSubtotal,,2\n合計,,3\n", "totals guessed skip"],
    ["sku,price\nD,1\nE,2\nTotal,9\n", "totals guessed read"],
    ["sku,price\nD,1\nE,2\n,3\n", "totals guessed read"],
    ['"sku","price"\nD,1\n\ufeff"sku","price"\nE,2\n', "repeatedHeaders guessed skip"],
    ["Stock list\nsku,price\nD,1\nStock list\nSKU,Price\nE,2\n", "repeatedHeaders guessed skip"],
    ["sku,name\nD,x\nname,sku\ny,E\n", "repeatedHeaders open"],
    [
      workbook({
        rows: [
          ["sku", "price"],
          ["D", 1],
          ["E", 2],
          ["All", 7],
        ],
        table: 'ref="A1:B4" totalsRowCount="1"',
      }),
      "totals guessed skip",
    ],
  ])("is told from the others: %#", async (file, wanted) => {
    const { asked, run } = await bring(file, { mode: "insert" });
    expect(asked).toEqual([wanted]);
    if (!wanted.endsWith("skip")) return;
    expect((await run()).notices).toContainEqual(expect.objectContaining({ level: "warning", code: "file-doubt" }));
    expect(await table("sku")).toBe("A|B|C|D|E");
  });
});

describe("a file that the released version staged", () => {
  /** That had no marks on its lines, and kept each question with its column. */
  async function asReleased({ upload }, question) {
    const [[id, stored]] = await db.admin(`SELECT id, file FROM setwise.stagings WHERE upload_id = '${upload}'`);
    const { questions: _questions, aside: _aside, own, columns, ...file } = JSON.parse(stored);
    const released = {
      ...file,
      own: { line: own.line, faults: own.faults },
      columns: columns.map(({ nulled: _nulled, breaks: _breaks, ...column }) => ({ ...column, question })),
    };
    await db.admin(`ALTER TABLE setwise.staged_${id} DROP marks;
      UPDATE setwise.stagings SET file = '${JSON.stringify(released)}' WHERE id = '${id}'`);
  }

  test("runs, verifies and is undone", async () => {
    const { step, run } = await bring("sku,price\nA,5\nB,\nD,6\n", { mode: "sync", where: "all-rows" });
    await asReleased(step, null);
    const done = await run();
    expect(await table("sku, price")).toBe("A 5.00|B 20.00|D 6.00");
    await runNow(db.caller, { work: { kind: "undo", run: done.id, onConflict: "stop" }, reason: "test" }, {});
    expect(await table("sku, price")).toBe("A 10.00|B 20.00|C 30.00");
    expect(await verifyTrail(db.caller)).toMatchObject({ intact: true });
  });

  test("is still stopped by its open question", async () => {
    const { step, run } = await bring("sku,price\nA,5\n");
    await asReleased(step, {
      option: "decimal",
      message: "Which mark?",
      choices: [{ value: "point", label: "Point" }],
    });
    await expect(run()).rejects.toThrow(/Which mark\?/);
  });
});
