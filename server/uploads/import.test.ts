import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { exportRows } from "../browse/export-rows";
import type { RunOptions } from "../db/types/run";
import type { Preview } from "../engine/types";
import type { ImportStep, Plan } from "../plan/types";
import type { PlanWork } from "../plan/work";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { submitRun } from "../runs/submit";
import { createTestDatabase } from "../testing/database";
import { checkFile } from "./inspect";
import { withPlanFiles } from "./stage-plan";
import { sweepUploads } from "./sweep";
import { storeUpload } from "./uploads";

const SCHEMA = `
  CREATE TYPE size AS ENUM ('small', 'Extra large');
  CREATE DOMAIN share AS integer CHECK (VALUE <= 100);
  CREATE TABLE kinds (id serial PRIMARY KEY, name text NOT NULL);
  INSERT INTO kinds (name) VALUES ('Beverages'), ('Tools'), ('Tools');
  CREATE TABLE items (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, sku text UNIQUE, name varchar(8) NOT NULL, kind_id integer REFERENCES kinds,
    price numeric(8,2) CHECK (price >= 0), stock integer NOT NULL DEFAULT 5, shout text GENERATED ALWAYS AS (upper(name)) STORED);
  CREATE TABLE posts (id integer PRIMARY KEY, slug text NOT NULL, likes integer CHECK (likes >= 0));
  CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.slug := 'filled'; RETURN NEW; END $$;
  CREATE TRIGGER fill BEFORE INSERT ON posts FOR EACH ROW EXECUTE FUNCTION fill();
  CREATE TABLE typed (
    id integer PRIMARY KEY, amount numeric, whole bigint, ratio float8, cash money, day date, at timestamptz, naive timestamp,
    flag boolean, size size, note text, padded char(4), span interval, doc json, docb jsonb, tags varchar(4)[], bytes bytea,
    ip inet, share share, spot point, "__proto__" text, line text)`;

const ROWS = `
  TRUNCATE items, typed RESTART IDENTITY;
  DELETE FROM setwise.table_rules;
  INSERT INTO items (sku, name, kind_id, price) VALUES ('007', 'Tea', 1, 2), ('008', 'Saw', 2, 9), ('009', 'Saw', 2, 11)`;

let db: Awaited<ReturnType<typeof createTestDatabase>>;
let folder: string;

beforeAll(async () => {
  db = await createTestDatabase(SCHEMA);
  folder = await mkdtemp(join(tmpdir(), "setwise-"));
});
beforeEach(() => db.admin(ROWS).then(() => {}));
afterAll(() => rm(folder, { recursive: true }));

type Given = Partial<ImportStep> & { problemsTo?: string; keysTo?: string };

async function withFile<T>(content: string | Buffer, given: Given, body: (work: PlanWork) => Promise<T>): Promise<T> {
  const { problemsTo, keysTo, ...step } = given;
  await writeFile(join(folder, "in"), content);
  const plan: Plan = { version: 1, steps: [{ action: "import", table: "items", file: "in", mode: "update", ...step }] };
  const timeZone = "Asia/Kolkata";
  return withPlanFiles(db.caller, plan, { folder, timeZone, problemsTo, keysTo }, (staged) =>
    body({ kind: "plan", plan: staged, timeZone }),
  );
}

const look = (content: string | Buffer, given: Given = {}): Promise<Preview> =>
  withFile(content, given, (work) => preview(db.caller, work, {}));

const run = (content: string | Buffer, given: Given = {}, options?: RunOptions): ReturnType<typeof runNow> =>
  withFile(content, given, (work) => runNow(db.caller, { work, reason: "test", options }, {}));

const rows = async (query: string): Promise<string[]> =>
  (await db.admin(query)).map((row) => row.map(String).join("|"));
const items = (columns: string): Promise<string[]> => rows(`SELECT ${columns} FROM items ORDER BY id`);
const staged = (): Promise<string[]> =>
  rows("SELECT tablename FROM pg_tables WHERE tablename ~ '^staged_' UNION ALL SELECT name FROM setwise.uploads");

describe("the modes", () => {
  test("a sync does what its preview counted, draws nothing before, and can be undone", async () => {
    const file = "sku,name,price\n007,Tea,2.00\n008,,10\n010,Axe,4\n";
    const step: Given = { mode: "sync", match: ["sku"], where: { column: "kind_id", op: "eq", value: "2" } };
    const seen = await look(file, step);
    expect(seen.steps[0]?.diffs.map(({ action, total }) => `${action} ${total}`)).toEqual([
      "delete 1",
      "update 1",
      "insert 1",
    ]);
    expect([seen.matched, seen.changed]).toEqual([4, 3]);

    const done = await run(file, step, { guard: { fingerprint: seen.fingerprint } });
    expect(await items("id, sku, name, price, stock")).toEqual([
      "1|007|Tea|2.00|5",
      "2|008|Saw|10.00|5",
      "4|010|Axe|4.00|5",
    ]);
    expect(done.work).toMatchObject({ plan: { steps: [{ file: "in", sha256: expect.stringMatching(/^\w{64}$/) }] } });
    expect(await staged()).toEqual([]);

    await runNow(db.caller, { work: { kind: "undo", run: done.id, onConflict: "stop" }, reason: "test" }, {});
    expect(await items("id, price")).toEqual(["1|2.00", "2|9.00", "3|11.00"]);
  });

  test("drawn keys pass the given ones, and come back in the file", async () => {
    const keysTo = join(folder, "keys.csv");
    await run("Name,id,stock\nNew,,\nFour,4,1\nTea,1,\n", { mode: "upsert", keysTo });
    expect(await readFile(keysTo, "utf8")).toBe(
      "\ufeffName,id,stock,shout\r\nNew,5,5,NEW\r\nFour,4,1,FOUR\r\nTea,1,,\r\n",
    );
    await run("id,name\n40,Forty\n", { mode: "insert" });
    await run("id,name\n20,Twenty\n", { mode: "insert" });
    expect(await rows("INSERT INTO items (name) VALUES ('Next') RETURNING id")).toEqual(["41"]);
  });

  test("JSON on one line comes back as CSV, each object with its own key", async () => {
    const keysTo = join(folder, "keys.csv");
    await run('[{"name":"A","id":null},{"stock":7,"name":"B","id":40}]', { mode: "insert", keysTo });
    expect(await readFile(keysTo, "utf8")).toBe("\ufeffname,id,stock,shout\r\nA,41,5,A\r\nB,40,7,B\r\n");
  });

  test("in batches, each line is applied once and a bad one not at all", async () => {
    const lines = Array.from({ length: 25 }, (_, at) => `${at + 1},n${at},${at === 1 ? "lots" : at}\n`);
    const done = await run(
      `id,name,stock\n${lines.join("")}`,
      { mode: "upsert", leaveOut: "problems" },
      { batching: { size: 10 } },
    );
    expect(done.changed).toBe(24);
    expect(await rows("SELECT count(*), sum(stock) FROM items")).toEqual(["25|304"]);
  });

  test.each([
    ["keep", ["old", "old"]],
    ["null", ["null", "null"]],
    ["empty", ["", ""]],
    ["exact", ["null", ""]],
  ] as const)("an empty cell can mean %s", async (blank, notes) => {
    await db.admin("INSERT INTO typed (id, note) VALUES (1, 'old'), (2, 'old')");
    await run('id,note,whole\n1,,1\n2,"",1\n', { table: "typed", blank });
    expect(await rows("SELECT note FROM typed ORDER BY id")).toEqual(notes);
  });

  test("a parent can be given by its name", async () => {
    await expect(run("id,kind_id\n1,Tools\n2,Toys\n")).rejects.toThrow(
      /Line 2.*2 rows of kinds.*\nLine 3.*"Toys".*no row of kinds/,
    );
    await run("id,kind_id\n2, beverages\n3,\n");
    expect(await items("kind_id")).toEqual(["1", "1", "2"]);
  });
});

describe("problems", () => {
  test("all come at once, by line and header, and as a file", async () => {
    const file =
      'id,name,price,kind_id\n1,"A\nb",lots,1\n2,far too long,1,1\n3,x,-1,9\n2,y,1,1\n4,a,b,c,d\n,z,1,1\n77,z,1,1\n';
    const problemsTo = join(folder, "problems.csv");
    await expect(run(file, { problemsTo })).rejects.toThrow(
      /has 9 problems.*\nLine 2, price "lots": It is not a number/,
    );
    const listed = (await readFile(problemsTo, "utf8")).trim().split("\r\n").slice(1);
    expect(listed.map((line) => line.split(",", 2).join())).toEqual([
      "2,price",
      "4,id",
      "4,name",
      "5,kind_id",
      "5,price",
      "6,id",
      "7,",
      "8,id",
      "9,id",
    ]);
    expect(await items("name")).toEqual(["Tea", "Saw", "Saw"]);
    expect(await staged()).toEqual([]);
  });

  test("a line that matches no row is previewed, and runs only once it is left out", async () => {
    const file = "id,price\n1,3\n77,3\n";
    expect(await look(file)).toMatchObject({
      changed: 1,
      notices: expect.arrayContaining([expect.objectContaining({ level: "blocker" })]),
    });
    await expect(run(file)).rejects.toThrow(/Line 3, id "77": It matches no row/);
    const { notices } = await run(file, { leaveOut: "unmatched" });
    expect(notices.find(({ code }) => code === "lines-left-out")?.message).toMatch(/Line 3/);
  });

  test("a line that a sync leaves out keeps its row", async () => {
    const step: Given = { mode: "sync", where: "all-rows", leaveOut: "problems" };
    await expect(run("id,name\n1,Tea\ntwo,Saw\n", step)).rejects.toThrow(/key is unreadable/);
    await run("id,name,price\n1,Chai,3\n2,Axe,lots\n", step);
    expect(await items("name")).toEqual(["Chai", "Saw"]);
  });

  test.each<[string, Given, RegExp]>([
    ["name,price\nSaw,1\n", { match: ["name"] }, /Line 2.*matches 2 rows/],
    ["sku,name\n007,Tea\n", { mode: "insert" }, /Line 2, sku "007".*already has/],
    ["id,price\n9,1\n", { mode: "upsert" }, /Line 2.*needs name/],
    ["id,name\n1,\n", { blank: "null" }, /Line 2, name.*cannot be NULL/],
    ["id,name,shout\n1,Tea,COFFEE\n", {}, /Line 2, shout.*generated column/],
    ["id,name\n9.0072E+15,x\n", {}, /Line 2, id.*lost digits/],
    ["sku,name\n4.00638E+12,x\n", { mode: "insert" }, /Line 2, sku.*lost digits/],
    ["id,name,Name\n1,a,b\n", {}, /all go to name/],
    ["id,likes\n1,1\n2,-1\n", { table: "posts", mode: "insert" }, /has 1 problem.*\nLine 3, likes/],
    ["name\nTea\n", {}, /matched on id/],
    ["id,name\n1,a\n", { sha256: "0".repeat(64) }, /not the file that the plan names/],
    [
      "id,ip,share,tags\n1,::1,101,{}\n2,nowhere,5,{toolong}\n",
      { table: "typed", mode: "insert" },
      /Line 2, share.*\nLine 3, ip.*\nLine 3, tags/,
    ],
    ["id,share\n1,101\n", { table: "typed", mode: "insert" }, /Line 2, share/],
  ])("%j is refused", (file, step, cause) => expect(run(file, step)).rejects.toThrow(cause));

  test("a locked column may come back unedited, and a masked one's cells are never shown", async () => {
    await db.admin(`INSERT INTO setwise.table_rules (schema, "table", table_oid, columns) VALUES ('public', 'items', 'items'::regclass::oid::bigint,
      '[{"name": "name", "number": 3, "locked": true}, {"name": "price", "number": 5, "masked": true}]')`);
    const message = await run("id,name,price\n1,Tea,secret\n2,Axe,1\n").catch((error: Error) => error.message);
    expect(message).toMatch(/Line 2, price: It is not a number.*\nLine 3, name "Axe".*locked/);
    await expect(run("price,stock\n2,1\n", { match: ["price"] })).rejects.toThrow(/masked/);
    expect((await run("id,name,stock\n1,Tea,6\n")).changed).toBe(1);
  });
});

describe("a column's style", () => {
  const read = async (column: string, cells: string[], given: Given = {}): Promise<string[]> => {
    await run(`id;${column}\n${cells.map((cell, at) => `${at};${cell}\n`).join("")}`, {
      table: "typed",
      mode: "insert",
      ...given,
    });
    return rows(`SELECT ${column === "at" ? "at AT TIME ZONE 'UTC'" : column} FROM typed ORDER BY id`);
  };

  test.each([
    ["amount", ["1.234", "12,5", "1 234,50 €", "(3,00)", "7-"], ["1234", "12.5", "1234.50", "-3.00", "-7"]],
    ["amount", ["1,234", "-$1,000.25", "1.5e3", "1'000", "１２"], ["1234", "-1000.25", "1500", "1000", "12"]],
    ["whole", ["6,718", "9007199254740993", " 012 "], ["6718", "9007199254740993", "12"]],
    [
      "day",
      ["03/04/2026", "4/25/2026 0:00:00", "5 Mär 2026", "May 1st, 2026"],
      ["2026-03-04", "2026-04-25", "2026-03-05", "2026-05-01"],
    ],
    [
      "day",
      ["03.04.2026", "2026/4/5", "2026年4月6日", "7-Apr-26"],
      ["2026-04-03", "2026-04-05", "2026-04-06", "2026-04-07"],
    ],
    ["at", ["25/04/2026 6:30 PM", "2026-04-25T10:00:00.5Z"], ["2026-04-25 13:00:00", "2026-04-25 10:00:00.5"]],
    ["flag", ["Yes", "nein", "0"], ["t", "f", "f"]],
    ["size", ["SMALL", "extra_large"], ["small", "Extra large"]],
    ["note", ["007", " a ", "NULL", "\\N", "=1+1"], ["007", " a ", "NULL", "\\N", "=1+1"]],
  ])("%s reads %j", async (column, cells, values) => expect(await read(column, cells)).toEqual(values));

  test("is judged by all of its cells, however late the one that tells", async () => {
    const values = await read("day", [...Array<string>(8000).fill("03/04/2026"), "04/25/2026"]);
    expect([values[0], values.at(-1)]).toEqual(["2026-03-04", "2026-04-25"]);
  });

  test("is asked for where nothing tells, and cells in another are problems", async () => {
    await expect(read("day", ["03/04/2026"])).rejects.toThrow(/line 2 of column "day".*"dates": "day-first"/);
    await expect(read("amount", ["1.234"])).rejects.toThrow(/"decimal": "comma"/);
    await expect(read("day", ["25/04/2026", "26/04/2026", "04/27/2026"])).rejects.toThrow(/1 problem.*\nLine 4/);
    await expect(read("day", ["2026-02-30", "today", "2026-04-25 10:30"])).rejects.toThrow(/3 problems/);
    expect(await read("amount", ["1.234"], { read: { decimal: "comma" } })).toEqual(["1234"]);
  });
});

test.each(["csv", "xlsx"] as const)("an unedited export as %s holds every value exactly", async (format) => {
  await db.admin(String.raw`INSERT INTO typed VALUES
    (1, 1.50, -9223372036854775808, 0.1::float8 + 0.2, 1234.5, '2026-02-03', '1890-02-03 04:05:06.789012+00', '2026-10-25 02:30', true, 'small',
      E'=1+1\r\n\t"q" \\ _x0041_ \x01 <&> 😀', 'ab', '-1 mon 3 days', ' {"b": 1,  "b": 2}', '10.00', '{a,NULL,"NULL",""}', '\x00ff', '10.1.2.3/8', 5, '(1.5,2)', '''=x', ' '),
    (2, 1.234, 0, '-0', -1, '-infinity', 'infinity', '0001-01-01 BC', false, 'Extra large', '', '', '0', 'null', 'null', '{}', '\x', '::1', 0, '(0,0)', '-5', '@a'),
    (3, 'NaN', 1000000000000000000, 1e300, 0, '1899-12-31', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`);
  const written: Buffer[] = [];
  const request = { table: { schema: "public", name: "typed" }, format, timeZone: "Europe/Amsterdam" };
  await exportRows(db.caller, request, async (bytes) => void written.push(Buffer.from(bytes)));
  const file = Buffer.concat(written);
  expect(await look(file, { table: "typed" })).toMatchObject({ matched: 3, changed: 0 });

  const before = await rows("WITH gone AS (DELETE FROM typed RETURNING *) SELECT gone::text FROM gone ORDER BY id");
  await run(file, { table: "typed", mode: "insert", blank: "exact" });
  expect(await rows("SELECT typed::text FROM typed ORDER BY id")).toEqual(before);
});

test("a stored file is its uploader's, and is swept by age unless a run waits for it", async () => {
  const store = async (name: string): Promise<ImportStep> => {
    const stored = await storeUpload(db.caller, { name, content: Readable.from([Buffer.from("id,price\n1,3\n")]) });
    const step: ImportStep = { action: "import", table: "items", mode: "update", ...stored };
    expect(await checkFile(db.caller, step)).toMatchObject({ lines: 1, report: { problems: 0 } });
    return step;
  };
  const [waiting, idle] = [await store("waiting.csv"), await store("idle.csv")];
  const other = { ...db.caller, actor: { ...db.caller.actor, id: "other" } };
  await expect(checkFile(other, idle)).rejects.toThrow(/Someone else uploaded/);
  await expect(checkFile(db.caller, { ...idle, file: "other.csv" })).rejects.toThrow(/not the other.csv/);
  await expect(storeUpload(db.caller, { name: "big.csv", bytes: 2 ** 31, content: Readable.from([]) })).rejects.toThrow(
    /limit of 1 GB/,
  );

  await submitRun(db.caller, { work: { kind: "plan", plan: { version: 1, steps: [waiting] } }, reason: "test" });
  await db.admin("UPDATE setwise.uploads SET used_at = now() - interval '2 days'");
  await sweepUploads(db.database);
  expect(await staged()).toEqual([expect.stringMatching(/^staged_/), "waiting.csv"]);
});
