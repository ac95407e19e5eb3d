import { eq, isNull } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import { nameFromId } from "../catalog/follow-names";
import { currentCatalog } from "../catalog/load";
import { nameOf, shownLabel, tableId, tableLabel } from "../catalog/lookup";
import { reachOf } from "../catalog/rule-reach";
import type { Catalog, Table } from "../catalog/types";
import { reviewPolicies } from "../db/schema/review";
import type { TablePolicy } from "../db/types/rules";
import { parseId, parseInput } from "../inputs/parse-input";
import type { PolicyInput } from "../inputs/policy";
import { policyInput } from "../inputs/policy";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import { tableName } from "../plan/parse/request";
import type { TableName } from "../plan/types";
import { describePolicy, NO_REVIEW, type PolicyTerms } from "./judge";
import { editingPolicies, replacePolicies, termsOf } from "./store-policies";

export interface PolicySettings {
  database: PolicyTerms;
  /** One entry for each table that a policy holds for. `gone`: it was dropped, and one of that name would take it up. */
  tables: { id: number; table: TableName; gone: boolean; terms: PolicyTerms; words: string }[];
  /** Tables that could have one of their own. */
  choices: TableName[];
}

export async function readPolicies({ actor, database }: Caller): Promise<PolicySettings> {
  requireRole(actor, "admin");
  const catalog = await currentCatalog(database);
  const [general] = await database.orm.select().from(reviewPolicies).where(isNull(reviewPolicies.tableOid));
  const tables = catalog.policies.flatMap((policy) => {
    const { owner, holders } = reachOf(catalog, policy);
    const entry = { id: policy.id, terms: termsOf(policy), words: describePolicy(policy) };
    if (holders.some(({ sure }) => !sure)) return [];
    if (holders.length === 0) return { ...entry, table: nameFromId(owner.name), gone: true };
    return holders.map(({ table }) => ({ ...entry, table: nameOf(table), gone: false }));
  });
  tables.sort((a, b) => tableId(a.table).localeCompare(tableId(b.table)));
  const taken = new Set(tables.map(({ table }) => tableId(table)));
  const choices = [...catalog.tables.values()]
    .filter(
      (table) =>
        (table.kind === "table" || table.kind === "partitioned") && !table.partitionOf && !taken.has(tableId(table)),
    )
    .map(nameOf);
  return { database: general ? termsOf(general) : NO_REVIEW, tables, choices };
}

/** A policy that has lost its table, and holds for all the `candidates` meanwhile. */
export interface LostPolicy {
  id: number;
  table: TableName;
  words: string;
  candidates: TableName[];
}

export async function listLostPolicies({ actor, database }: Caller): Promise<LostPolicy[]> {
  requireRole(actor, "admin");
  const catalog = await currentCatalog(database);
  return catalog.policies.flatMap((policy) => {
    const { owner, holders } = reachOf(catalog, policy);
    if (holders.every(({ sure }) => sure)) return [];
    const candidates = holders.map(({ table }) => nameOf(table));
    return { id: policy.id, table: nameFromId(owner.name), words: describePolicy(policy), candidates };
  });
}

function policyTable(catalog: Catalog, name: TableName): Table {
  const table = catalog.tables.get(tableId(name));
  if (!table) throw new Refusal("unknown-table", `There is no table ${tableLabel(name)}.`, { path: ["table"] });
  if (!table.partitionOf) return table;
  const message = `${tableLabel(table)} is a partition, and takes the policy of ${tableLabel(table.partitionOf)}.`;
  throw new Refusal("invalid-request", message, { path: ["table"] });
}

function findPolicy(catalog: Catalog, id: number): TablePolicy {
  const policy = catalog.policies.find((each) => each.id === parseId("The policy", id));
  if (!policy) throw new Refusal("unknown-policy", "That policy has already been removed.");
  return policy;
}

export async function setPolicy({ actor, database }: Caller, input: PolicyInput): Promise<void> {
  requireRole(actor, "admin");
  const { table: name, terms } = parseInput(policyInput, input);
  await editingPolicies(database, async (tx, catalog) => {
    const table = name && policyTable(catalog, name);
    const [was] = table
      ? await replacePolicies(tx, catalog, table, terms)
      : await tx.orm.select().from(reviewPolicies).where(isNull(reviewPolicies.tableOid));
    if (!table) {
      await tx.orm
        .insert(reviewPolicies)
        .values(terms)
        .onConflictDoUpdate({ target: [reviewPolicies.schema, reviewPolicies.table], set: terms });
    }
    const subject = table ? shownLabel(table) : "the database";
    await appendEvent(tx, {
      kind: "policy-changed",
      actor,
      summary: `${actor.name} set the review policy of ${subject}. ${describePolicy(terms)}`,
      details: { table: name, was: was ? termsOf(was) : null, now: terms },
    });
  });
}

/** With `from`, only that table loses it, and any other that it holds for keeps it. */
export async function removePolicy({ actor, database }: Caller, id: number, from?: TableName): Promise<void> {
  requireRole(actor, "admin");
  await editingPolicies(database, async (tx, catalog) => {
    const policy = findPolicy(catalog, id);
    const name = from ? parseInput(tableName, from) : nameFromId(reachOf(catalog, policy).owner.name);
    const table = catalog.tables.get(tableId(name));
    const { holders } = reachOf(catalog, policy);
    if (from && table && holders.some((held) => held.table === table)) await replacePolicies(tx, catalog, table, null);
    else await tx.orm.delete(reviewPolicies).where(eq(reviewPolicies.id, policy.id));
    await appendEvent(tx, {
      kind: "policy-changed",
      actor,
      summary: `${actor.name} removed the review policy of ${table ? shownLabel(table) : tableLabel(name)}.`,
      details: { table: name, was: termsOf(policy), now: null },
    });
  });
}

/** Says which table a lost policy belongs to. */
export async function reassignPolicy({ actor, database }: Caller, id: number, to: TableName): Promise<void> {
  requireRole(actor, "admin");
  await editingPolicies(database, async (tx, catalog) => {
    const policy = findPolicy(catalog, id);
    const table = policyTable(catalog, parseInput(tableName, to));
    const was = nameFromId(reachOf(catalog, policy).owner.name);
    const change = { name: tableId({ schema: policy.schema, name: policy.table }), now: tableId(table), columns: [] };
    await tx.orm
      .update(reviewPolicies)
      .set({ namedAt: { epoch: catalog.epoch, changes: [change] } })
      .where(eq(reviewPolicies.id, policy.id));
    await appendEvent(tx, {
      kind: "policy-changed",
      actor,
      summary: `${actor.name} gave a review policy that had lost its table to ${shownLabel(table)}.`,
      details: { table: nameOf(table), from: was, now: termsOf(policy) },
    });
  });
}
