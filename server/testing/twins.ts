import pg from "pg";
import { expect } from "vitest";
import type { TextRow } from "../db/transaction";
import type { RunOptions } from "../db/types/run";
import type { Preview } from "../engine/types";
import { parsePlan } from "../plan/parse/parse";
import type { UndoWork, Work } from "../plan/work";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import type { TestDatabase } from "./database";
import { exported } from "./journal";

export type Row = Record<string, string | null>;

/** Every table's rows as text, in a fixed order. */
export type Snapshot = Record<string, Row[]>;

const READ_TABLES = `
  SELECT string_agg(query, ' UNION ALL ') FROM (
    SELECT format('SELECT %L, (SELECT json_agg(json_build_object(%s)) FROM %s)::text', relname,
      string_agg(format('%L, %1$I::text', attname), ', '), c.oid::regclass) AS query
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
    WHERE relkind IN ('r', 'p') AND NOT relispartition AND relnamespace::regnamespace::text !~ '^(pg_|information_schema|setwise)'
    GROUP BY c.oid, relname) AS tables`;

const PLAIN = "SET TimeZone = UTC; SET DateStyle = ISO; SET IntervalStyle = postgres; SET extra_float_digits = 1;";

export const inOrder = (rows: Row[]): Row[] =>
  rows
    .map((row) => [JSON.stringify(Object.entries(row).sort()), row] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, row]) => row);

const onlookers = new WeakMap<TestDatabase, pg.Client>();

/** The superuser's connection is kept, since a new one costs more than a snapshot. It ends with its database. */
async function onlooker(db: TestDatabase): Promise<pg.Client> {
  const known = onlookers.get(db);
  if (known) return known;
  const client = new pg.Client(db.adminUrl);
  client.on("error", () => onlookers.delete(db));
  await client.connect();
  onlookers.set(db, client);
  return client;
}

/** Runs statements as the superuser, over that connection. */
export async function asOnlooker(db: TestDatabase, statements: string): Promise<void> {
  await (await onlooker(db)).query(statements);
}

/** The tables as they are, or as they would be after `statements`, which are not committed. */
export async function snapshot(db: TestDatabase, statements = ""): Promise<Snapshot> {
  const client = await onlooker(db);
  const query = (await client.query(READ_TABLES)).rows[0].string_agg;
  const text = `BEGIN; SET ROLE operator; ${statements}; RESET ROLE; ${PLAIN} ${query}`;
  const results = await client.query<TextRow>({ text, rowMode: "array" }).finally(() => client.query("ROLLBACK"));
  const tables = [results].flat().at(-1)?.rows ?? [];
  return Object.fromEntries(tables.map(([table, rows]) => [table, inOrder(JSON.parse(rows ?? "[]"))]));
}

interface Recorded {
  table: string;
  action: string;
  key: Row;
  before: Row;
  after: Row;
}

export async function changesOf({ caller }: TestDatabase, run: number): Promise<Recorded[]> {
  return JSON.parse(await exported(caller, run, "json")).changes;
}

/**
 * The tables as a run's export says that it left them. It fails if the export misstates an old value, or names a row
 * that is not there, unless in a table to which triggers have `added` rows.
 */
export function replay(start: Snapshot, changes: Recorded[], added: string[] = []): Snapshot {
  const tables = structuredClone(start);
  for (const { table, action, key, before, after } of changes) {
    const rows = tables[table] ?? [];
    const at = rows.findIndex((row) => Object.entries(key).every(([column, value]) => row[column] === value));
    if (action !== "insert" && at < 0 && added.includes(table)) continue;
    if (action !== "insert") expect(rows[at], "The journal misstates a row").toMatchObject(before);
    // A written row goes last, so that one which is about to give up the same key is found first.
    const [was] = action === "insert" ? [key] : rows.splice(at, 1);
    if (action !== "delete") rows.push({ ...was, ...after });
  }
  return Object.fromEntries(Object.entries(tables).map(([table, rows]) => [table, inOrder(rows)]));
}

export function planWork(steps: object | object[], more: object = {}): Work {
  return { kind: "plan", plan: parsePlan({ version: 1, steps: [steps].flat() }), ...more };
}

export function undoWork(run: number, more: Partial<UndoWork> = {}): Work {
  return { kind: "undo", run, onConflict: "stop", ...more };
}

/** Previews work and runs it under that fingerprint, checking that the SQL shown, the run and the journal agree. */
export async function runChecked(
  db: TestDatabase,
  work: Work,
  options: RunOptions = {},
): Promise<{ run: number; seen: Preview; after: Snapshot }> {
  const start = await snapshot(db);
  const seen = await preview(db.caller, work, { limit: 1000 });
  const pasted = await snapshot(db, seen.steps.map((step) => step.sql).join("\n"));
  const run = await runNow(db.caller, {
    work,
    reason: "test",
    options: { ...options, guard: { fingerprint: seen.fingerprint } },
  });
  const after = await snapshot(db);
  expect(after).toEqual(pasted);
  expect(replay(start, await changesOf(db, run.id))).toEqual(after);
  if (!options.batching) expect(run.changed).toBe(seen.changed);
  expect(run.otherWrites).toEqual([]);
  return { run: run.id, seen, after };
}

/** The work must do what `sameAs` does, and its undo must bring the start back. Returns its preview. */
export async function expectSameAs(
  db: TestDatabase,
  work: Work,
  sameAs: string,
  options?: RunOptions,
): Promise<Preview> {
  const [start, wanted] = [await snapshot(db), await snapshot(db, sameAs)];
  expect(wanted).not.toEqual(start);
  const { run, seen, after } = await runChecked(db, work, options);
  expect(after).toEqual(wanted);
  expect((await runChecked(db, undoWork(run), options)).after).toEqual(start);
  return seen;
}
