import { findColumn, partitionRoot, tableId } from "../../catalog/lookup";
import type { ForeignKey, Table } from "../../catalog/types";
import { databaseFailure } from "../../kernel/database-failure";
import { type Sql, sql } from "../../kernel/fragment";
import { and, or } from "../../kernel/logic";
import { label, withoutInheritors } from "../../sql/planned";
import { pointsAt } from "../../sql/references";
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

/**
 * How many rows triggers may have made in a table. One may also have pointed an old row at a restored one, and that row
 * must stay. So where triggers updated rows too, the number has to be exact; with no counters, the reference required.
 */
async function madeByTriggers(
  state: ApplyState,
  comeback: Comeback,
  table: Table,
): Promise<{ least: number; most: number }> {
  if (!state.counters) {
    const required = keysFrom(comeback, table).every(([key]) =>
      key.columns.some((name) => !findColumn(table, name).nullable),
    );
    return { least: 1, most: required ? Number.POSITIVE_INFINITY : 0 };
  }
  const written = sumWrites(await unsettledWrites(state.tx, state.counters), comeback.own, -1);
  const { inserted, updated, deleted } = written.get(partitionRoot(state.catalog, table).oid) ?? NO_WRITES;
  return { least: updated > 0 ? inserted - deleted : 1, most: inserted - deleted };
}

/** Removes the rows of a table that triggers made under restored parents, and that the journal does not know. */
export async function removeTriggerMade(state: ApplyState, comeback: Comeback, table: Table): Promise<void> {
  const { tx, catalog } = state;
  const keys = keysFrom(comeback, table);
  const journalled = comeback.all.find((wanted) => wanted.table === table);
  if (
    keys.length === 0 ||
    !table.privileges.select ||
    !table.privileges.delete ||
    (!journalled && comeback.spared.includes(table))
  )
    return;
  const { least, most } = await madeByTriggers(state, comeback, table);
  if (most <= 0) return;
  if (journalled?.byPlace) await followVersions(tx, journalled.rows);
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
  const known = journalled ? [sql`NOT EXISTS (SELECT FROM ${journalled.rows} AS was WHERE ${journalled.same})`] : [];
  const made = sql`FROM ${withoutInheritors(table)} AS now WHERE ${and([or(under), isOwn(sql`now.xmin`, comeback.since), ...known])}`;
  const count = Number((await tx.rows(sql`SELECT count(*) ${made}`))[0]?.[0]);
  if (count < least || count > most) return;
  // A row that will not go stays, and is named among the triggers' writes.
  const deleted = await attempt(state, () => tx.execute(sql`DELETE ${made}`)).catch((error: unknown) =>
    /^(P0|23|42501)/.test(databaseFailure(error)?.code ?? "") ? 0 : Promise.reject(error),
  );
  comeback.own = sumWrites(comeback.own, writesTo(catalog, table, { inserted: deleted, deleted }));
}
