import {
  and,
  asc,
  countDistinct,
  eq,
  exists,
  gt,
  inArray,
  lt,
  notExists,
  notInArray,
  type SQL,
  sql,
  sum,
} from "drizzle-orm";
import { alias } from "drizzle-orm/pg-core";
import { type Actor, type Caller, requireRole } from "../../auth/caller";
import type { Database } from "../../db/database";
import { retention } from "../../db/schema/audit";
import { journalChunks } from "../../db/schema/journal";
import { frozenKeys, runs } from "../../db/schema/runs";
import { type Transaction, transaction } from "../../db/transaction";
import { retentionDays } from "../../inputs/audit";
import { parseValue } from "../../inputs/parse-input";
import { appendEvent, resealRuns } from "../../journal/chain";
import { faultsOfRuns } from "../../journal/faults";
import { tryLockRun, updateRun } from "../../runs/record";
import { UNFINISHED } from "../../runs/status";

export interface Dropped {
  runs: number;
  rows: number;
  /** Runs that were left as they are, as evidence, because they do not verify. */
  broken: number[];
}

/** The chain is locked while a group is sealed. */
const RUNS_AT_ONCE = 50;

function checkDays(days: number): void {
  parseValue("invalid-days", retentionDays, days);
}

function inWords(days: number): string {
  return days === 1 ? "1 day" : `${days} days`;
}

/** An undo that is under way still needs the values. */
function expired({ orm }: Pick<Database, "orm">, days: number): SQL | undefined {
  const undo = alias(runs, "undo");
  return and(
    lt(runs.endedAt, sql`now() - make_interval(days => ${days})`),
    notInArray(runs.status, UNFINISHED),
    exists(orm.select().from(journalChunks).where(eq(journalChunks.runId, runs.id))),
    notExists(
      orm
        .select()
        .from(undo)
        .where(and(eq(undo.undoes, runs.id), inArray(undo.status, UNFINISHED))),
    ),
  );
}

/** The runs and rows whose values the journal holds, in the chunks that `where` selects. */
async function countValues({ orm }: Database, where?: SQL): Promise<{ runs: number; rows: number }> {
  const [found] = await orm
    .select({ runs: countDistinct(journalChunks.runId), rows: sum(journalChunks.rows) })
    .from(journalChunks)
    .where(where);
  return { runs: found?.runs ?? 0, rows: Number(found?.rows ?? 0) };
}

async function dropGroup(tx: Transaction, actor: Actor | null, days: number, ids: number[]): Promise<Dropped> {
  const broken = [...new Set((await faultsOfRuns(tx, ids)).flatMap((fault) => fault.run ?? []))];
  const sound = ids.filter((id) => !broken.includes(id));
  if (sound.length === 0) return { runs: 0, rows: 0, broken };
  const chunks = await tx.orm
    .delete(journalChunks)
    .where(inArray(journalChunks.runId, sound))
    .returning({ rows: journalChunks.rows });
  const event = { kind: "values-dropped", actor } as const;
  await resealRuns(tx, sound, { ...event, summary: `Its values were dropped, being older than ${inWords(days)}.` });
  const which = sound.length === 1 ? `run ${sound[0]}` : `${sound.length} runs`;
  await appendEvent(tx, {
    ...event,
    summary: `Dropped the values of ${which}, older than ${inWords(days)}.`,
    details: { runs: sound },
  });
  return { runs: sound.length, rows: chunks.reduce((total, chunk) => total + chunk.rows, 0), broken };
}

/** A batched run that failed keeps its frozen rows, so that it can be resumed. Without a cursor it no longer can. */
async function dropFrozenRows(database: Database, days: number): Promise<void> {
  const old = await database.orm
    .selectDistinct({ id: runs.id })
    .from(runs)
    .innerJoin(frozenKeys, eq(frozenKeys.runId, runs.id))
    .where(lt(runs.endedAt, sql`now() - make_interval(days => ${days})`));
  for (const { id } of old) {
    await transaction(database, {}, async (tx) => {
      const run = await tryLockRun(tx, id);
      if (run?.status !== "failed") return;
      await updateRun(tx, run, { cursor: null });
      await tx.orm.delete(frozenKeys).where(eq(frozenKeys.runId, id));
    });
  }
}

async function drop(database: Database, actor: Actor | null, days: number): Promise<Dropped> {
  await dropFrozenRows(database, days);
  const total: Dropped = { runs: 0, rows: 0, broken: [] };
  for (let after: number | undefined = 0; after !== undefined; ) {
    const from: number = after;
    after = await transaction(database, {}, async (tx) => {
      const locked = await tx.orm
        .select({ id: runs.id })
        .from(runs)
        .where(and(gt(runs.id, from), expired(tx, days)))
        .orderBy(asc(runs.id))
        .limit(RUNS_AT_ONCE)
        .for("update", { skipLocked: true });
      const ids = locked.map(({ id }) => id);
      if (ids.length === 0) return undefined;
      const dropped = await dropGroup(tx, actor, days, ids);
      total.runs += dropped.runs;
      total.rows += dropped.rows;
      total.broken.push(...dropped.broken);
      return ids.at(-1);
    });
  }
  return total;
}

/** Drops the journalled values of runs that ended more than `days` ago. Their records stay. */
export async function dropOldValues(caller: Caller, days: number): Promise<Dropped> {
  requireRole(caller.actor, "admin");
  checkDays(days);
  return drop(caller.database, caller.actor, days);
}

async function savedDays(database: Database): Promise<number | null> {
  const [setting] = await database.orm.select().from(retention);
  return setting?.days ?? null;
}

/** For the worker: does what the saved setting says, if there is one. */
export async function applyRetention(database: Database): Promise<Dropped> {
  const days = await savedDays(database);
  return days === null ? { runs: 0, rows: 0, broken: [] } : drop(database, null, days);
}

/** With null, values are kept for ever. */
export async function setRetention(caller: Caller, days: number | null): Promise<void> {
  requireRole(caller.actor, "admin");
  if (days !== null) checkDays(days);
  await transaction(caller.database, {}, async (tx) => {
    if (days === null) await tx.orm.delete(retention);
    else await tx.orm.insert(retention).values({ days }).onConflictDoUpdate({ target: retention.only, set: { days } });
    const summary = `Set the journal to keep values ${days === null ? "for ever" : `for ${inWords(days)}`}.`;
    await appendEvent(tx, { kind: "retention-changed", actor: caller.actor, summary, details: { days } });
  });
}

/** What `dropOldValues` would drop now. */
export async function countOldValues(caller: Caller, days: number): Promise<{ runs: number; rows: number }> {
  requireRole(caller.actor, "admin");
  checkDays(days);
  const { database } = caller;
  const old = database.orm.select({ id: runs.id }).from(runs).where(expired(database, days));
  return countValues(database, inArray(journalChunks.runId, old));
}

export interface RetentionState {
  days: number | null;
  runs: number;
  rows: number;
  /** On disk, as `pg_size_pretty` gives it. */
  size: string;
}

export async function retentionState(caller: Caller): Promise<RetentionState> {
  requireRole(caller.actor, "admin");
  const { database } = caller;
  const { rows } = await database.orm.execute<{ size: string }>(
    sql`SELECT pg_size_pretty(pg_total_relation_size('setwise.journal_chunks')) AS size`,
  );
  return { days: await savedDays(database), ...(await countValues(database)), size: rows[0]?.size ?? "" };
}
