import { firing } from "../catalog/lookup";
import { indented, join, name, type Sql, sql } from "../kernel/fragment";
import type { AffectedTable, Cascade, Edge } from "./cascade";
import { withoutInheritors } from "./planned";
import { type ParentRows, pointsAt } from "./references";
import { columnOf } from "./scope";
import { inTurns } from "./table-order";

/** The tables that lose rows, children before their parents. Those with triggers go early, since these may write to siblings. */
export function childrenFirst({ affectedTables, edges }: Cascade): AffectedTable[][] {
  const doomed = affectedTables.filter((affected) => affected.operation === "delete");
  const childrenOf = (parent: AffectedTable): AffectedTable[] =>
    doomed.filter(({ table }) =>
      edges.some((edge) => edge.parent === parent && edge.child === table && !edge.effect.startsWith("set")),
    );
  return inTurns(doomed, childrenOf, ({ table }) => firing(table, "delete").length > 0);
}

/** Deletes the rows that would block the delete of these parents. */
export function deleteDependents({ key, child }: Edge, parents: ParentRows): Sql {
  const values = key.columns.map((column) => columnOf("dependent", column));
  return sql`DELETE FROM ${withoutInheritors(child)} AS dependent\nWHERE ${pointsAt(key, values, parents)}`;
}

/** One statement, so that foreign keys are checked only once all of it is done, in whatever circles they run. */
function asOneStatement(writes: Sql[]): Sql[] {
  if (writes.length < 2) return writes;
  const others = writes.slice(0, -1).map((write, at) => sql`${name(`written_${at + 1}`)} AS (\n${indented(write)}\n)`);
  return [sql`WITH ${join(others, ",\n")}\n${writes.at(-1) as Sql}`];
}

/** The statements of one turn of `childrenFirst`. */
export function turnStatements({ edges }: Cascade, turn: AffectedTable[], writes: Sql[]): Sql[] {
  const circular = edges.some((edge) => turn.includes(edge.parent) && turn.some(({ table }) => table === edge.child));
  return circular ? asOneStatement(writes) : writes;
}
