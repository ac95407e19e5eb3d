import type { Transaction } from "../../db/transaction";
import type { StagedColumn } from "../../db/types/upload";
import { name, sql } from "../../kernel/fragment";
import { stagingTable } from "./staging";

export const PORTION_LINES = 25_000;

/** The table is in the column's order, so the smallest kind of index finds a portion. */
export async function indexPortions(tx: Transaction, id: string, key: StagedColumn): Promise<void> {
  // Starting workers would take longer than the work.
  await tx.execute(sql`SET LOCAL max_parallel_maintenance_workers = 0`);
  await tx.execute(
    sql`CREATE INDEX ON ${stagingTable(id)} USING brin (${name(key.column)}) WITH (pages_per_range = 32)`,
  );
}
