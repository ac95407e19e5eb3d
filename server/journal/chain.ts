import type { TextRow, Transaction } from "../db/transaction";
import { literal, type Sql, sql, trusted } from "../kernel/fragment";
import { chunksDigest, entryHash, OUTCOME_DIGEST, RECORD_DIGEST, sectionsDigest } from "./digests";

export interface TrailEvent {
  /** Kebab-case, such as `role-changed`. */
  kind: string;
  /** Null where nobody did it, as with a clean-up. */
  actor: { id: string | null; name: string } | null;
  /** One sentence. Every viewer may read it, so it holds no row's values. */
  summary: string;
  /** Any JSON. Only admins see it. */
  details?: unknown;
}

/** "setwise" in ASCII, then 1. */
const CHAIN_LOCK = sql`x'7365747769736501'::bigint`;

/** A seal's columns, in the order in which `takeDigests` gives them. An event has none. */
const SEAL = Object.entries({
  run_id: "bigint",
  run_status: "text",
  after_section: "integer",
  last_section: "integer",
  record_digest: "text",
  outcome_digest: "text",
  sections_digest: "text",
  chunks_digest: "text",
});

const NO_SEAL: TextRow = [];

/** Adds one entry for each seal. All that happens under the lock is one small insert an entry. */
async function append(tx: Transaction, event: TrailEvent, seals: TextRow[]): Promise<void> {
  const details = event.details === undefined ? null : JSON.stringify(event.details);
  const words = (text: string | null | undefined): Sql => literal(text ? tx.encoding.spell(text) : (text ?? null));
  const inserts = seals.map((seal) => {
    const sealed = SEAL.map(
      ([column, type], at) => sql`${literal(seal[at] ?? null)}::${trusted(type)} AS ${trusted(column)}`,
    );
    return sql`
      WITH head AS (SELECT entry, hash FROM setwise.trail ORDER BY entry DESC LIMIT 1),
      e AS MATERIALIZED (
        SELECT coalesce((SELECT entry FROM head), 0) + 1 AS entry, clock_timestamp() AS at,
          ${literal(event.kind)}::text AS kind, ${words(event.actor?.id)}::text AS actor_id,
          ${words(event.actor?.name)}::text AS actor_name, ${words(event.summary)}::text AS summary,
          ${words(details)}::jsonb AS details, ${sealed})
      INSERT INTO setwise.trail (entry, at, kind, actor_id, actor_name, summary, details,
        ${SEAL.map(([column]) => trusted(column))}, hash)
      SELECT e.*, ${entryHash(sql`(SELECT hash FROM head)`)} FROM e`;
  });
  // Deferred constraints would otherwise be checked at commit, under the lock.
  await tx.execute(sql`SET CONSTRAINTS ALL IMMEDIATE`);
  const [[isolation] = []] = await tx.rows(
    sql`SELECT current_setting('transaction_isolation'), pg_advisory_xact_lock(${CHAIN_LOCK})`,
  );
  if (isolation !== "read committed") throw new Error("An older snapshot would not see the head of the chain.");
  for (const insert of inserts) await tx.execute(insert);
}

function takeDigests(tx: Transaction, runIds: number[], after: Sql): Promise<TextRow[]> {
  const range = { run: sql`r.id`, after: sql`covers.after`, last: sql`covers.last` };
  return tx.rows(sql`
    SELECT r.id, r.status, covers.after, covers.last, ${RECORD_DIGEST}, ${OUTCOME_DIGEST},
      ${sectionsDigest(range)}, ${chunksDigest(range)}
    FROM setwise.runs r, LATERAL (
      SELECT coalesce(${after}, -1) AS after,
        coalesce((SELECT max(section) FROM setwise.journal_sections WHERE run_id = r.id), -1) AS last
      OFFSET 0) covers
    WHERE r.id IN (${runIds.map((id) => sql`${id}`)})
    ORDER BY r.id`);
}

/** Call it last in a read-committed transaction: it holds the chain's lock until commit. */
export async function appendEvent(tx: Transaction, event: TrailEvent): Promise<void> {
  await append(tx, event, [NO_SEAL]);
}

/** Covers the run's row as it now stands and the sections not yet sealed. Call it last, as `appendEvent`. */
export async function sealRun(tx: Transaction, runId: number): Promise<void> {
  const sealed = sql`(SELECT last_section FROM setwise.trail WHERE run_id = r.id ORDER BY entry DESC LIMIT 1)`;
  await append(tx, { kind: "run", actor: null, summary: "" }, await takeDigests(tx, [runId], sealed));
}

/** Seals what is left of runs that lost values, in place of their earlier seals. The caller must verify them first. */
export async function resealRuns(
  tx: Transaction,
  runIds: number[],
  event: TrailEvent & { kind: "values-dropped" | "row-erased" },
): Promise<void> {
  await append(tx, event, await takeDigests(tx, runIds, sql`NULL`));
}
