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
import { schemaSql } from "./schema-sql";
import { hasMadeRows, isTriggers, whateverTheOrder, without, withoutStamps, withoutTriggerWrites } from "./views";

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
  if (found.problem) (globalThis as any).lastProblem = found.problem.message; // TEMP
  return { ...found, after: await snapshot(db) };
}

const wrote = ({ run }: Attempt): boolean => (run?.footprint.length ?? 0) > 0;

/** What holds for every run, done or not. `met` is the error of plain SQL. */
async function expectHonest(db: TestDatabase, stage: string, start: Snapshot, tried: Attempt, met?: Error): Promise<void> {
  const { run, problem, after } = tried;
  const excusable = problem?.code === "database-error" && met && problem.detail?.includes(met.message);
  if (/^(internal-error|database-error|rows-moved)$/.test(problem?.code ?? "") && !excusable)
    expect.fail(`The ${stage} broke: ${problem?.message}`);
  if (!run || (problem && !(run.options.batching && wrote(tried))))
    return expect(after, `The ${stage} was refused, and changed rows`).toEqual(start);
  const named = run.otherWrites.map(({ table }) => table.name);
  const changes = (await changesOf(db, run.id)).map((change) =>
    named.includes(change.table)
      ? { ...change, key: without(change.key, isTriggers), before: without(change.before, isTriggers) }
      : change,
  );
  const made = run.otherWrites.filter(({ inserted }) => inserted > 0).map(({ table }) => table.name);
  expect(
    withoutTriggerWrites(replay(start, changes, made), named),
    `The journal of the ${stage} does not replay to the tables`,
  ).toEqual(withoutTriggerWrites(after, named));
}

function endingOf(tried: Attempt): string {
  return tried.problem ? `${wrote(tried) ? "stopped halfway" : "refused"}: ${tried.problem.code}` : "done";
}

/** A row that a trigger made while the run moved its parent is outside the journal, and so are its counts. */
function expectBack(stage: string, start: Snapshot, middle: Snapshot, end: Snapshot): void {
  const spared = hasMadeRows(middle) || hasMadeRows(start) ? Object.keys(start) : [];
  const view = (tables: Snapshot): Snapshot => withoutTriggerWrites(withoutStamps(tables), spared);
  expect(view(end), `The ${stage} is done, and the start is not back`).toEqual(view(start));
}

/** Replaces the database's tables with the case's, runs it, undoes it, and throws where a promise is broken. */
export async function tryCase(db: TestDatabase, given: RandomCase): Promise<Endings> {
  const { schema, steps, batch, undoBatch, previewed, redone } = given;
  await asOnlooker(db, EMPTY + schemaSql(schema));
  const start = await snapshot(db);
  const twin = await twinOf(
    db,
    steps.map((step) => twinSql(schema, step)),
  );
  const met = twin instanceof Error ? twin : undefined;
  if (met && !/^2[37]/.test(databaseFailure(met)?.code ?? "")) throw met;

  const ran = await attempt(db, planWork(steps.map(planStep)), batch, previewed);
  await expectHonest(db, "run", start, ran, met);
  const endings: Endings = { run: endingOf(ran) };
  if (twin instanceof Error) {
    endings.run = ran.problem ? "failed, as plain SQL does" : "done where plain SQL fails";
  } else if (!ran.problem) {
    expect(whateverTheOrder(ran.after), "The run differs from plain SQL").toEqual(whateverTheOrder(twin));
    if (ran.pasted instanceof Error) expect.fail(`The SQL shown fails: ${ran.pasted.message}`);
    if (ran.pasted)
      expect(whateverTheOrder(ran.pasted), "The SQL shown differs from plain SQL").toEqual(whateverTheOrder(twin));
    if (!wrote(ran)) endings.run = "nothing to do";
  } else if (wrote(ran)) expect.fail(`The run stopped halfway, where plain SQL does not: ${ran.problem.message}`);

  let [before, last] = [start, ran];
  for (const stage of redone ? (["undo", "redo"] as const) : (["undo"] as const)) {
    if (!last.run || !wrote(last)) break;
    const next = await attempt(db, undoWork(last.run.id), undoBatch, previewed);
    await expectHonest(db, stage, last.after, next);
    endings[stage] = endingOf(next);
    if (next.problem && wrote(next)) expect.fail(`The ${stage} stopped halfway: ${next.problem.message}`);
    if (next.problem) break;
    expectBack(stage, before, last.after, next.after);
    [before, last] = [last.after, next];
  }
  return endings;
}
