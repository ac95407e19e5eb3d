import type { Transaction } from "../db/transaction";
import { type Sql, sql } from "../kernel/fragment";
import { chunkHash } from "./chunks";
import { chunksDigest, entryHash, OUTCOME_DIGEST, RECORD_DIGEST, sectionsDigest } from "./digests";

/** A place where the audit trail is not as it was written. */
export interface Fault {
  /** Null for something that the chain does not know at all. */
  entry: number | null;
  run: number | null;
  message: string;
}

const ENDED = sql`('done', 'failed', 'cancelled')`;

const LINKS = sql`
  SELECT previous + 1, CASE WHEN entry = previous + 1 THEN run_id END,
    CASE WHEN entry = previous + 1 THEN format('Entry %s was altered.', entry)
      ELSE format('Entry %s was removed.', previous + 1) END
  FROM (
    SELECT e.*, lag(entry, 1, 0::bigint) OVER chain AS previous, lag(hash) OVER chain AS previous_hash
    FROM setwise.trail e WINDOW chain AS (ORDER BY entry)) e
  WHERE entry <> previous + 1 OR hash <> ${entryHash(sql`previous_hash`)}`;

/** `among` narrows a column of run ids. Each query gives an entry, a run and a message. */
function runChecks(among: (id: Sql) => Sql): Sql[] {
  const range = { run: sql`e.run_id`, after: sql`e.after_section`, last: sql`e.last_section` };
  const firstSeal = (run: Sql, section: Sql): Sql =>
    sql`(SELECT min(entry) FROM setwise.trail WHERE run_id = ${run} AND last_section >= ${section})`;
  const seals = sql`
    WITH r AS MATERIALIZED (
      SELECT r.id, r.status, ${RECORD_DIGEST} AS record, ${OUTCOME_DIGEST} AS outcome
      FROM setwise.runs r WHERE ${among(sql`r.id`)}),
    e AS (
      SELECT e.*, max(entry) OVER run AS latest, max(entry) FILTER (WHERE kind <> 'run') OVER run AS resealed
      FROM setwise.trail e WHERE ${among(sql`run_id`)} WINDOW run AS (PARTITION BY run_id)),
    checked AS MATERIALIZED (
      SELECT e.entry, coalesce(e.run_id, r.id) AS run, CASE
        WHEN r.id IS NULL THEN 'Run %s was removed.'
        WHEN e.entry IS NULL THEN CASE WHEN r.status IN ${ENDED} THEN 'Run %s is not in the chain: it was forged, or its entry was removed.' END
        WHEN e.record_digest IS DISTINCT FROM r.record THEN 'The author, time, reason or plan of run %s was altered.'
        WHEN e.entry = e.latest AND (r.status IN ${ENDED} OR e.run_status IN ${ENDED}) AND e.outcome_digest IS DISTINCT FROM r.outcome
          THEN 'The status, SQL or counts of run %s were altered.'
        WHEN e.sections_digest IS DISTINCT FROM ${sectionsDigest(range)} THEN 'A section of the journal of run %s was altered or removed.'
        WHEN e.chunks_digest IS DISTINCT FROM ${chunksDigest(range)} THEN 'Rows in the journal of run %s were altered, added or removed.'
        END AS fault
      FROM (SELECT * FROM e WHERE entry >= coalesce(resealed, 0)) e FULL JOIN r ON r.id = e.run_id)
    SELECT entry, run, format(fault, run) FROM checked WHERE fault IS NOT NULL`;
  const values = sql`
    SELECT ${firstSeal(sql`c.run_id`, sql`c.section`)}, c.run_id, format('Values in the journal of run %s were altered.', c.run_id)
    FROM setwise.journal_chunks c
    WHERE ${among(sql`c.run_id`)} AND c.hash IS DISTINCT FROM ${chunkHash(sql`c.keys`, sql`c.before`, sql`c.after`)}`;
  const strays = sql`
    SELECT NULL::bigint, j.run_id, format('The journal of run %s holds rows that the chain does not cover.', j.run_id)
    FROM (SELECT run_id, section FROM setwise.journal_sections UNION ALL SELECT run_id, section FROM setwise.journal_chunks) j
    LEFT JOIN (SELECT run_id, max(last_section) AS last FROM setwise.trail WHERE ${among(sql`run_id`)} GROUP BY run_id) sealed USING (run_id)
    WHERE ${among(sql`j.run_id`)} AND j.section NOT BETWEEN 0 AND coalesce(sealed.last, -1)`;
  return [seals, values, strays];
}

async function find(tx: Transaction, checks: Sql[], limit: Sql): Promise<Fault[]> {
  const faults: Fault[] = [];
  for (const check of checks) {
    const rows = await tx.rows(
      sql`SELECT DISTINCT * FROM (${check}) found (entry, run, message) ORDER BY 1, 2 LIMIT ${limit}`,
    );
    for (const [entry, run, message] of rows) {
      faults.push({ entry: entry ? Number(entry) : null, run: run ? Number(run) : null, message: String(message) });
    }
  }
  return faults.sort((a, b) => (a.entry ?? Number.MAX_VALUE) - (b.entry ?? Number.MAX_VALUE));
}

/** It needs one snapshot. All the hashing is done in the database. */
export async function firstFault(tx: Transaction): Promise<Fault | null> {
  const [first] = await find(tx, [LINKS, ...runChecks((id) => sql`${id} IS NOT NULL`)], sql`1`);
  return first ?? null;
}

/** Sealing a run again would bless whatever was done to it, so this comes first. */
export function faultsOfRuns(tx: Transaction, runIds: number[]): Promise<Fault[]> {
  const ids = runIds.map((id) => sql`${id}`);
  return find(
    tx,
    runChecks((id) => sql`${id} IN (${ids})`),
    sql`ALL`,
  );
}
