import type { Catalog, Table } from "../catalog/types";
import { indented, join, NOTHING, name, qualified, type Sql, sql } from "../kernel/fragment";
import { or, pairwise } from "../kernel/logic";
import { type AffectedTable, type Cascade, cascadeOf, deletesItself, type Edge, parentsFirst } from "./cascade";
import type { Change } from "./change";
import { tuple } from "./comparable";
import { plannedRows } from "./planned";
import { columnOf } from "./scope";
import { directStatement, isDirect, shownStatement } from "./statement";

/** A foreign key binds its own table and that table's partitions, but not tables that inherit from it. */
export function withoutInheritors(table: Table): Sql {
  return sql`${table.inherited ? sql`ONLY ` : NOTHING}${qualified(table)}`;
}

const names = (columns: string[]): Sql[] => columns.map(name);

/** Each table's rows in turn, where no key leads back to an earlier table. */
function inTurn(change: Change, cascade: Cascade, doomed: AffectedTable[], edges: Edge[]): Sql {
  const called = (affected: AffectedTable): Sql =>
    name(`${affected.table.name.slice(0, 12)}_gone_${doomed.indexOf(affected) + 1}`);
  const parts = doomed.map((affected) => {
    const into = edges.filter((edge) => edge.to === affected);
    const used = names([
      ...new Set(edges.filter((edge) => edge.parent === affected).flatMap((edge) => edge.key.parentColumns)),
    ]);
    const list = used.length > 0 ? used : [sql`1`];
    if (affected.root)
      return sql`${called(affected)} AS (\n${indented(sql`${directStatement(change)}\nRETURNING ${list}`)}\n)`;
    const tests = into.map(
      ({ key, parent }) =>
        sql`${tuple(names(key.columns))} IN (SELECT ${names(key.parentColumns)} FROM ${called(parent)})`,
    );
    const rows = sql`FROM ${withoutInheritors(affected.table)}\nWHERE ${or(tests, "\n  OR ")}`;
    const body = deletesItself(cascade, affected)
      ? sql`DELETE ${rows}\nRETURNING ${list}`
      : sql`SELECT ${list} ${rows}`;
    return sql`${called(affected)} AS (\n${indented(body)}\n)`;
  });
  return sql`WITH ${join(parts, ",\n")}\nSELECT count(*) FROM ${called(doomed[0] as AffectedTable)}`;
}

/** The keys followed round and round, until they lead to no new row. */
function untilNoMore(change: Change, cascade: Cascade, doomed: AffectedTable[], edges: Edge[]): Sql {
  const root = doomed.findIndex((affected) => affected.root);
  const place = [sql`${name(change.alias)}.tableoid AS part`, sql`${name(change.alias)}.ctid AS place`];
  const hops = edges.map(({ key, parent, child, to }) => {
    const tie = pairwise(
      key.columns.map((c) => columnOf("child", c)),
      key.parentColumns.map((c) => columnOf("parent", c)),
    );
    return sql`SELECT ${doomed.indexOf(to as AffectedTable)}, child.tableoid, child.ctid
    FROM ${withoutInheritors(parent.table)} AS parent JOIN ${withoutInheritors(child)} AS child ON ${tie}
    WHERE doomed.kind = ${doomed.indexOf(parent)} AND parent.tableoid = doomed.part AND parent.ctid = doomed.place`;
  });
  const deletes = doomed.flatMap((affected, kind) =>
    deletesItself(cascade, affected)
      ? sql`deleted_${kind} AS (\n  DELETE FROM ${withoutInheritors(affected.table)}\n  WHERE (tableoid, ctid) IN (SELECT part, place FROM reached WHERE kind = ${kind})\n)`
      : [],
  );
  return sql`WITH chosen AS (\n${indented(plannedRows(change, { more: place }))}
), reached AS (
  WITH RECURSIVE doomed (kind, part, place) AS (
    SELECT ${root}, part, place FROM chosen
    UNION
    SELECT next.* FROM doomed, LATERAL (\n    ${join(hops, "\n    UNION ALL\n    ")}) AS next)
  SELECT * FROM doomed
), ${deletes}
SELECT count(*) FROM chosen`;
}

/** The SQL that makes these changes in one statement, as psql would take it. */
export function shownSql(catalog: Catalog, changes: Change[]): Sql {
  const [change] = changes;
  if (!change?.dependents || changes.length > 1) return shownStatement(changes);
  const cascade = cascadeOf(catalog, changes);
  // Only the way to the rows that would block needs spelling out.
  const needed = new Set(
    cascade.affectedTables.filter((affected) => affected.operation === "delete" && deletesItself(cascade, affected)),
  );
  const hidden = (edge: Edge): boolean => edge.child.access === "hidden";
  for (const edge of cascade.edges) if (edge.to && hidden(edge)) needed.delete(edge.to);
  for (const affected of needed) {
    for (const edge of cascade.edges)
      if (edge.to === affected && edge.parent.table.access !== "hidden") needed.add(edge.parent);
  }
  const edges = cascade.edges.filter((edge) => edge.to && needed.has(edge.to) && needed.has(edge.parent));
  if (edges.length === 0) return shownStatement(changes);
  const { order, cyclic } = parentsFirst([...needed], (affected) =>
    edges.filter((e) => e.to === affected).map((e) => e.parent),
  );
  const simple = !cyclic && isDirect(change) && change.using.length === 0 && order[0]?.root;
  return (simple ? inTurn : untilNoMore)(change, cascade, order, edges);
}
