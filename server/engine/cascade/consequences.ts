import { findColumn, firing, HIDDEN_TABLE, keyColumns, nameOf, shownLabel, tableLabel } from "../../catalog/lookup";
import type { Catalog } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import type { Consequence } from "../../db/types/review";
import type { Cause, Notice } from "../../db/types/run";
import { buildDiff, type Page, pageClause, toRawColumn } from "../../diffs/build-diff";
import type { Diff } from "../../diffs/types";
import { counted } from "../../kernel/counted";
import { cast, type Sql, sql } from "../../kernel/fragment";
import { and, or, TRUE } from "../../kernel/logic";
import type { AffectedTable, Edge } from "../../sql/cascade";
import { label, readable, withoutInheritors } from "../../sql/planned";
import { pointsAt } from "../../sql/references";
import { type CascadeCopies, CHOSEN, copyOf, isCopied, pointsAtReached, reachedParents } from "./copy-rows";

/** Which of an affected table's rows changed for which cause. */
export function causesOf(copies: CascadeCopies, affected: AffectedTable): { cause: Cause; where: Sql }[] {
  const edges = copies.edges.filter((edge) => edge.to === affected && copies.reached.get(edge));
  const through = (cause: Cause): { cause: Cause; where: Sql }[] => {
    const own = edges.filter((edge) => (edge.effect === "delete-first") === (cause === "dependent"));
    return own.length > 0
      ? [{ cause, where: sql`edge IN (${own.map((edge) => sql`${copies.edges.indexOf(edge)}`)})` }]
      : [];
  };
  return [
    ...(affected.root ? [{ cause: "step" as const, where: CHOSEN }] : []),
    ...through("dependent"),
    ...through("cascade"),
  ];
}

export function copyPointsAtReached(copies: CascadeCopies, edge: Edge, copy: Sql): Sql {
  const values = edge.key.columns.map((column) => sql`${copy}.${label("old", findColumn(edge.child, column))}`);
  return pointsAt(edge.key, values, reachedParents(copies, edge));
}

async function rowsOf(tx: Transaction, copies: CascadeCopies, edge: Edge): Promise<number> {
  const { to, child, parent } = edge;
  if (!copies.sizes.get(parent) || (to && !copies.sizes.get(to))) return 0;
  if (to?.operation === "delete") return copies.reached.get(edge) ?? 0;
  if (to) {
    const rows = sql`${copyOf(copies, to)} AS child WHERE ${copyPointsAtReached(copies, edge, sql`child`)}`;
    return Number((await tx.rows(sql`SELECT count(*) FROM ${rows}`))[0]?.[0]);
  }
  if (!child.privileges.select || readable(child).length < child.columns.length) return 0;
  const doomed = copies.affectedTables.find(
    (affected) => affected.table === child && affected.operation === "delete" && copies.sizes.get(affected),
  );
  const where = and([
    pointsAtReached(copies, edge),
    doomed ? sql`NOT ${isCopied(copyOf(copies, doomed), sql`child`)}` : TRUE,
  ]);
  return Number((await tx.rows(sql`SELECT count(*) FROM ${withoutInheritors(child)} AS child WHERE ${where}`))[0]?.[0]);
}

function blockerNotice({ child, parent, key }: Edge, rows: number): Notice {
  const these = `${counted(rows, "row")} of ${shownLabel(child)}`;
  const points = `${these} still ${rows === 1 ? "points" : "point"} at rows of ${tableLabel(parent.table)}`;
  if (parent.operation === "update")
    return { level: "warning", code: "blocked", message: `${points} whose key would change.` };
  // A trigger, or a later step, may yet clear the way.
  const certain = !key.deferrable && firing(parent.table, "delete").length === 0;
  const message = `${points} that would be deleted. Delete those dependents first, or narrow the filter.`;
  return { level: certain ? "blocker" : "warning", code: "blocked", message };
}

/** What the foreign keys make of a change, as a tree with exact counts, and what stands in its way. */
export async function consequencesOf(
  tx: Transaction,
  copies: CascadeCopies,
): Promise<{ tree: Consequence[]; notices: Notice[] }> {
  const counts = new Map<Edge, number>();
  for (const edge of copies.edges) counts.set(edge, await rowsOf(tx, copies, edge));
  const edges = copies.edges.filter((edge) => counts.get(edge));
  const listed = new Set<AffectedTable>();
  const below = (affected: AffectedTable | undefined): Consequence[] => {
    if (!affected || listed.has(affected)) return [];
    listed.add(affected);
    return edges
      .filter((edge) => edge.parent === affected)
      .map((edge) => ({
        ...(edge.child.access === "hidden"
          ? { table: HIDDEN_TABLE, foreignKey: "", columns: [] }
          : { table: edge.key.child, foreignKey: edge.key.name, columns: edge.key.columns }),
        effect: edge.effect,
        rows: counts.get(edge) ?? 0,
        children: below(edge.to),
      }));
  };
  return {
    tree: copies.affectedTables.filter((affected) => affected.root).flatMap(below),
    notices: edges.filter((edge) => edge.effect === "block").map((edge) => blockerNotice(edge, counts.get(edge) ?? 0)),
  };
}

/** A page of the rows that the foreign keys will delete or update. */
export async function cascadeDiffs(
  tx: Transaction,
  catalog: Catalog,
  copies: CascadeCopies,
  affected: AffectedTable,
  page: Page,
): Promise<Diff[]> {
  const { table, operation } = affected;
  const into = copies.edges.filter((edge) => edge.to === affected && copies.reached.has(edge));
  const through = (column: string): Edge[] => into.filter((edge) => edge.written.includes(column));
  const columns = table.columns.filter((column) => operation === "delete" || through(column.name).length > 0);
  const key = keyColumns(table).map((column) => label("key", column));
  const before = columns.map((column) => cast(label("old", column), "text"));
  const after = (operation === "delete" ? [] : columns).map((column, at) => {
    const reached = or(through(column.name).map((edge) => copyPointsAtReached(copies, edge, sql`child`)));
    return sql`CASE WHEN ${reached} THEN NULL ELSE ${before[at] as Sql} END`;
  });
  const diffs: Diff[] = [];
  for (const { cause, where } of causesOf(copies, affected).filter((each) => each.cause !== "step")) {
    const rows = sql`FROM ${copyOf(copies, affected)} WHERE ${where}`;
    const texts = [...key.map((column) => cast(column, "text")), ...before, ...after];
    const shown = sql`SELECT * ${rows} ORDER BY ${key.length > 0 ? key : sql`place`} ${pageClause(page)}`;
    const diff = await buildDiff(tx, catalog, {
      table: nameOf(table),
      current: table,
      action: operation,
      cause,
      total: Number((await tx.rows(sql`SELECT count(*) ${rows}`))[0]?.[0]),
      offset: page.offset,
      key: keyColumns(table).map(toRawColumn),
      // Only the run tells what a key follows its parent to, or what its default is.
      columns: columns.map((column) => ({
        ...toRawColumn(column),
        provisional: operation === "update" && through(column.name).some((edge) => edge.effect !== "set-null"),
      })),
      rows: await tx.rows(sql`SELECT ${texts} FROM (${shown}) AS child`),
    });
    if (diff.total > 0) diffs.push(diff);
  }
  return diffs;
}
