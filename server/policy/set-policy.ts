import { and, eq, isNull, or, type SQL } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import { currentCatalog, loadCatalog } from "../catalog/load";
import { nameOf, shownLabel, tableId, tableLabel } from "../catalog/lookup";
import { type Policy, reviewPolicies } from "../db/schema/review";
import { transaction } from "../db/transaction";
import { parseId, parseInput } from "../inputs/parse-input";
import type { PolicyInput } from "../inputs/policy";
import { policyInput } from "../inputs/policy";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import type { TableName } from "../plan/types";
import { describePolicy, NO_REVIEW, type PolicyTerms } from "./judge";

export interface PolicySettings {
  database: PolicyTerms;
  /** Each under its table's present name. `gone`: the table was dropped, and one of that name would take it up. */
  tables: { id: number; table: TableName; gone: boolean; terms: PolicyTerms; words: string }[];
  /** Tables that could have one of their own. */
  choices: TableName[];
}

function termsOf({ always, deletes, aboveRows, approvers, approvalHours, maxRows }: Policy): PolicyTerms {
  return { always, deletes, aboveRows, approvers, approvalHours, maxRows };
}

export async function readPolicies({ actor, database }: Caller): Promise<PolicySettings> {
  requireRole(actor, "admin");
  const catalog = await currentCatalog(database);
  const policies = await database.orm
    .select()
    .from(reviewPolicies)
    .orderBy(reviewPolicies.schema, reviewPolicies.table);
  const known = [...catalog.tables.values()];
  const general = policies.find((policy) => policy.tableOid === null);
  const tables = policies
    .filter((policy) => policy !== general)
    .map((policy) => {
      const stored = { schema: policy.schema, name: policy.table };
      const found = catalog.tables.get(tableId(stored)) ?? known.find((table) => table.oid === policy.tableOid);
      const { schema, name } = found ?? stored;
      return {
        id: policy.id,
        table: { schema, name },
        gone: !found,
        terms: termsOf(policy),
        words: describePolicy(policy),
      };
    });
  const taken = new Set(tables.map(({ table }) => tableId(table)));
  const choices = known
    .filter(
      (table) =>
        (table.kind === "table" || table.kind === "partitioned") && !table.partitionOf && !taken.has(tableId(table)),
    )
    .map(nameOf);
  return { database: general ? termsOf(general) : NO_REVIEW, tables, choices };
}

export async function setPolicy({ actor, database }: Caller, input: PolicyInput): Promise<void> {
  requireRole(actor, "admin");
  const { table: name, terms } = parseInput(policyInput, input);
  await transaction(database, {}, async (tx) => {
    const catalog = await loadCatalog(tx);
    const table = name && catalog.tables.get(tableId(name));
    if (name && !table)
      throw new Refusal("unknown-table", `There is no table ${tableLabel(name)}.`, { path: ["table"] });
    if (table?.partitionOf) {
      const message = `${tableLabel(table)} is a partition, and takes the policy of ${tableLabel(table.partitionOf)}.`;
      throw new Refusal("invalid-request", message, { path: ["table"] });
    }
    const own: SQL | undefined = table
      ? or(
          and(eq(reviewPolicies.schema, table.schema), eq(reviewPolicies.table, table.name)),
          eq(reviewPolicies.tableOid, table.oid),
        )
      : isNull(reviewPolicies.tableOid);
    const earlier = await tx.orm.select().from(reviewPolicies).where(own).for("update");
    const place = { schema: table?.schema ?? "", table: table?.name ?? "", tableOid: table?.oid ?? null };
    for (const policy of earlier.filter((each) => each.schema !== place.schema || each.table !== place.table)) {
      // It was set under the table's old name. If another table has that name now, it keeps the policy.
      const heir = catalog.tables.get(tableId({ schema: policy.schema, name: policy.table }));
      const it = eq(reviewPolicies.id, policy.id);
      await (heir
        ? tx.orm.update(reviewPolicies).set({ tableOid: heir.oid }).where(it)
        : tx.orm.delete(reviewPolicies).where(it));
    }
    await tx.orm
      .insert(reviewPolicies)
      .values({ ...place, ...terms })
      .onConflictDoUpdate({ target: [reviewPolicies.schema, reviewPolicies.table], set: { ...place, ...terms } });
    const subject = table ? shownLabel(table) : "the database";
    await appendEvent(tx, {
      kind: "policy-changed",
      actor,
      summary: `${actor.name} set the review policy of ${subject}. ${describePolicy(terms)}`,
      details: { table: name, was: earlier[0] ? termsOf(earlier[0]) : null, now: terms },
    });
  });
}

export async function removePolicy({ actor, database }: Caller, id: number): Promise<void> {
  requireRole(actor, "admin");
  await transaction(database, {}, async (tx) => {
    const [policy] = await tx.orm
      .delete(reviewPolicies)
      .where(eq(reviewPolicies.id, parseId("The policy", id)))
      .returning();
    if (!policy) throw new Refusal("unknown-policy", "That policy has already been removed.");
    const table = { schema: policy.schema, name: policy.table };
    const hidden = (await loadCatalog(tx)).tables.get(tableId(table))?.access === "hidden";
    const subject = policy.tableOid === null ? "the database" : hidden ? "a hidden table" : tableLabel(table);
    await appendEvent(tx, {
      kind: "policy-changed",
      actor,
      summary: `${actor.name} removed the review policy of ${subject}.`,
      details: { table, was: termsOf(policy), now: null },
    });
  });
}
