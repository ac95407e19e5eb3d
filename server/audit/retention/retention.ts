import { type Actor, type Caller, requireRole } from "../../auth/caller";
import type { Database } from "../../db/database";
import { retention } from "../../db/schema/audit";
import { type Transaction, transaction } from "../../db/transaction";
import { appendEvent, resealRuns } from "../../journal/chain";
import { faultsOfRuns } from "../../journal/faults";
import { type Sql, sql } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";

export interface Dropped {
  runs: number;
  rows: number;
  /** Runs that were left as they are, as evidence, because they do not verify. */
  broken: number[];
}

/** The chain is locked while a group is sealed. */
const RUNS_AT_ONCE = 50;

function checkDays(days: number): void {
  if (Number.isInteger(days) && days >= 1 && days <= 36_500) return;
  throw new Refusal("invalid-days", "Give a whole number of days, from 1 to 36,500.");
}

function inWords(days: number): string {
  return days === 1 ? "1 day" : `${days} days`;
}

/** An undo that is under way still needs the values. */
function expired(days: number): Sql {
  return sql`r.ended_at < now() - make_interval(days => ${days}) AND r.status IN ('done', 'failed', 'cancelled')
    AND EXISTS (SELECT FROM setwise.journal_chunks WHERE run_id = r.id)
    AND NOT EXISTS (SELECT FROM setwise.runs WHERE undoes = r.id AND status IN ('queued', 'running', 'paused'))`;
}

async function dropGroup(tx: Transaction, actor: Actor | null, days: number, ids: number[]): Promise<Dropped> {
  const broken = [...new Set((await faultsOfRuns(tx, ids)).flatMap((fault) => fault.run ?? []))];
  const sound = ids.filter((id) => !broken.includes(id));
  if (sound.length === 0) return { runs: 0, rows: 0, broken };
  const [[rows] = []] = await tx.rows(sql`
    WITH dropped AS (DELETE FROM setwise.journal_chunks WHERE run_id IN (${sound.map((id) => sql`${id}`)}) RETURNING rows)
    SELECT sum(rows) FROM dropped`);
  const event = { kind: "values-dropped", actor } as const;
  await resealRuns(tx, sound, { ...event, summary: `Its values were dropped, being older than ${inWords(days)}.` });
  const which = sound.length === 1 ? `run ${sound[0]}` : `${sound.length} runs`;
  await appendEvent(tx, {
    ...event,
    summary: `Dropped the values of ${which}, older than ${inWords(days)}.`,
    details: { runs: sound },
  });
  return { runs: sound.length, rows: Number(rows), broken };
}

async function drop(database: Database, actor: Actor | null, days: number): Promise<Dropped> {
  const total: Dropped = { runs: 0, rows: 0, broken: [] };
  for (let after: number | undefined = 0; after !== undefined; ) {
    const from: number = after;
    after = await transaction(database, {}, async (tx) => {
      const locked = await tx.rows(sql`
        SELECT id FROM setwise.runs r WHERE id > ${from} AND ${expired(days)}
        ORDER BY id LIMIT ${RUNS_AT_ONCE} FOR UPDATE SKIP LOCKED`);
      const ids = locked.map(([id]) => Number(id));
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
  const [[runs, rows] = []] = await transaction(caller.database, { mode: "read" }, (tx) =>
    tx.rows(sql`
      SELECT count(DISTINCT run_id), sum(rows) FROM setwise.journal_chunks
      WHERE run_id IN (SELECT id FROM setwise.runs r WHERE ${expired(days)})`),
  );
  return { runs: Number(runs), rows: Number(rows) };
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
  const [[runs, rows, size] = []] = await transaction(caller.database, { mode: "read" }, (tx) =>
    tx.rows(sql`
      SELECT count(DISTINCT run_id), sum(rows), pg_size_pretty(pg_total_relation_size('setwise.journal_chunks'))
      FROM setwise.journal_chunks`),
  );
  return { days: await savedDays(caller.database), runs: Number(runs), rows: Number(rows), size: String(size) };
}
