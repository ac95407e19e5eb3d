import { eq } from "drizzle-orm";
import { currentCatalog, loadCatalog } from "../catalog/load";
import { tableLabel } from "../catalog/lookup";
import { entangled, reachOf } from "../catalog/rule-reach";
import type { Catalog, Table } from "../catalog/types";
import type { Database } from "../db/database";
import { reviewPolicies } from "../db/schema/review";
import { type Transaction, transaction } from "../db/transaction";
import type { PolicyTerms, TablePolicy } from "../db/types/rules";
import { sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";

export function termsOf({ always, deletes, aboveRows, approvers, approvalHours, maxRows }: PolicyTerms): PolicyTerms {
  return { always, deletes, aboveRows, approvers, approvalHours, maxRows };
}

/** Admins take turns. Names are recorded first, since that would wait for this lock. */
export async function editingPolicies(
  database: Database,
  edit: (tx: Transaction, catalog: Catalog) => Promise<void>,
): Promise<void> {
  await currentCatalog(database);
  await transaction(database, {}, async (tx) => {
    await tx.execute(sql`LOCK TABLE setwise.review_policies IN SHARE ROW EXCLUSIVE MODE`);
    await edit(tx, await loadCatalog(tx));
  });
}

function strictest(all: PolicyTerms[]): PolicyTerms {
  const least = (limits: (number | null)[]): number | null =>
    limits.reduce((low, limit) => (low === null || limit === null ? (low ?? limit) : Math.min(low, limit)));
  return {
    always: all.some((terms) => terms.always),
    deletes: all.some((terms) => terms.deletes),
    aboveRows: least(all.map((terms) => terms.aboveRows)),
    approvers: Math.max(...all.map((terms) => terms.approvers)),
    approvalHours: Math.min(...all.map((terms) => terms.approvalHours)),
    maxRows: least(all.map((terms) => terms.maxRows)),
  };
}

/**
 * Gives a table these terms or none, and returns the policies that it had. After a rename one policy can hold for
 * several tables. The others keep what they had, each in a policy of its own.
 */
export async function replacePolicies(
  tx: Transaction,
  catalog: Catalog,
  table: Table,
  terms: PolicyTerms | null,
): Promise<TablePolicy[]> {
  const all = catalog.policies.map((policy) => ({ ...reachOf(catalog, policy), policy }));
  const { reaches, tables } = entangled(all, table);
  if (reaches.some(({ holders }) => holders.some(({ sure }) => !sure))) {
    const message = `A policy of ${tableLabel(table)} has lost its table. Say first where that belongs.`;
    throw new Refusal("name-lost", message);
  }
  const policiesOf = (one: Table): TablePolicy[] =>
    reaches.filter(({ holders }) => holders.some((held) => held.table === one)).map(({ policy }) => policy);
  for (const { policy } of reaches) await tx.orm.delete(reviewPolicies).where(eq(reviewPolicies.id, policy.id));
  for (const each of tables) {
    const kept = each === table ? terms : strictest(policiesOf(each));
    const place = { schema: each.schema, table: each.name, tableOid: each.oid };
    if (kept)
      await tx.orm.insert(reviewPolicies).values({ ...place, ...kept, namedAt: { epoch: catalog.epoch, changes: [] } });
  }
  return policiesOf(table);
}
