import { whyUnchangeable } from "../catalog/changeable";
import { findTable, keyColumns, readableColumn } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import { bracketed, from, join, NOTHING, type Sql, sql } from "../kernel/fragment";
import { and, TRUE } from "../kernel/logic";
import { type PlanPath, Refusal } from "../kernel/refusal";
import type { Arguments } from "../plan/parameters";
import type { DeleteStep, UpdateStep } from "../plan/types";
import { stepTable } from "../plan/walk";
import type { Change } from "./change";
import { sortable, tuple } from "./comparable";
import { compileFromList, compileWith } from "./formula/compile";
import { joinsOf } from "./relations";
import { accept, columnOf, formula, formulaScope, type Scope, tableAs } from "./scope";
import { compileWhere, requireSteadyChoice, stepScope } from "./selection";
import { compileSetters } from "./setters";

type RowStep = UpdateStep | DeleteStep;

function compileCtes(scope: Scope, text: string, path: PlanPath): Sql {
  const checked = compileWith(text, formulaScope(scope, path));
  scope.context.ctes = checked.names;
  scope.visibleTables.push(...checked.tables);
  return accept(scope, checked, path);
}

function compileJoin(scope: Scope, clause: { from: string; on: string }, path: PlanPath): { from: Sql; on: Sql } {
  const checked = compileFromList(clause.from, formulaScope(scope, [...path, "from"]));
  scope.visibleTables.push(...checked.tables);
  scope.qualify = true;
  return { from: accept(scope, checked, [...path, "from"]), on: bracketed(formula(scope, clause.on, [...path, "on"])) };
}

/** The rows that remain after order, offset and limit; null where all do. */
function page(scope: Scope, step: RowStep, joins: Sql[], where: Sql, path: PlanPath): Sql | null {
  const { table, alias } = scope;
  const order = (step.orderBy ?? []).map(({ column: name, direction }, index) => {
    const column = readableColumn(table, name, [...path, "orderBy", index, "column"]);
    return sql`${sortable(columnOf(alias, name), column.type)}${direction === "desc" ? sql` DESC` : NOTHING}`;
  });
  if (step.limit === undefined && !step.offset) return null;
  const key = keyColumns(table).map((column) => columnOf(alias, column.name));
  const limit = step.limit === undefined ? NOTHING : sql` LIMIT ${step.limit}`;
  const offset = step.offset ? sql` OFFSET ${step.offset}` : NOTHING;
  const rows = sql`SELECT ${key} FROM ${join([tableAs(table, alias), ...joins], " ")} WHERE ${where}`;
  return sql`${tuple(key)} IN (\n    ${rows}\n    ORDER BY ${[...order, ...key]}${limit}${offset})`;
}

export async function compileStep(catalog: Catalog, step: RowStep, bound: Arguments, path: PlanPath): Promise<Change> {
  const table = findTable(catalog, stepTable(step), [...path, "table"]);
  const obstacle = whyUnchangeable(table, step.action);
  if (obstacle) throw new Refusal("unchangeable-table", obstacle, { path: [...path, "table"] });

  const scope = await stepScope(catalog, table, step, bound);
  // What a statement joins may be the very values that it gives to such a column.
  const secret = step.action === "update" && step.set.some(({ column }) => scope.context.secrets.has(column));
  const veiled = (fragment: Sql): Sql => (secret ? from({ path, secret }, fragment) : fragment);
  const ctes = step.with === undefined ? undefined : compileCtes(scope, step.with, [...path, "with"]);
  const joined = step.action === "update" && step.join ? compileJoin(scope, step.join, [...path, "join"]) : undefined;
  requireSteadyChoice(scope, path);
  const sourcesRunOnClock = scope.context.steadiness === "clock";

  const { where: filter, conditions } = compileWhere(scope, step.where, [...path, "where"]);
  const filterJoins = joinsOf(scope);
  const found = joined ? sql`EXISTS (SELECT FROM ${veiled(joined.from)} WHERE ${and([joined.on, filter])})` : filter;
  const remaining = page(scope, step, filterJoins, found, path);

  const assignments = step.action === "update" ? compileSetters(scope, step.set, [...path, "set"]) : [];
  for (const assignment of assignments) {
    // Its formula may read the clock by way of a CTE or a joined subquery.
    if (sourcesRunOnClock && !assignment.untyped && assignment.steadiness === "constant")
      assignment.steadiness = "clock";
  }
  const selfContained = filterJoins.length === 0 && !joined;
  const everyRow = filter.text === TRUE.text && !remaining;
  return {
    action: step.action,
    table,
    alias: scope.alias,
    with: ctes && veiled(ctes),
    joins: joinsOf(scope, everyRow ? null : selfContained ? and([filter, remaining ?? TRUE]) : "unknown"),
    using: joined ? [veiled(joined.from)] : [],
    repeats: joined !== undefined,
    // The filter stands outside the page too, so that a row edited meanwhile is tested again.
    where: and([joined?.on ?? TRUE, filter, remaining ?? TRUE], "\n  AND "),
    conditions: joined ? [{ sql: joined.on }, ...conditions] : conditions,
    batchJoins: joinsOf(scope),
    assignments,
    dependents: step.action === "delete" && step.dependents === "delete",
    dates: secret ? scope.context.dates.map((date) => ({ ...date, secret })) : scope.context.dates,
    path,
  };
}
