import { keyColumns } from "../../catalog/lookup";
import { type Sql, sql } from "../../kernel/fragment";
import { TRUE } from "../../kernel/logic";
import { label, withoutInheritors } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import type { PutBack } from "../program";
import { scratchTable } from "../scratch";
import { settle } from "./differences";
import { isOwn } from "./own-writes";
import type { ApplyState, Watched } from "./state";
import { followVersions, sameKey, samePlace, type Wanted } from "./wanted";

// A deferred trigger fires at the commit, long after the statements of an undo have compared their rows. The journal's
// values are from before the run's own deferred triggers, so the undo's have to leave them as they are.

async function stored({ tx }: ApplyState, purpose: string, select: Sql): Promise<Sql> {
  const rows = await scratchTable(tx, purpose, select);
  await tx.execute(sql`INSERT INTO ${rows} ${select}`);
  return rows;
}

/** Notes where rows are that have just been put back, since later statements may give them other keys. */
export async function watchPutBack(state: ApplyState, { table, columns, keys }: PutBack): Promise<void> {
  const select = sql`
    SELECT DISTINCT now.tableoid AS part, now.ctid AS place
    FROM (${keys}) AS was JOIN ${withoutInheritors(table)} AS now ON ${sameKey(table, "now", sql`was`)} WHERE ${isOwn(sql`now.xmin`)}`;
  state.watched.push({ table, columns, places: await stored(state, `watched ${state.watched.length}`, select) });
}

async function asTheyAre(state: ApplyState, { table, columns, places }: Watched, index: number): Promise<Wanted> {
  await followVersions(state.tx, places);
  const same = samePlace(sql`now`, sql`was`);
  const values = [
    ...keyColumns(table).map((column) => sql`${columnOf("now", column.name)} AS ${label("key", column)}`),
    ...columns.map((column) => sql`${columnOf("now", column.name)} AS ${label("new", column)}`),
  ];
  const select = sql`SELECT was.part, was.place, ${values} FROM ${places} AS was JOIN ${withoutInheritors(table)} AS now ON ${same}`;
  const rows = await stored(state, `before the commit ${index}`, select);
  return { table, action: "update", rows, only: TRUE, same, byPlace: true, columns, incidental: new Set() };
}

/** Does now what the commit would, and writes back what that alters in the watched rows. */
export async function fireDeferred(state: ApplyState): Promise<void> {
  const all: Wanted[] = [];
  for (const [index, watched] of state.watched.entries()) all.push(await asTheyAre(state, watched, index));
  await state.tx.execute(sql`SET CONSTRAINTS ALL IMMEDIATE`);
  if (all.length > 0) await settle(state, all);
}
