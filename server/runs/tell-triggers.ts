import type { Transaction } from "../db/transaction";
import { literal, sql } from "../kernel/fragment";

/** For the database's own audit triggers: which run writes, why, and whose it is. It lasts as long as the transaction. */
export async function tellTriggers(
  tx: Transaction,
  run: { id: number; reason: string; actorName: string },
): Promise<void> {
  await tx.rows(sql`
    SELECT set_config('setwise.run', '${run.id}', true), set_config('setwise.reason', ${literal(tx.encoding.spell(run.reason))}, true),
      set_config('setwise.actor', ${literal(tx.encoding.spell(run.actorName))}, true)`);
}
