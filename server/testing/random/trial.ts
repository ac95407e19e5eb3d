import { expect } from "vitest";
import { toProblem } from "../../catalog/explain-failure";
import type { Run } from "../../db/schema/runs";
import type { RunOptions } from "../../db/types/run";
import { databaseFailure } from "../../kernel/database-failure";
import type { Problem } from "../../kernel/refusal";
import type { Work } from "../../plan/work";
import { executeRun } from "../../runs/execute/execute";
import { preview } from "../../runs/preview";
import { submitRun } from "../../runs/submit";
import type { TestDatabase } from "../database";
import { OPERATOR } from "../scratch-database";
import { asOnlooker, changesOf, planWork, replay, type Snapshot, snapshot, undoWork } from "../twins";
import type { RandomCase } from "./case";
import { planStep, twinSql } from "./plan";
import { countsAtCommit, schemaSql } from "./schema-sql";
import {
  cellsOf,
  hasMadeRows,
  isCount,
  isTriggers,
  whateverTheOrder,
  without,
  withoutCells,
  withoutStamps,
  withoutTriggerWrites,
} from "./views";

/** How each stage that was reached ended: `done`, or in words why not. */
export type Endings = Partial<Record<"run" | "undo" | "redo", string>>;

interface Attempt {
  run?: Run;
  problem?: Problem | null;
  after: Snapshot;
  /** What the SQL shown in the preview makes of the tables. */
  pasted?: Snapshot | Error;
}

const EMPTY = `DROP SCHEMA public CASCADE; CREATE SCHEMA public; GRANT USAGE ON SCHEMA public TO ${OPERATOR};`;

function twinOf(db: TestDatabase, statements: string[]): Promise<Snapshot | Error> {
  return snapshot(db, `${statements.join(";\n")}; SET CONSTRAINTS ALL IMMEDIATE`).catch((error: Error) => error);
}

async function attempt(db: TestDatabase, work: Work, size: number, previewed: boolean): Promise<Attempt> {
  const found: Partial<Attempt> = {};
  try {
    const options: RunOptions = size > 0 ? { batching: { size } } : {};
    if (previewed) {
      const { steps, fingerprint } = await preview(db.caller, work);
      options.guard = { fingerprint };
      if (work.kind === "plan")
        found.pasted = await twinOf(
          db,
          steps.map(({ sql }) => sql),
        );
    }
    const { id } = await submitRun(db.caller, { work, reason: "test", options });
    found.run = await executeRun(db.database, id);
    found.problem = found.run.problem;
  } catch (error) {
    found.problem = toProblem(error);
  }
  return { ...found, after: await snapshot(db) };
}

const wrote = ({ run }: Attempt): boolean => (run?.footprint.length ?? 0) > 0;

/** What holds for every run, done or not. `met` is the error of plain SQL. Returns the journal's replay. */
async function expectHonest(
  db: TestDatabase,
  stage: string,
  start: Snapshot,
  tried: Attempt,
  met?: Error,
): Promise<Snapshot> {
  const { run, problem, after } = tried;
  const excusable = problem?.code === "database-error" && met && problem.detail?.includes(met.message);
  if (/^(internal-error|database-error)$/.test(problem?.code ?? "") && !excusable)
    expect.fail(`The ${stage} broke: ${problem?.message}`);
  if (!run || (problem && !(run.options.batching && wrote(tried)))) {
    expect(after, `The ${stage} was refused, and changed rows`).toEqual(start);
    return start;
  }
  const named = run.otherWrites.map(({ table }) => table.name);
  const changes = (await changesOf(db, run.id)).map((change) =>
    named.includes(change.table)
      ? { ...change, key: without(change.key, isTriggers), before: without(change.before, isTriggers) }
      : change,
  );
  const made = run.otherWrites.filter(({ inserted }) => inserted > 0).map(({ table }) => table.name);
  const replayed = replay(start, changes, made);
  expect(withoutTriggerWrites(replayed, named), `The journal of the ${stage} does not replay to the tables`).toEqual(
    withoutTriggerWrites(after, named),
  );
  return replayed;
}

function endingOf(tried: Attempt): string {
  return tried.problem ? `${wrote(tried) ? "stopped halfway" : "refused"}: ${tried.problem.code}` : "done";
}

/** The tables before some work and after it, and as its journal says that it left them. */
interface Passage {
  start: Snapshot;
  after: Snapshot;
  replayed: Snapshot;
}

function movesKeys({ schema, steps }: RandomCase): boolean {
  return steps.some(({ table, set }) =>
    schema.links.some((link) => link.parent === table && set.some(({ column }) => link.parentColumns.includes(column))),
  );
}

/**
 * Two things stay the triggers' own business where the journal does not hold them. One is the rows that they made as a
 * parent changed partition, with the counts of those. The other is counts while keys move: a trigger then looks for the
 * parent under a key that it no longer has, so what it does in the undo is not the reverse of what it did in the run.
 */
function expectBack(stage: string, given: RandomCase, { start, after, replayed }: Passage, end: Snapshot): void {
  const [was, is, journalled] = [cellsOf(start), cellsOf(after), cellsOf(replayed)];
  const isJournalled = (cell: string): boolean =>
    is.has(cell) && journalled.get(cell) !== was.get(cell) && journalled.get(cell) === is.get(cell);
  const wrong = movesKeys(given) ? [...was.keys()].filter((cell) => isCount(cell) && !isJournalled(cell)) : [];
  const spared = hasMadeRows(after) || hasMadeRows(start) ? Object.keys(start) : [];
  const view = (tables: Snapshot): Snapshot => withoutTriggerWrites(withoutCells(withoutStamps(tables), wrong), spared);
  expect(view(end), `The ${stage} is done, and the start is not back`).toEqual(view(start));
}

/** Replaces the database's tables with the case's, runs it, undoes it, and throws where a promise is broken. */
export async function tryCase(db: TestDatabase, given: RandomCase): Promise<Endings> {
  const { schema, steps, batch, undoBatch, previewed, redone } = given;
  await asOnlooker(db, EMPTY + schemaSql(schema));
  const start = await snapshot(db);
  const statements = steps.map((step) => twinSql(schema, step) + (batch > 0 ? countsAtCommit(schema) : ""));
  const twin = await twinOf(db, statements);
  const met = twin instanceof Error ? twin : undefined;
  if (met && !/^2[37]/.test(databaseFailure(met)?.code ?? "")) throw met;

  const ran = await attempt(db, planWork(steps.map(planStep)), batch, previewed);
  const replayed = await expectHonest(db, "run", start, ran, met);
  const drawn = schema.triggers.some(({ kind }) => /^(stamp|number|default-child)$/.test(kind));
  if (ran.problem?.code === "rows-moved" && !drawn)
    expect.fail(`The run does not fit its preview: ${ran.problem.message}`);
  const endings: Endings = { run: endingOf(ran) };
  if (twin instanceof Error) {
    endings.run = ran.problem ? "failed, as plain SQL does" : "went through where plain SQL fails";
  } else if (!ran.problem) {
    expect(whateverTheOrder(ran.after), "The run differs from plain SQL").toEqual(whateverTheOrder(twin));
    if (ran.pasted instanceof Error) expect.fail(`The SQL shown fails: ${ran.pasted.message}`);
    if (ran.pasted)
      expect(whateverTheOrder(ran.pasted), "The SQL shown differs from plain SQL").toEqual(whateverTheOrder(twin));
    if (!wrote(ran)) endings.run = "nothing to do";
  } else if (wrote(ran)) expect.fail(`The run stopped halfway, where plain SQL does not: ${ran.problem.message}`);

  let last = { ...ran, start, replayed };
  for (const stage of redone ? (["undo", "redo"] as const) : (["undo"] as const)) {
    if (!last.run || !wrote(last)) break;
    const next = await attempt(db, undoWork(last.run.id), undoBatch, previewed);
    const journalled = await expectHonest(db, stage, last.after, next);
    endings[stage] = endingOf(next);
    if (next.problem && wrote(next)) expect.fail(`The ${stage} stopped halfway: ${next.problem.message}`);
    if (next.problem) break;
    expectBack(stage, given, last, next.after);
    last = { ...next, start: last.after, replayed: journalled };
  }
  return endings;
}
