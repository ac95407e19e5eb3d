import type { Catalog } from "../catalog/types";
import { indented, join, NOTHING, name, type Sql, sql } from "../kernel/fragment";
import { and, or } from "../kernel/logic";
import { type AffectedTable, type Cascade, cascadeOf, type Edge } from "./cascade";
import type { Change } from "./change";
import { tuple } from "./comparable";
import { childrenFirst, deleteDependents, turnStatements } from "./deletes";
import { fromClause, plannedRows, withClause, withoutInheritors } from "./planned";
import { inReferencedPartition, type ParentRows, pointsAt, references } from "./references";
import { columnOf } from "./scope";
import { shownStatement } from "./statement";
import { parentsFirst } from "./table-order";

/** The way from the chosen rows to those that would block their delete. */
interface Way {
  change: Change;
  /** Parents first. */
  tables: AffectedTable[];
  edges: Edge[];
}

const REACHED = sql`setwise_reached`;

function listOf({ tables }: Way, affected: AffectedTable): Sql {
  return name(`${affected.table.name.slice(0, 12)}_gone_${tables.indexOf(affected) + 1}`);
}

function listedParents(way: Way, { key, parent }: Edge): ParentRows {
  const where = inReferencedPartition(key, parent.table, sql`setwise_part`);
  return { relation: listOf(way, parent), columns: key.parentColumns.map(name), where };
}

/** What the deletes need to know of a table's rows, which go by the name `alias`. */
function listedColumns(way: Way, affected: AffectedTable, alias: string): Sql[] {
  const out = way.edges.filter((edge) => edge.parent === affected);
  const columns = new Set([
    ...(affected.root ? affected.table.key : []),
    ...out.flatMap(({ key }) => key.parentColumns),
  ]);
  const part = affected.table.kind === "partitioned" ? [sql`${name(alias)}.tableoid AS setwise_part`] : [];
  return [...[...columns].map((column) => columnOf(alias, column)), ...part];
}

/** A table's rows, where no key leads back to an earlier table. */
function rowsInTurn(way: Way, affected: AffectedTable): Sql {
  const { change, edges } = way;
  if (affected.root) {
    const list = listedColumns(way, affected, change.alias);
    return sql`${withClause(change)}SELECT ${list} FROM ${fromClause(change)}\nWHERE ${change.where}`;
  }
  const tests = edges
    .filter((edge) => edge.to === affected)
    .map((edge) =>
      pointsAt(
        edge.key,
        edge.key.columns.map((column) => columnOf("child", column)),
        listedParents(way, edge),
      ),
    );
  return sql`SELECT ${listedColumns(way, affected, "child")} FROM ${withoutInheritors(affected.table)} AS child\nWHERE ${or(tests, "\n  OR ")}`;
}

/** The keys followed round and round, until they lead to no new row. */
function reachedRows({ change, tables, edges }: Way): Sql {
  const place = [sql`${name(change.alias)}.tableoid AS part`, sql`${name(change.alias)}.ctid AS place`];
  const hops = edges.map(({ key, parent, child, to }) => {
    const tie = references(
      key,
      key.parentColumns.map((column) => columnOf("parent", column)),
      key.columns.map((column) => columnOf("child", column)),
    );
    const here = sql`doomed.kind = ${tables.indexOf(parent)} AND parent.tableoid = doomed.part AND parent.ctid = doomed.place`;
    return sql`SELECT ${tables.indexOf(to as AffectedTable)}, child.tableoid, child.ctid
    FROM ${withoutInheritors(parent.table)} AS parent JOIN ${withoutInheritors(child)} AS child ON ${tie}
    WHERE ${and([here, inReferencedPartition(key, parent.table, sql`doomed.part`)])}`;
  });
  return sql`WITH chosen AS (\n${indented(plannedRows(change, { more: place }))}
) SELECT * FROM (
  WITH RECURSIVE doomed (kind, part, place) AS (
    SELECT ${tables.findIndex((affected) => affected.root)}, part, place FROM chosen
    UNION
    SELECT next.* FROM doomed, LATERAL (\n    ${join(hops, "\n    UNION ALL\n    ")}) AS next)
  SELECT * FROM doomed) AS reached`;
}

function rowsAmongReached(way: Way, affected: AffectedTable): Sql {
  return sql`SELECT ${listedColumns(way, affected, "doomed")} FROM ${withoutInheritors(affected.table)} AS doomed
WHERE (doomed.tableoid, doomed.ctid) IN (SELECT part, place FROM ${REACHED} WHERE kind = ${way.tables.indexOf(affected)})`;
}

/** The rows are listed beforehand, because deleting their children may change what the filter selects. */
function dependentsFirst(cascade: Cascade, way: Way, cyclic: boolean): Sql {
  const parents = way.tables.filter((affected) => way.edges.some((edge) => edge.parent === affected));
  const lists: [Sql, Sql][] = parents.map((affected) => [
    listOf(way, affected),
    (cyclic ? rowsAmongReached : rowsInTurn)(way, affected),
  ]);
  if (cyclic) lists.unshift([REACHED, reachedRows(way)]);
  const writesOf = (affected: AffectedTable): Sql[] => {
    const key = affected.table.key.map(name);
    const blocking = way.edges.filter((edge) => edge.to === affected && edge.effect === "delete-first");
    const chosen = sql`DELETE FROM ${withoutInheritors(affected.table)}\nWHERE ${tuple(key)} IN (SELECT ${key} FROM ${affected.root ? listOf(way, affected) : NOTHING})`;
    return [
      ...blocking.map((edge) => deleteDependents(edge, listedParents(way, edge))),
      ...(affected.root ? [chosen] : []),
    ];
  };
  return join(
    [
      ...lists.map(([list, rows]) => sql`CREATE TEMPORARY TABLE ${list} AS\n${rows}`),
      ...childrenFirst(cascade).flatMap((turn) => turnStatements(cascade, turn, turn.flatMap(writesOf))),
      sql`DROP TABLE ${lists.map(([list]) => sql`pg_temp.${list}`)}`,
    ],
    ";\n",
  );
}

/** The SQL that makes these changes, as psql would take it. */
export function shownSql(catalog: Catalog, changes: Change[]): Sql {
  const [change] = changes;
  if (!change?.dependents || changes.length > 1) return shownStatement(changes);
  const cascade = cascadeOf(catalog, changes);
  // Only the way to the rows that would block needs spelling out.
  const shown = cascade.edges.filter((edge) => edge.child.access !== "hidden" && edge.parent.table.access !== "hidden");
  const needed = new Set(shown.flatMap((edge) => (edge.effect === "delete-first" && edge.to ? edge.to : [])));
  for (const affected of needed) for (const edge of shown) if (edge.to === affected) needed.add(edge.parent);
  if (![...needed].some((affected) => affected.root)) return shownStatement(changes);
  const edges = shown.filter((edge) => edge.to && needed.has(edge.to));
  const { order, cyclic } = parentsFirst([...needed], (affected) =>
    edges.filter((edge) => edge.to === affected).map((edge) => edge.parent),
  );
  return dependentsFirst(cascade, { change, tables: order, edges }, cyclic);
}
