import { distinctTables } from "../../catalog/lookup";
import type { Transaction } from "../../db/transaction";
import { literal, sql } from "../../kernel/fragment";
import type { TableName } from "../../plan/types";

/** PostgreSQL refuses a longer payload. */
const NOTIFY_BYTES = 7900;

/** Tells whoever listens on the channel `setwise`, so that they can expire their caches. It is sent on commit. */
export async function notifyChangedTables(tx: Transaction, runId: number, changed: TableName[]): Promise<void> {
  const tables = distinctTables(changed);
  const payload = JSON.stringify({ run: runId, tables });
  const fitting = Buffer.byteLength(payload) <= NOTIFY_BYTES ? payload : JSON.stringify({ run: runId, tables: null });
  if (tables.length > 0) await tx.rows(sql`SELECT pg_notify('setwise', ${literal(fitting)})`);
}
