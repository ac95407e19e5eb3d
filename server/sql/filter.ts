import { findParentKey, findTable, keyColumns, readableColumn, tableLabel } from "../catalog/lookup";
import type { Column, ColumnType } from "../catalog/types";
import { bracketed, cast, from, join, NOTHING, name, type Sql, sql, textArray } from "../kernel/fragment";
import { and, complement, or, pairwise, TRUE } from "../kernel/logic";
import { type PlanPath, Refusal } from "../kernel/refusal";
import { OPERATORS } from "../plan/operators";
import { lacksArgument } from "../plan/parameters";
import type {
  AggregateComparison,
  ColumnComparison,
  DuplicatesFilter,
  Filter,
  RelatedFilter,
  Test,
  Value,
} from "../plan/types";
import type { Condition } from "./change";
import { isNotNull, sortable, tuple } from "./comparable";
import { type DateTarget, NO_DATE, targetOf } from "./dates/targets";
import { OPERATOR_SQL, POSITIVE_FORM } from "./operators";
import { childLink, columnValue, fromOf, keyEnd } from "./relations";
import { columnOf, formula, newScope, noteSteadiness, type Scope, tableAs } from "./scope";
import { aggregateValue, compileValue, type Typed } from "./values";

function builtIn(name: string, family: ColumnType["family"]): ColumnType {
  const traits = { modifier: -1, exact: false, sortable: true, zoned: false, composite: false };
  return { declared: name, sized: name, base: name, name, family, ...traits };
}

const TEXT = builtIn("text", "text");
const NUMERIC = builtIn("numeric", "number");
const ORDERING = new Set(["lt", "lte", "gt", "gte", "between"]);

const valuesOf = ({ value }: Test): Value[] => (value === undefined ? [] : [value].flat());

/** What an operator's values are read as, given what its subject is. */
function operandTarget(subject: DateTarget, op: Test["op"]): DateTarget {
  const { operand } = OPERATORS[op];
  if (!operand) return subject;
  const element =
    operand === "element" || op === "contains" || op === "not-contains" ? subject.type?.element : undefined;
  return element ? { ...subject, type: element } : NO_DATE;
}

function test(scope: Scope, { sql: subject, column, target }: Typed, type: ColumnType, how: Test, path: PlanPath): Sql {
  const { operand, suits } = OPERATORS[how.op];
  if ((operand === "interval" || operand === "element") && column && !suits?.includes(type.family)) {
    const message = `"${how.op}" does not apply to ${column.name}, whose type is ${type.declared}.`;
    throw new Refusal("wrong-operator", message, { path: [...path, "op"] });
  }
  if (operand === "interval") noteSteadiness(scope.context, "clock");
  const at = [...path, "value"];
  const operands = valuesOf(how).map((value, index) =>
    compileValue(
      scope,
      value,
      type,
      Array.isArray(how.value) && typeof value !== "string" ? [...at, index] : at,
      compileFilter,
      operandTarget(target, how.op),
    ),
  );
  const { serverVersion } = scope.context.catalog;
  const condition = OPERATOR_SQL[how.op]({ subject, type, operands, ignoreCase: !!how.ignoreCase, serverVersion });
  const secret = operands.length > 0 && scope.context.secrets.has(column?.name ?? "");
  return from({ path: at, column: column?.name, secret }, condition);
}

/** What lies at a JSON path compares as text, or as a number where it is put in order with numbers. */
function testColumn(scope: Scope, subject: Sql, column: Column, how: ColumnComparison, path: PlanPath): Sql {
  if (!how.path) return test(scope, { sql: subject, column, target: targetOf(column) }, column.type, how, path);
  if (column.type.family !== "json") {
    throw new Refusal("wrong-operator", `${column.name} is not JSON, so it has no paths.`, { path: [...path, "path"] });
  }
  const text = sql`(${subject} #>> ${textArray(how.path)})`;
  const given = valuesOf(how).map((value) => compileValue(scope, value, NUMERIC, path, compileFilter));
  const numeric =
    ORDERING.has(how.op) && given.every((value) => typeof value !== "string" || /^[+-]?\d+(\.\d+)?$/.test(value));
  if (!numeric) return test(scope, { sql: text, column, target: NO_DATE }, TEXT, how, path);
  const number = sql`CASE WHEN ${text} ~ '^-?[0-9]+([.][0-9]+)?([eE][+-]?[0-9]+)?$' THEN ${text}::numeric END`;
  return test(scope, { sql: number, column, target: NO_DATE }, NUMERIC, how, path);
}

/** A semi-join keeps the statement a plain `UPDATE … WHERE`, but would capture the names in a computed value. */
function testParent(scope: Scope, how: ColumnComparison, via: string[], path: PlanPath): Sql {
  const tables: Sql[] = [];
  const ties: Sql[] = [];
  const used = new Set([scope.alias]);
  let [table, alias] = [scope.table, scope.alias];
  for (const [index, hop] of via.entries()) {
    const at = [...path, "via", index];
    const key = findParentKey(table, hop, at);
    const parent = findTable(scope.context.catalog, key.parent, at);
    const parentAlias = used.has(parent.name) ? scope.context.fresh(`${parent.name}_parent`) : parent.name;
    used.add(parentAlias);
    tables.push(tableAs(parent, parentAlias));
    ties.push(pairwise(keyEnd(parent, parentAlias, key.parentColumns, at), keyEnd(table, alias, key.columns, at)));
    [table, alias] = [parent, parentAlias];
  }
  const column = readableColumn(table, how.column, [...path, "column"]);
  const positive = POSITIVE_FORM[how.op];
  const condition = testColumn(scope, columnOf(alias, column.name), column, { ...how, op: positive ?? how.op }, path);
  return sql`${positive ? sql`NOT ` : NOTHING}EXISTS (\n    SELECT FROM ${tables}\n    WHERE ${and([...ties, condition])})`;
}

function comparison(scope: Scope, how: ColumnComparison, path: PlanPath): Sql {
  const given = valuesOf(how).every((value) => typeof value === "string" || "parameter" in value);
  if (how.via?.length && given) return testParent(scope, how, how.via, path);
  const { sql: subject, column } = columnValue(scope, how, path);
  return testColumn(scope, subject, column, how, path);
}

function aggregateComparison(scope: Scope, how: AggregateComparison, path: PlanPath): Sql {
  const subject = aggregateValue(scope, how, path, compileFilter);
  return test(scope, subject, subject.column?.type ?? NUMERIC, how, path);
}

function related(scope: Scope, filter: RelatedFilter, path: PlanPath): Sql | null {
  const link = childLink(scope, filter.related, filter, [...path, "related"]);
  const inner = newScope(scope.context, link.child, link.child.name, scope);
  const where = filter.where === undefined ? null : compileFilter(inner, filter.where, [...path, "where"]);
  if (filter.has === "all" && !where) return null;
  const wanted = where && filter.has === "all" ? complement(where) : (where ?? TRUE);
  const negation = filter.has === "any" ? NOTHING : sql`NOT `;
  if (!link.shadows) {
    const condition = and([pairwise(link.inner, link.outer), wanted]);
    return sql`${negation}EXISTS (\n    SELECT FROM ${fromOf(inner)}\n    WHERE ${condition})`;
  }
  const children = scope.context.fresh("children");
  const tie = pairwise(
    link.key.columns.map((column) => columnOf(children, column)),
    link.outer,
  );
  const rows = sql`SELECT ${link.inner} FROM ${fromOf(inner)} WHERE ${wanted}`;
  return sql`${negation}EXISTS (\n    SELECT FROM (${rows}) AS ${name(children)}\n    WHERE ${tie})`;
}

function duplicates(scope: Scope, filter: DuplicatesFilter, path: PlanPath): Sql {
  const { table, alias } = scope;
  if (table.key.length === 0) {
    throw new Refusal("no-key", `${tableLabel(table)} has no key to tell its duplicates apart by.`, { path });
  }
  const own = (column: Column): Sql => columnOf(alias, column.name);
  const same = filter.duplicates.map((column, index) => readableColumn(table, column, [...path, "duplicates", index]));
  const groups = same.map((column) =>
    filter.ignoreCase && column.type.family === "text"
      ? sql`lower(${cast(own(column), "text")})`
      : sortable(own(column), column.type),
  );
  const by = filter.orderBy === undefined ? [] : [readableColumn(table, filter.orderBy, [...path, "orderBy"])];
  const direction = filter.keep === "last" ? sql` DESC NULLS LAST` : NOTHING;
  const order = [...by, ...keyColumns(table)].map((column) => sql`${sortable(own(column), column.type)}${direction}`);
  const key = keyColumns(table).map(own);
  const place = name(scope.context.fresh("place"));
  const ranked = join(
    [
      sql`SELECT ${key}, row_number() OVER (PARTITION BY ${groups} ORDER BY ${order}) AS ${place}`,
      sql`FROM ${tableAs(table, alias)} WHERE ${and(same.map((column) => isNotNull(own(column), column.type)))}`,
    ],
    "\n      ",
  );
  return sql`${tuple(key)} IN (\n    SELECT ${key} FROM (\n      ${ranked}\n    ) AS ${name(alias)} WHERE ${place} > 1)`;
}

function parts(scope: Scope, filters: Filter[], path: PlanPath): Sql[] {
  return filters.flatMap((filter, index) => compileFilter(scope, filter, [...path, index]) ?? []);
}

/** The filter's conditions, in one group for each member of an outermost `all`. */
export function compileConditions(scope: Scope, filter: Filter, path: PlanPath): Condition[][] {
  if (filter !== "all-rows" && "all" in filter) {
    const groups = filter.all.map((each, index) => compileConditions(scope, each, [...path, "all", index]).flat());
    return groups.filter((group) => group.length > 0);
  }
  const condition = compileFilter(scope, filter, path);
  // The row that a set of duplicates keeps is never changed, so the others stay behind it.
  return condition ? [[{ sql: condition, outlastsOthers: filter !== "all-rows" && "duplicates" in filter }]] : [];
}

/** A condition that is safe beside an `AND`, or null where optional parameters that were not given leave nothing of it. */
export function compileFilter(scope: Scope, filter: Filter, path: PlanPath): Sql | null {
  if (filter === "all-rows") return TRUE;
  if ("all" in filter) {
    const conditions = parts(scope, filter.all, [...path, "all"]);
    return conditions.length > 0 ? and(conditions) : null;
  }
  if ("any" in filter) {
    const conditions = parts(scope, filter.any, [...path, "any"]);
    const grouped = conditions.map((each) =>
      each.text.includes(" AND ") && conditions.length > 1 ? bracketed(each) : each,
    );
    return conditions.length > 0 ? or(grouped) : null;
  }
  if ("not" in filter) {
    const condition = compileFilter(scope, filter.not, [...path, "not"]);
    return condition && complement(condition);
  }
  if ("formula" in filter) return bracketed(formula(scope, filter.formula, [...path, "formula"]));
  if ("related" in filter) return related(scope, filter, path);
  if ("duplicates" in filter) return duplicates(scope, filter, path);
  if (lacksArgument(filter.value, scope.context.arguments)) return null;
  return "aggregate" in filter ? aggregateComparison(scope, filter, path) : comparison(scope, filter, path);
}
