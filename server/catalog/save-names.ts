import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { withConnection } from "../db/connect";
import type { Transaction } from "../db/transaction";
import { sql } from "../kernel/fragment";
import { log } from "../kernel/log";
import type { UnsavedNames } from "./read-names";

const RECORD = `
  INSERT INTO setwise.names AS stored (revision, written_by, seen, changes, early_journal)
  VALUES ($1::integer + 1, format('%s %s', 'setwise.names'::regclass::oid, pg_current_xact_id()::xid), $2, $3, $4)
  ON CONFLICT ("only") DO UPDATE
  SET revision = excluded.revision, written_by = excluded.written_by, seen = excluded.seen, changes = excluded.changes
  WHERE stored.revision = $1`;

/** False where the record has been written since it was read. */
async function write(client: pg.ClientBase, unsaved: UnsavedNames): Promise<boolean> {
  const { revision, seen, nameChanges, earlyJournal } = unsaved;
  const texts = [seen, nameChanges, earlyJournal].map((value) => value && JSON.stringify(value));
  if ((await client.query(RECORD, [revision, ...texts])).rowCount === 0) return false;
  for (const [table, rows] of Object.entries({ table_rules: unsaved.rules, review_policies: unsaved.policies })) {
    for (const row of rows) {
      await client.query(
        `UPDATE setwise.${table} SET named_at = $1 WHERE schema = $2 AND "table" = $3 AND xmin = $4::xid`,
        [JSON.stringify(row.namedAt), row.schema, row.table, row.xmin],
      );
    }
  }
  return true;
}

/** A pooler may have no connection to spare for as long as the caller holds its own. */
const PATIENCE_MS = 3000;

/** Outside the pool, all of which may be held by callers that wait for this. Null where it could not be done. */
async function writeApart(url: string, unsaved: UnsavedNames): Promise<boolean | null> {
  const waiting = new AbortController();
  const writing = withConnection(url, async (client) => {
    await client.query("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '1s'");
    const written = await write(client, unsaved);
    await client.query("COMMIT");
    return written;
  }).catch((error: unknown) => {
    log.warn("names-not-recorded", {}, error);
    return null;
  });
  return Promise.race([writing, sleep(PATIENCE_MS, null, { signal: waiting.signal })]).finally(() => waiting.abort());
}

/**
 * Records names in a short transaction of its own, since the caller's may be read-only or roll back. `usable`: this
 * transaction may go by them, but no other. `stale`: another process came first, and may have seen other names.
 */
export async function saveNames(tx: Transaction, unsaved: UnsavedNames): Promise<"saved" | "usable" | "stale"> {
  const written = await writeApart(tx.database.url, unsaved);
  if (written) return "saved";
  const [[isolation] = []] = await tx.rows(sql`SELECT current_setting('transaction_isolation')`);
  // A transaction on one snapshot would read the same again, and stores no epoch.
  if (isolation !== "read committed") return "usable";
  // Whatever this one stores with the new epoch must not commit without the record of it.
  return written === null && (await write(tx.client, unsaved)) ? "usable" : "stale";
}
