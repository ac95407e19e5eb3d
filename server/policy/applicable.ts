import { loadCatalog } from "../catalog/load";
import { tableId } from "../catalog/lookup";
import { reachOf } from "../catalog/rule-reach";
import { reviewPolicies } from "../db/schema/review";
import type { Transaction } from "../db/transaction";
import type { Footprint } from "../db/types/run";
import type { AppliedPolicy } from "./judge";

/**
 * The policies that a change comes under. A table's policy holds for its partitions too. It replaces the database's only
 * for its owner: for a table that has taken one of the owner's names, or that may be the lost owner, it adds to it.
 */
export async function applicablePolicies(tx: Transaction, footprint: Footprint): Promise<AppliedPolicy[]> {
  const parts = footprint.filter((part) => part.rows > 0);
  if (parts.length === 0) return [];
  const stored = await tx.orm.select().from(reviewPolicies);
  const general = stored.filter((policy) => policy.tableOid === null);
  const catalog = stored.length > general.length ? await loadCatalog(tx) : null;
  const holders = catalog?.policies.flatMap((terms) =>
    reachOf(catalog, terms).holders.map((held) => ({ ...held, terms })),
  );
  return parts.flatMap(({ table, action }) => {
    const line = new Set([table, ...(catalog?.tables.get(tableId(table))?.ancestors ?? [])].map(tableId));
    const held = holders?.filter((holder) => line.has(tableId(holder.table))) ?? [];
    const deletes = action === "delete";
    return [
      ...(held.some(({ own }) => own) ? [] : general.map((terms) => ({ terms, table: null, deletes }))),
      ...held.map(({ terms, sure }) => ({ terms, table, deletes, lost: !sure })),
    ];
  });
}
