import { type Caller, requireRole } from "../auth/caller";
import { toProblem } from "../catalog/explain-failure";
import { loadCatalog } from "../catalog/load";
import { findTable, tableLabel } from "../catalog/lookup";
import type { Catalog, Column, Table } from "../catalog/types";
import { type Transaction, transaction } from "../db/transaction";
import { databaseFailure } from "../kernel/database-failure";
import { Refusal, refusalOf } from "../kernel/refusal";
import type { TableName } from "../plan/types";

export interface TableContext {
  tx: Transaction;
  catalog: Catalog;
  table: Table;
}

export function isReadable(column: Column): boolean {
  return !column.masked && column.privileges.select;
}

const QUERY_CANCELED = "57014";

/** Reads one table on a snapshot, for a bounded time, so that looking never holds up a live database. */
export function readTable<T>(
  caller: Caller,
  request: { table: TableName; timeZone?: string },
  limits: { seconds: number; signal?: AbortSignal },
  body: (context: TableContext) => Promise<T>,
): Promise<T> {
  requireRole(caller.actor, "viewer");
  const { seconds, signal } = limits;
  const timeouts = { statementTimeoutMs: seconds * 1000, lockTimeoutMs: 2000 };
  return transaction(caller.database, { mode: "read", timeZone: request.timeZone, signal, ...timeouts }, async (tx) => {
    const catalog = await loadCatalog(tx);
    const table = findTable(catalog, request.table);
    if (!table.columns.some((column) => column.privileges.select) && !table.privileges.select) {
      const message = `The database role lacks the SELECT privilege on ${tableLabel(table)}. Ask its owner to grant it.`;
      throw new Refusal("missing-privilege", message);
    }
    return body({ tx, catalog, table }).catch((error: unknown) => {
      const failure = databaseFailure(error);
      if (!failure || signal?.aborted) throw error;
      if (failure.code === QUERY_CANCELED) {
        const advice = "Narrow the filter, or filter and sort by a column that has an index.";
        throw new Refusal("too-slow", `Reading ${tableLabel(table)} took more than ${seconds} s. ${advice}`);
      }
      throw refusalOf(toProblem(error, catalog));
    });
  });
}
