import type { Catalog, Column, Table } from "../catalog/types";
import { join, type Sql } from "../kernel/fragment";
import { and } from "../kernel/logic";
import { type PlanPath, Refusal } from "../kernel/refusal";
import type { Arguments } from "../plan/parameters";
import type { Filter } from "../plan/types";
import { planNodes } from "../plan/walk";
import type { Condition } from "./change";
import type { NotedDate } from "./dates/targets";
import { compileConditions } from "./filter";
import { loadParser } from "./formula/compile";
import { joinsOf } from "./relations";
import { columnOf, newContext, newScope, type Scope, tableAs } from "./scope";

export interface Selection {
  /** The table with its joins. */
  from: Sql;
  where: Sql;
  alias: string;
  joins: Sql[];
  ref(column: Column): Sql;
  dates: NotedDate[];
}

/** The fields in which a step may hold SQL that a person wrote. */
const WRITTEN = ["formula", "of", "with", "from", "on", "as"];

/** A scope for a step's row. The parser takes a moment to load, so that is done only for a step that needs it. */
export async function stepScope(
  catalog: Catalog,
  table: Table,
  step: { where: Filter; as?: string },
  bound: Arguments,
): Promise<Scope> {
  const nodes = planNodes({ version: 1, steps: [{ action: "delete", table: table.name, ...step }] });
  const written = [...nodes].flatMap(({ node }) =>
    Object.entries(node).flatMap(([field, text]) => (WRITTEN.includes(field) && typeof text === "string" ? text : [])),
  );
  if (written.length > 0) await loadParser();
  return newScope(newContext(catalog, bound, table, written.join(" ")), table, step.as ?? table.name);
}

/** Refuses a choice of rows that would come out otherwise in the run than in the preview. */
export function requireSteadyChoice(scope: Scope, path: PlanPath): void {
  if (scope.context.steadiness !== "volatile") return;
  const message =
    "The filter depends on chance, so the run would change other rows than the preview shows. " +
    "For a fixed sample, use something like md5(id::text) < '1'.";
  throw new Refusal("filter-by-chance", message, { path });
}

export function compileWhere(scope: Scope, filter: Filter, path: PlanPath): { where: Sql; conditions: Condition[] } {
  const groups = compileConditions(scope, filter, path);
  requireSteadyChoice(scope, path);
  const lines = groups.map((group) => and(group.map((condition) => condition.sql)));
  if (lines.length > 0) return { where: and(lines, "\n  AND "), conditions: groups.flat() };
  const message = "No condition is left in the filter, and that never means every row. Give a parameter a value.";
  throw new Refusal("no-filter", message, { path });
}

/** The rows of a table that a filter selects. */
export async function compileSelection(
  catalog: Catalog,
  table: Table,
  filter: Filter,
  path: PlanPath = [],
  bound: Arguments = new Map(),
): Promise<Selection> {
  const scope = { ...(await stepScope(catalog, table, { where: filter }, bound)), qualify: true };
  const { where } = compileWhere(scope, filter, path);
  const joins = joinsOf(scope);
  const ref = (column: Column): Sql => columnOf(scope.alias, column.name);
  const { alias, context } = scope;
  return { from: join([tableAs(table, alias), ...joins], " "), where, alias, joins, ref, dates: context.dates };
}
