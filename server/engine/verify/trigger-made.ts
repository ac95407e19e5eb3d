import { findColumn, partitionRoot, seemsToWrite, tableId } from "../../catalog/lookup";
import type { Catalog, ForeignKey, Table } from "../../catalog/types";
import { databaseFailure } from "../../kernel/database-failure";
import { type Sql, sql } from "../../kernel/fragment";
import { and, or } from "../../kernel/logic";
import { label, withoutInheritors } from "../../sql/planned";
import { pointsAt, references } from "../../sql/references";
import { columnOf } from "../../sql/scope";
import { writesTo } from "./check-writes";
import { attempt, NO_WRITES, sumWrites, unsettledWrites, type Writes } from "./counters";
import { isOwn } from "./own-writes";
import type { ApplyState } from "./state";
import { followVersions, type Wanted } from "./wanted";

/** Deleted rows on their way back, in tables whose triggers may make rows of their own. */
export interface Comeback {
  all: Wanted[];
  /** The id of the savepoint in which it began. */
  since: Sql;
  /** The writes that are accounted for: the rows that came back, and those that were made and removed again. */
  own: Writes;
  /** Tables in which the run's triggers deleted rows that the journal lacks. What a trigger makes there is all there is. */
  spared: Table[];
}

/** The keys by which rows of a table would have gone, or lost their reference, with the rows that are back. */
function keysFrom({ all }: Comeback, table: Table): [ForeignKey, Wanted][] {
  return all.flatMap((parent) =>
    parent.table.referencedBy
      .filter((key) => tableId(key.child) === tableId(table) && key.acts && !key.ofPartition)
      .filter((key) => key.parentColumns.every((name) => parent.columns.some((column) => column.name === name)))
      .map((key): [ForeignKey, Wanted] => [key, parent]),
  );
}

/** Whether some trigger's source gives this table's rows another parent. */
function mayBeRepointed({ tables }: Catalog, table: Table): boolean {
  const linking = table.foreignKeys.flatMap(({ columns }) => columns);
  return [...tables.values()]
    .flatMap(({ triggers }) => triggers)
    .some((trigger) => seemsToWrite(trigger, table) && trigger.updates.some((column) => linking.includes(column)));
}

/**
 * How many rows triggers may have made in a table. One may also have pointed an old row at a restored one, and that row
 * must stay. So where triggers updated rows too, none may be seen to do that, and the number has to be exact.
 */
async function madeByTriggers(
  state: ApplyState,
  comeback: Comeback,
  table: Table,
): Promise<{ least: number; most: number }> {
  const { tx, catalog, counters } = state;
  if (!counters) {
    const unread = comeback.all.some((wanted) => wanted.table.triggers.some(({ opaque }) => opaque));
    return { least: 1, most: unread || mayBeRepointed(catalog, table) ? 0 : Number.POSITIVE_INFINITY };
  }
  const written = sumWrites(await unsettledWrites(tx, counters), comeback.own, -1);
  const { inserted, updated, deleted } = written.get(partitionRoot(catalog, table).oid) ?? NO_WRITES;
  const made = inserted - deleted;
  if (updated <= 0 || made <= 0) return { least: 1, most: made };
  return { least: made, most: mayBeRepointed(catalog, table) ? 0 : made };
}

/** Narrows a condition on the row `now` to rows that triggers made. Null where there is none, or they cannot be told apart. */
async function madeAmong(state: ApplyState, comeback: Comeback, table: Table, among: Sql): Promise<Sql | null> {
  const { tx } = state;
  const journalled = comeback.all.find((wanted) => wanted.table === table);
  if (!table.privileges.select || !table.privileges.delete || (!journalled && comeback.spared.includes(table)))
    return null;
  const { least, most } = await madeByTriggers(state, comeback, table);
  if (most <= 0) return null;
  if (journalled?.byPlace) await followVersions(tx, journalled.rows);
  const known = journalled ? [sql`NOT EXISTS (SELECT FROM ${journalled.rows} AS was WHERE ${journalled.same})`] : [];
  const where = and([among, isOwn(sql`now.xmin`, comeback.since), ...known]);
  const [[count] = []] = await tx.rows(sql`SELECT count(*) FROM ${withoutInheritors(table)} AS now WHERE ${where}`);
  return Number(count) < least || Number(count) > most ? null : where;
}

/** Deletes made rows of the last table on the `path`, after those that triggers made under them in turn. */
async function removeWithOffspring(state: ApplyState, comeback: Comeback, path: Table[], where: Sql): Promise<Writes> {
  const { tx, catalog } = state;
  const table = path.at(-1) as Table;
  const made = sql`FROM ${withoutInheritors(table)} AS now WHERE ${where}`;
  let removed: Writes = new Map();
  for (const key of state.counters ? table.referencedBy : []) {
    const child = catalog.tables.get(tableId(key.child));
    if (!child || path.includes(child) || !key.acts || key.ofPartition) continue;
    const parents = sql`SELECT FROM (SELECT ${key.parentColumns.map((name) => columnOf("now", name))} ${made}) AS made`;
    const points = references(
      key,
      key.parentColumns.map((name) => columnOf("made", name)),
      key.columns.map((name) => columnOf("now", name)),
    );
    const known = { ...comeback, own: sumWrites(comeback.own, removed) };
    const under = await madeAmong(state, known, child, sql`EXISTS (${parents} WHERE ${points})`);
    if (under) removed = sumWrites(removed, await removeWithOffspring(state, known, [...path, child], under));
  }
  const deleted = await tx.execute(sql`DELETE ${made}`);
  return sumWrites(removed, writesTo(catalog, table, { inserted: deleted, deleted }));
}

/** Removes the rows of a table that triggers made under restored parents, and that the journal does not know. */
export async function removeTriggerMade(state: ApplyState, comeback: Comeback, table: Table): Promise<void> {
  const keys = keysFrom(comeback, table);
  if (keys.length === 0) return;
  const under = keys.map(([key, parent]) =>
    pointsAt(
      key,
      key.columns.map((name) => columnOf("now", name)),
      {
        relation: parent.rows,
        columns: key.parentColumns.map((name) => label("new", findColumn(parent.table, name))),
      },
    ),
  );
  const where = await madeAmong(state, comeback, table, or(under));
  if (!where) return;
  // A row that will not go stays, and is named among the triggers' writes.
  const removed = await attempt(state, () => removeWithOffspring(state, comeback, [table], where)).catch(
    (error: unknown): Writes | Promise<never> =>
      /^(P0|23|42501)/.test(databaseFailure(error)?.code ?? "") ? new Map() : Promise.reject(error),
  );
  comeback.own = sumWrites(comeback.own, removed);
}
