import type { Caller } from "../auth/caller";
import { transaction } from "../db/transaction";
import { sql } from "../kernel/fragment";

/** The database's own zone, and the places that its server knows. `Etc/GMT+2` is left out: its sign misleads. */
export function listTimeZones({ database }: Caller): Promise<{ own: string; names: string[] }> {
  return transaction(database, { mode: "read" }, async (tx) => {
    const rows = await tx.rows(sql`
      SELECT name FROM pg_catalog.pg_timezone_names
      WHERE name = 'UTC' OR name ~ '^[A-Z][a-z]+/' AND name !~ '^Etc/' ORDER BY name`);
    return { own: tx.timeZone, names: rows.map(([name]) => name ?? "") };
  });
}
