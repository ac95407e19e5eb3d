import { whyRulesForbid } from "../../catalog/changeable";
import { findColumn, keyColumns, shownLabel, tableLabel } from "../../catalog/lookup";
import { savepoint, type Transaction } from "../../db/transaction";
import { NOTHING, name, type Sql, sql } from "../../kernel/fragment";
import { and, or, TRUE } from "../../kernel/logic";
import { Refusal } from "../../kernel/refusal";
import { type AffectedTable, type Cascade, type Edge, triggerMovesKey } from "../../sql/cascade";
import type { Change } from "../../sql/change";
import { digestOf, fingerprints, journalText, rowHash } from "../../sql/digest";
import { chosen, label, permitted, plannedRows, readable, withoutInheritors, wouldDiffer } from "../../sql/planned";
import { inReferencedPartition, type ParentRows, pointsAt } from "../../sql/references";
import { columnOf } from "../../sql/scope";
import { analyzeScratch, readOnly, scratchTable } from "../scratch";

/**
 * The rows that a statement will reach through foreign keys, copied beforehand into a temporary table for each table
 * and operation that has any. A row is known by `part` and `place` (its tableoid and ctid), which stay the same because
 * it is locked, or in a preview because there is one snapshot. `edge` says what led to it, and is -1 where a change
 * chose it.
 */
export interface CascadeCopies extends Cascade {
  names: Map<AffectedTable, Sql>;
  /** Rows that each edge led to first. */
  reached: Map<Edge, number>;
  sizes: Map<AffectedTable, number>;
  /** Rows that the changes chose. */
  chosen: number;
  /** Those with rows that the role may read but not lock. */
  unlocked: Set<AffectedTable>;
}

export const CHOSEN: Sql = sql`edge = -1`;

export function copyOf({ names }: CascadeCopies, affected: AffectedTable): Sql {
  const copy = names.get(affected);
  if (!copy) throw new Error(`No rows of ${tableLabel(affected.table)} were copied.`);
  return copy;
}

export function isCopied(copy: Sql, alias: Sql): Sql {
  return sql`EXISTS (SELECT FROM ${copy} AS copied WHERE copied.part = ${alias}.tableoid AND copied.place = ${alias}.ctid)`;
}

const bookkeeping = (alias: Sql, round: number, edge: number): Sql[] => [
  sql`${alias}.tableoid AS part`,
  sql`${alias}.ctid AS place`,
  sql`${round} AS round`,
  sql`${edge} AS edge`,
];

/** Rows to copy, with or without a lock. `columns` names them, where they do not fill the whole of the copy. */
interface Rows {
  select(lock: boolean): Sql;
  columns?: Sql[];
}

function rootRows(root: Change, real: boolean, referenced: boolean): Rows {
  const only = and([chosen(root), permitted(root)]);
  const planning = { olds: readable(root.table), more: bookkeeping(name(root.alias), 0, -1), only };
  return {
    select: (lock) =>
      plannedRows(root, { ...planning, news: real ? "real" : "preview", lock: lock && (referenced ? "keys" : true) }),
  };
}

function childRows({ table }: AffectedTable, round: number, edge: number, where: Sql): Rows {
  const copied = [
    ...keyColumns(table).map((column) => [label("key", column), column.name] as const),
    ...readable(table).map((column) => [label("old", column), column.name] as const),
  ];
  const list = [
    ...bookkeeping(sql`child`, round, edge),
    ...copied.map(([as, column]) => sql`${columnOf("child", column)} AS ${as}`),
  ];
  return {
    columns: [sql`part, place, round, edge`, ...copied.map(([as]) => as)],
    select: (lock) =>
      sql`SELECT ${list} FROM ${withoutInheritors(table)} AS child WHERE ${where}${lock ? sql` FOR UPDATE OF child` : NOTHING}`,
  };
}

const canRead = ({ table }: AffectedTable): boolean =>
  table.privileges.select && readable(table).length === table.columns.length;

/** The copied parents of an edge that the statement deletes, or gives another key. */
export function reachedParents(copies: CascadeCopies, { key, parent }: Edge, among: Sql = TRUE): ParentRows {
  const referenced = key.parentColumns.map((column) => findColumn(parent.table, column));
  const assigned = (parent.root?.assignments ?? []).filter((assignment) => referenced.includes(assignment.column));
  const onlyAssigned =
    assigned.length > 0 &&
    assigned.every((assignment) => !assignment.inPreview) &&
    !referenced.some((column) => column.generated) &&
    !triggerMovesKey(key, parent) &&
    !copies.edges.some(
      (edge) => edge.to === parent && edge.written.some((column) => key.parentColumns.includes(column)),
    );
  const differences = assigned.map(({ column }) => wouldDiffer(label("old", column), label("new", column), { column }));
  return {
    relation: copyOf(copies, parent),
    columns: referenced.map((column) => label("old", column)),
    where: and([
      among,
      inReferencedPartition(key, parent.table, sql`part`),
      onlyAssigned ? and([CHOSEN, or(differences)]) : TRUE,
    ]),
  };
}

/** Whether the row `child` of an edge's table points at such a parent. */
export function pointsAtReached(copies: CascadeCopies, edge: Edge, among?: Sql): Sql {
  const values = edge.key.columns.map((column) => columnOf("child", column));
  return pointsAt(edge.key, values, reachedParents(copies, edge, among));
}

function requireAllowed({ written, to }: Edge & { to: AffectedTable }): void {
  const { table, operation } = to;
  const locked =
    operation === "update" && table.columns.find((column) => column.locked && written.includes(column.name));
  const obstacle =
    whyRulesForbid(table, operation) ??
    (locked ? `An admin has locked ${tableLabel(table)}.${locked.name}.` : null) ??
    (operation === "update" && table.key.length === 0
      ? `${tableLabel(table)} has no key, so a change to its rows could not be journalled.`
      : null);
  if (obstacle) throw new Refusal("cascade-refused", `A foreign key would carry this change further. ${obstacle}`);
}

/** Under row-level security a lock hides the rows that the role may not update, so those are locked first and read after. */
async function copyRows(
  tx: Transaction,
  copies: CascadeCopies,
  affected: AffectedTable,
  rows: Rows,
  real: boolean,
): Promise<number> {
  const { table, operation, root } = affected;
  const copy = copies.names.get(affected) ?? (await scratchTable(tx, `${table.oid} ${operation}`, rows.select(false)));
  copies.names.set(affected, copy);
  const insert = (lock: boolean): Promise<number> =>
    tx.execute(sql`INSERT INTO ${copy} ${rows.columns ? sql`(${rows.columns}) ` : NOTHING}${rows.select(lock)}`);
  if (!real) return readOnly(tx, () => insert(false));
  const updatesItself = root?.action === "update" && !rows.columns;
  if (table.privileges.update && (!table.rowSecurity || updatesItself)) return insert(true);
  const [[locked] = []] = table.privileges.update
    ? await tx.rows(sql`SELECT count(*) FROM (${rows.select(true)}) AS locked`)
    : [];
  const count = await insert(false);
  if (count > Number(locked ?? 0)) copies.unlocked.add(affected);
  return count;
}

type Followed = Edge & { to: AffectedTable };

/** The edges that lead to some row. Rolling back gives up the locks that it took to look. */
async function leadingToRows(tx: Transaction, edges: Followed[], where: (edge: Edge) => Sql): Promise<Followed[]> {
  const unread = edges.find(({ to }) => !to.root && !canRead(to));
  if (unread) {
    const message = `A foreign key would carry this change to ${shownLabel(unread.child)}, which the database role may not read in full, so it could not be journalled. Ask its owner to grant SELECT.`;
    throw new Refusal("missing-privilege", message);
  }
  const tests = edges.map(
    (edge) => sql`EXISTS (SELECT FROM ${withoutInheritors(edge.child)} AS child WHERE ${where(edge)})`,
  );
  const [[found] = []] = await savepoint(tx, () => tx.rows(sql`SELECT to_json(ARRAY[${tests}])`), true);
  const leads: boolean[] = JSON.parse(String(found));
  return edges.filter((_, at) => leads[at]);
}

/** With `real`, each table's rows are locked before their children are read, so that no child can slip in unseen. */
export async function copyReachedRows(tx: Transaction, cascade: Cascade, real: boolean): Promise<CascadeCopies> {
  const copies: CascadeCopies = {
    ...cascade,
    names: new Map(),
    reached: new Map(),
    sizes: new Map(),
    chosen: 0,
    unlocked: new Set(),
  };
  const edgesFrom = (parent: AffectedTable): Edge[] => cascade.edges.filter((edge) => edge.parent === parent);
  /** For each table with rows whose children are still to be read: the first round that added such rows. */
  const due = new Map<AffectedTable, number>();
  const add = async (affected: AffectedTable, round: number, rows: Rows): Promise<number> => {
    const count = await copyRows(tx, copies, affected, rows, real);
    if (count === 0) return 0;
    copies.sizes.set(affected, (copies.sizes.get(affected) ?? 0) + count);
    due.set(affected, due.get(affected) ?? round);
    const referenced = new Set(edgesFrom(affected).flatMap((edge) => edge.key.parentColumns));
    const columns = [...referenced].map((column) => label("old", findColumn(affected.table, column)));
    await analyzeScratch(tx, copyOf(copies, affected), count, [sql`edge`, ...columns]);
    return count;
  };
  for (const affected of cascade.affectedTables)
    if (affected.root)
      copies.chosen += await add(affected, 0, rootRows(affected.root, real, edgesFrom(affected).length > 0));

  const next = (): AffectedTable | undefined => cascade.affectedTables.find((affected) => due.has(affected));
  for (let round = 1, parent = next(); parent; round++, parent = next()) {
    const among = sql`round >= ${due.get(parent) ?? 0}`;
    due.delete(parent);
    const edges = edgesFrom(parent).filter((edge): edge is Followed => edge.to !== undefined);
    if (edges.length === 0) continue;
    for (const edge of await leadingToRows(tx, edges, (each) => pointsAtReached(copies, each, among))) {
      const { to } = edge;
      const where = and([
        pointsAtReached(copies, edge, among),
        copies.sizes.has(to) ? sql`NOT ${isCopied(copyOf(copies, to), sql`child`)}` : TRUE,
      ]);
      const count = await add(to, round, childRows(to, round, cascade.edges.indexOf(edge), where));
      if (count > 0) requireAllowed(edge);
      copies.reached.set(edge, (copies.reached.get(edge) ?? 0) + count);
    }
  }
  for (const [affected, size] of copies.sizes) {
    const doomed = cascade.affectedTables.find(
      (other) => other.table === affected.table && other.operation === "delete",
    );
    if (affected.operation === "delete" || !doomed || !copies.sizes.has(doomed)) continue;
    const both = sql`(part, place) IN (SELECT part, place FROM ${copyOf(copies, doomed)})`;
    copies.sizes.set(affected, size - (await tx.execute(sql`DELETE FROM ${copyOf(copies, affected)} WHERE ${both}`)));
  }
  return copies;
}

/** The tables in which the foreign keys lead to some row. */
export function cascaded(copies: CascadeCopies): AffectedTable[] {
  return copies.affectedTables.filter(
    (affected) =>
      copies.sizes.get(affected) && copies.edges.some((edge) => edge.to === affected && copies.reached.get(edge)),
  );
}

/** The cascade's part of the fingerprint. */
export async function cascadeDigests(tx: Transaction, copies: CascadeCopies): Promise<string[]> {
  const root = copies.affectedTables.find((affected) => affected.root)?.root ?? {};
  const digests = cascaded(copies).map((affected) => {
    const { table, operation, columns } = affected;
    const counted = table.columns.filter(
      (column) =>
        fingerprints(root, column) &&
        (operation === "delete" || table.key.includes(column.name) || columns.has(column.name)),
    );
    const hash = rowHash(counted.map((column) => journalText(label("old", column), column.type, tx.timeZone)));
    return digestOf(hash, sql`${copyOf(copies, affected)} WHERE NOT ${CHOSEN}`);
  });
  return digests.length === 0 ? [] : ((await tx.rows(sql`SELECT ${digests}`))[0] ?? []).map(String);
}
