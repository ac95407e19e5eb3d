import { keyColumns, readableColumn, tableLabel } from "../catalog/lookup";
import type { Column, ColumnType } from "../catalog/types";
import { bracketed, cast, from, literal, NOTHING, type Sql, sql, trusted } from "../kernel/fragment";
import { TRUE } from "../kernel/logic";
import { type PlanPath, Refusal } from "../kernel/refusal";
import type { Aggregate, Children, ChildValue, Filter, ParameterValue, Value } from "../plan/types";
import { sortable } from "./comparable";
import { type DateTarget, NO_DATE, targetOf } from "./dates/targets";
import { compileFormula } from "./formula/compile";
import type { Operand } from "./operators";
import { childLink, childSummary, columnValue } from "./relations";
import { accept, formula, formulaScope, literalText, type Relation, ref, type Scope, wordsOf } from "./scope";

/** Values hold filters and filters hold values, so the one is handed the other. Null: nothing is left of it. */
export type CompileFilter = (scope: Scope, filter: Filter, path: PlanPath) => Sql | null;

export interface Typed {
  sql: Sql;
  /** The column whose type it has, where that is known. */
  column?: Column;
  /** What a literal beside it is read as. */
  target: DateTarget;
}

function childFilter(inner: Scope, how: Children, path: PlanPath, compileFilter: CompileFilter): Sql | null {
  return how.where === undefined ? null : compileFilter(inner, how.where, [...path, "where"]);
}

function childExpression(inner: Scope, of: string, path: PlanPath): Typed {
  if (!inner.table.columns.some((column) => column.name === of)) {
    const checked = compileFormula(of, formulaScope(inner, path));
    const secret = [...inner.context.secrets].some((name) => of.includes(name));
    return { sql: accept(inner, checked, path), target: { type: checked.type, of: "a formula", secret } };
  }
  const column = readableColumn(inner.table, of, path);
  return { sql: ref(inner, column), column, target: targetOf(column) };
}

/** Notes whether the children's formulas may read the outer row. */
function noteCorrelation(scope: Scope, relation: Relation, value: Aggregate | ChildValue): void {
  const written = JSON.stringify(value.where ?? "").includes('"formula"') ? JSON.stringify(value.where) : "";
  const words = new Set(wordsOf(`${value.of ?? ""} ${written}`));
  const inChild = new Set(relation.inner.table.columns.map((column) => column.name));
  const outer = [scope.alias, ...scope.table.columns.map((column) => column.name).filter((name) => !inChild.has(name))];
  relation.correlated ||= outer.some((name) => wordsOf(name).every((word) => words.has(word)));
}

function orOtherwise(scope: Scope, found: Sql, value: Typed, otherwise: string, path: PlanPath): Sql {
  const at = [...path, "otherwise"];
  const text = literalText(scope, otherwise, value.target, at);
  return sql`CASE WHEN ${found} THEN ${value.sql} ELSE ${from({ path: at }, literal(text))} END`;
}

export function aggregateValue(scope: Scope, value: Aggregate, path: PlanPath, compileFilter: CompileFilter): Typed {
  const link = childLink(scope, value.from, value, [...path, "from"]);
  const relation = childSummary(scope, link, { id: "totals", base: "totals" });
  noteCorrelation(scope, relation, value);
  const where = childFilter(relation.inner, value, path, compileFilter);
  const among = where ? sql` FILTER (WHERE ${where})` : NOTHING;
  const of = value.of === undefined ? undefined : childExpression(relation.inner, value.of, [...path, "of"]);
  const call = from({ path }, sql`${trusted(value.aggregate)}(${of?.sql ?? sql`*`})${among}`);
  const total = relation.expose(
    of?.column ? `${value.aggregate}_${of.column.name}` : `${value.aggregate}_of_${link.child.name}`,
    call,
  );
  const picks = value.aggregate === "min" || value.aggregate === "max";
  const typed: Typed = { ...(picks && of ? of : { target: NO_DATE }), sql: total };
  if (value.otherwise === undefined)
    return value.aggregate === "count" ? { ...typed, sql: sql`coalesce(${total}, 0)` } : typed;
  const count = relation.expose(`count_of_${link.child.name}`, sql`count(*)${among}`);
  return { ...typed, sql: orOtherwise(scope, sql`${count} > 0`, typed, value.otherwise, path) };
}

function childValue(scope: Scope, value: ChildValue, path: PlanPath, compileFilter: CompileFilter): Sql {
  const link = childLink(scope, value.from, value, [...path, "from"]);
  if (link.child.key.length === 0) {
    const message = `${tableLabel(link.child)} has no key, so nothing settles which of its rows is the ${value.child}.`;
    throw new Refusal("no-key", message, { path });
  }
  const relation = childSummary(scope, link, {
    id: JSON.stringify([value.child, value.orderBy, value.where]),
    base: value.child,
    pick(inner) {
      const by = value.orderBy === undefined ? [] : [readableColumn(link.child, value.orderBy, [...path, "orderBy"])];
      const order = [...by, ...keyColumns(link.child)].map((column) => {
        const direction = value.child === "first" ? NOTHING : column.nullable ? sql` DESC NULLS LAST` : sql` DESC`;
        return sql`${sortable(ref(inner, column), column.type)}${direction}`;
      });
      return { where: childFilter(inner, value, path, compileFilter) ?? TRUE, order };
    },
  });
  noteCorrelation(scope, relation, value);
  const of = childExpression(relation.inner, value.of, [...path, "of"]);
  const picked = relation.expose(`${value.child}_${of.column?.name ?? "value"}`, of.sql);
  if (value.otherwise === undefined) return picked;
  return orOtherwise(scope, relation.expose("found", TRUE), { ...of, sql: picked }, value.otherwise, path);
}

export function argument(scope: Scope, value: string | ParameterValue): string {
  return typeof value === "string" ? value : (scope.context.arguments.get(value.parameter)?.value ?? "");
}

/** A parameter is read as the type that it meets, unless that would lose a part of it. */
function parameterValue(
  scope: Scope,
  value: ParameterValue,
  meets: ColumnType,
  target: DateTarget,
  path: PlanPath,
): Operand {
  const declared = scope.context.arguments.get(value.parameter)?.type ?? "";
  const text = argument(scope, value);
  if (/^(numeric|decimal|real|double|float)/i.test(declared) && /^int[248]$/.test(meets.name)) {
    return cast(literal(text), "numeric");
  }
  const zoned = /^timestamp(tz|.* with time zone)/i.test(declared);
  const as = (name: string): Sql => cast(literal(literalText(scope, text, { ...target, type: { name } }, path)), name);
  if (zoned && (meets.name === "date" || meets.name === "timestamp")) return as("timestamptz");
  return /^timestamp/i.test(declared) && meets.name === "date"
    ? as("timestamp")
    : literalText(scope, text, target, path);
}

export function compileValue(
  scope: Scope,
  value: Value,
  meets: ColumnType,
  path: PlanPath,
  compileFilter: CompileFilter,
  target: DateTarget = NO_DATE,
): Operand {
  if (typeof value === "string") return literalText(scope, value, target, path);
  if ("parameter" in value) return parameterValue(scope, value, meets, target, path);
  if ("formula" in value) return formula(scope, value.formula, [...path, "formula"], target);
  if ("aggregate" in value) return aggregateValue(scope, value, path, compileFilter).sql;
  if ("child" in value) return childValue(scope, value, path, compileFilter);
  return bracketed(columnValue(scope, value, path).sql);
}
