import { whyRulesForbid } from "../../catalog/changeable";
import { findColumn, keyColumns, shownLabel, tableLabel } from "../../catalog/lookup";
import type { Transaction } from "../../db/transaction";
import { NOTHING, name, type Sql, sql } from "../../kernel/fragment";
import { and, or, TRUE } from "../../kernel/logic";
import { Refusal } from "../../kernel/refusal";
import type { AffectedTable, Cascade, Edge } from "../../sql/cascade";
import { tuple } from "../../sql/comparable";
import { digestOf, fingerprints, journalText, rowHash } from "../../sql/digest";
import { chosen, label, permitted, plannedRows, readable, wouldDiffer } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import { withoutInheritors } from "../../sql/shown";

/**
 * The rows that a statement will reach through foreign keys, copied beforehand into one temporary table for each
 * table and operation. A row is known by `part` and `place` (its tableoid and ctid), which stay the same because it is locked,
 * or in a preview because there is one snapshot. `edge` says what led to it, and is -1 where a change chose it.
 */
export interface CascadeCopies extends Cascade {
  /** Rows that each edge led to first. */
  reached: Map<Edge, number>;
  sizes: Map<AffectedTable, number>;
}

export const CHOSEN: Sql = sql`edge = -1`;

export function copyOf({ affectedTables }: Cascade, affected: AffectedTable): Sql {
  return name(`setwise_reach_${affectedTables.indexOf(affected)}`);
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

function rootRows({ root, table }: AffectedTable, real: boolean): Sql | undefined {
  if (!root) return undefined;
  const only = and([chosen(root), permitted(root)]);
  const more = bookkeeping(name(root.alias), 0, -1);
  return plannedRows(root, { olds: readable(table), news: real ? "real" : "preview", more, only, lock: real });
}

function childRows({ table }: AffectedTable, round: number, edge: number): { columns: Sql[]; rows: Sql } {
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
    rows: sql`SELECT ${list} FROM ${withoutInheritors(table)} AS child`,
  };
}

const canRead = ({ table }: AffectedTable): boolean =>
  table.privileges.select && readable(table).length === table.columns.length;

/** Under row-level security a lock would also hide the rows that the role may not update. */
export function canLock({ table }: AffectedTable): boolean {
  return table.privileges.update && !table.rowSecurity;
}

const copyable = (cascade: Cascade): AffectedTable[] =>
  cascade.affectedTables.filter((affected) => affected.root || canRead(affected));

/** Apart from `copyReachedRows`, since a transaction that is read-only may fill a temporary table but not make one. */
export async function makeCopies(tx: Transaction, cascade: Cascade, real: boolean): Promise<void> {
  for (const affected of copyable(cascade)) {
    const shape = rootRows(affected, real) ?? childRows(affected, 0, 0).rows;
    await tx.execute(sql`CREATE TEMPORARY TABLE ${copyOf(cascade, affected)} ON COMMIT DROP AS ${shape} WITH NO DATA`);
  }
}

export async function dropCopies(tx: Transaction, cascade: Cascade): Promise<void> {
  await tx.execute(sql`DROP TABLE ${copyable(cascade).map((affected) => sql`pg_temp.${copyOf(cascade, affected)}`)}`);
}

/** Whether a child with these key values points at a parent that the statement deletes, or gives another key. */
export function pointsAtReached(cascade: Cascade, { key, parent }: Edge, values: Sql[], among: Sql = TRUE): Sql {
  const referenced = key.parentColumns.map((column) => findColumn(parent.table, column));
  const assigned = (parent.root?.assignments ?? []).filter((assignment) => referenced.includes(assignment.column));
  const onlyAssigned =
    assigned.length > 0 &&
    assigned.every((assignment) => !assignment.inPreview) &&
    !referenced.some((column) => column.generated) &&
    !cascade.edges.some(
      (edge) => edge.to === parent && edge.written.some((column) => key.parentColumns.includes(column)),
    );
  const differences = assigned.map(({ column }) => wouldDiffer(label("old", column), label("new", column), { column }));
  const where = and([among, onlyAssigned ? and([CHOSEN, or(differences)]) : TRUE]);
  return sql`${tuple(values)} IN (SELECT ${referenced.map((column) => label("old", column))} FROM ${copyOf(cascade, parent)} WHERE ${where})`;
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

/** Below this, the planner's guesses about a temporary table do no harm. */
const WORTH_ANALYZING = 2000;

/** With `real`, each table's rows are locked before their children are read, so that no child can slip in unseen. */
export async function copyReachedRows(tx: Transaction, cascade: Cascade, real: boolean): Promise<CascadeCopies> {
  const result: CascadeCopies = { ...cascade, reached: new Map(), sizes: new Map() };
  const latest = new Map<AffectedTable, number>();
  const followed = new Map<Edge, number>();
  const add = async (affected: AffectedTable, round: number, insert: Sql): Promise<number> => {
    const count = await tx.execute(sql`INSERT INTO ${copyOf(cascade, affected)} ${insert}`);
    if (count === 0) return 0;
    result.sizes.set(affected, (result.sizes.get(affected) ?? 0) + count);
    latest.set(affected, round);
    const referenced = cascade.edges.flatMap((edge) => (edge.parent === affected ? edge.key.parentColumns : []));
    const columns = [...new Set(referenced)].map((column) => label("old", findColumn(affected.table, column)));
    if (count > WORTH_ANALYZING)
      await tx.execute(sql`ANALYZE ${copyOf(cascade, affected)} (${[sql`edge`, ...columns]})`);
    return count;
  };
  for (const affected of cascade.affectedTables) {
    const rows = rootRows(affected, real);
    if (rows) await add(affected, 0, rows);
  }
  const due = (edge: Edge): edge is Edge & { to: AffectedTable } =>
    edge.to !== undefined && (latest.get(edge.parent) ?? -1) > (followed.get(edge) ?? -1);
  for (let round = 1, edge = cascade.edges.find(due); edge; round++, edge = cascade.edges.find(due)) {
    const { to, key, parent } = edge;
    if (!to.root && !canRead(to)) {
      const message = `A foreign key would carry this change to ${shownLabel(to.table)}, which the database role may not read in full, so it could not be journalled. Ask its owner to grant SELECT.`;
      throw new Refusal("missing-privilege", message);
    }
    const { columns, rows } = childRows(to, round, cascade.edges.indexOf(edge));
    const where = and([
      pointsAtReached(
        cascade,
        edge,
        key.columns.map((column) => columnOf("child", column)),
        sql`round > ${followed.get(edge) ?? -1}`,
      ),
      result.sizes.has(to) ? sql`NOT ${isCopied(copyOf(cascade, to), sql`child`)}` : TRUE,
    ]);
    followed.set(edge, latest.get(parent) ?? 0);
    const count = await add(
      to,
      round,
      sql`(${columns}) ${rows} WHERE ${where}${real && canLock(to) ? sql` FOR UPDATE OF child` : NOTHING}`,
    );
    if (count > 0) requireAllowed(edge);
    result.reached.set(edge, (result.reached.get(edge) ?? 0) + count);
  }
  for (const [affected, size] of result.sizes) {
    const doomed = cascade.affectedTables.find(
      (other) => other.table === affected.table && other.operation === "delete",
    );
    if (affected.operation === "delete" || !doomed || !result.sizes.has(doomed)) continue;
    const both = sql`(part, place) IN (SELECT part, place FROM ${copyOf(cascade, doomed)})`;
    result.sizes.set(affected, size - (await tx.execute(sql`DELETE FROM ${copyOf(cascade, affected)} WHERE ${both}`)));
  }
  return result;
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
