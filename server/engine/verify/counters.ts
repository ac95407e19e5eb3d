import { savepoint, type Transaction } from "../../db/transaction";
import type { OtherWrite } from "../../db/types/run";
import { sql } from "../../kernel/fragment";

// PostgreSQL counts the rows that a transaction writes in each table, whoever writes them: a statement, a foreign key or
// a trigger. Only the difference between two readings means anything.

export type Counts = Pick<OtherWrite, "inserted" | "updated" | "deleted">;

/** Rows written in each table, by its oid; a partition's count as its table's. */
export type Writes = Map<number, Counts>;

export const NO_WRITES: Counts = { inserted: 0, updated: 0, deleted: 0 };

/** The reading up to which all writes are accounted for. */
export interface Counters {
  settled: Writes;
}

interface Counting {
  tx: Transaction;
  counters: Counters | null;
}

/** `a` plus `b`, or with a `sign` of -1, minus it. */
export function sumWrites(a: Writes, b: Writes, sign: 1 | -1 = 1): Writes {
  const sum = new Map(a);
  for (const [oid, more] of b) {
    const { inserted, updated, deleted } = sum.get(oid) ?? NO_WRITES;
    const counts = {
      inserted: inserted + sign * more.inserted,
      updated: updated + sign * more.updated,
      deleted: deleted + sign * more.deleted,
    };
    if (counts.inserted || counts.updated || counts.deleted) sum.set(oid, counts);
    else sum.delete(oid);
  }
  return sum;
}

async function read(tx: Transaction): Promise<Writes> {
  const rows = await tx.rows(sql`
    SELECT coalesce(pg_partition_root(oid)::oid, oid), sum(inserted), sum(updated), sum(deleted)
    FROM (
      SELECT oid, pg_stat_get_xact_tuples_inserted(oid) AS inserted, pg_stat_get_xact_tuples_updated(oid) AS updated,
        pg_stat_get_xact_tuples_deleted(oid) AS deleted
      FROM pg_catalog.pg_class WHERE relkind = 'r' AND oid >= 16384 AND relpersistence <> 't' OFFSET 0) AS written
    WHERE inserted + updated + deleted > 0 GROUP BY 1`);
  return new Map(
    rows.map(([oid, i, u, d]) => [Number(oid), { inserted: Number(i), updated: Number(u), deleted: Number(d) }]),
  );
}

/** Null where `track_counts` is off. */
export async function openCounters(tx: Transaction): Promise<Counters | null> {
  const [[on] = []] = await tx.rows(sql`SELECT current_setting('track_counts')::boolean`);
  return on === "t" ? { settled: await read(tx) } : null;
}

/** What has been written and is not yet accounted for. */
export async function unsettledWrites(tx: Transaction, counters: Counters): Promise<Writes> {
  return sumWrites(await read(tx), counters.settled, -1);
}

/** A savepoint whose writes, if they are rolled back, do not count. PostgreSQL's counters keep them. */
export async function attempt<T>({ tx, counters }: Counting, body: () => Promise<T>): Promise<T> {
  if (!counters) return savepoint(tx, body);
  const open = await unsettledWrites(tx, counters);
  return savepoint(tx, body).catch(async (error: unknown) => {
    counters.settled = sumWrites(await read(tx).catch(() => Promise.reject(error)), open, -1);
    throw error;
  });
}

/** Runs statements that are checked by themselves, in the middle of one that is not checked yet. */
export async function settingAside({ tx, counters }: Counting, body: () => Promise<void>): Promise<void> {
  if (!counters) return body();
  const open = await unsettledWrites(tx, counters);
  counters.settled = sumWrites(counters.settled, open);
  await body();
  counters.settled = sumWrites(counters.settled, open, -1);
}
