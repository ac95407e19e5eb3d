import type { ColumnType } from "../catalog/types";
import { arrayText, bracketed, cast, literal, NOTHING, type Sql, sql } from "../kernel/fragment";
import { complement, or } from "../kernel/logic";
import type { OperatorName } from "../plan/operators";
import { BLIND_SEARCH_SINCE, isCaseBlind, isNotNull, isNull, plain, sortable } from "./comparable";

/** A literal's text, which PostgreSQL reads as the other side's type, or an expression with a type of its own. */
export type Operand = string | Sql;

export interface Comparison {
  subject: Sql;
  type: ColumnType;
  operands: Operand[];
  ignoreCase: boolean;
  serverVersion: number;
}

type Render = (comparison: Comparison) => Sql;

/** Longer lists are written as one array, which PostgreSQL reads much faster. */
const SHORT_LIST = 20;

const isLiteral = (operand: Operand): operand is string => typeof operand === "string";
const written = (operand: Operand): Sql => (isLiteral(operand) ? literal(operand) : bracketed(operand));
const first = ({ operands }: Comparison): Operand => operands[0] ?? "";
const lower = (text: Sql): Sql => sql`lower(${text})`;

function asText({ subject, type }: Comparison): Sql {
  // char(n) would bring its padding along.
  return type.family === "text" && type.name !== "bpchar" ? subject : cast(subject, "text");
}

/** For a pattern that the text's own collation cannot search. Such a collation is ICU's, so ICU's plain one exists. */
function searchable(comparison: Comparison): Sql {
  const text = asText(comparison);
  return isCaseBlind(comparison.type) ? sql`${bracketed(text)} COLLATE "und-x-icu"` : text;
}

/** The subquery keeps the collation that is named here from overruling that of the text which is searched. */
function escapedForLike(operand: Sql): Sql {
  return sql`(SELECT regexp_replace(${cast(operand, "text")} COLLATE "default", ${literal("[\\\\%_]")}, ${literal("\\\\\\&")}, 'g'))`;
}

const folds = ({ ignoreCase, type }: Comparison): boolean => ignoreCase && ["text", "enum"].includes(type.family);

/** Both sides in a form that has `=` and `<`. */
function sides(comparison: Comparison): { left: Sql; right: (operand: Operand) => Sql } {
  const { subject, type } = comparison;
  if (folds(comparison)) {
    const right = (operand: Operand): Sql => lower(isLiteral(operand) ? literal(operand) : cast(operand, "text"));
    return { left: lower(asText(comparison)), right };
  }
  if (type.sortable && !type.composite) return { left: plain(subject, type), right: written };
  const right = (operand: Operand): Sql => sortable(cast(written(operand), type.base), type);
  return { left: sortable(subject, type), right };
}

function binary(symbol: Sql): Render {
  return (comparison) => {
    const { left, right } = sides(comparison);
    return sql`${left} ${symbol} ${right(first(comparison))}`;
  };
}

const equals = binary(sql`=`);

const isAmong: Render = (comparison) => {
  const { operands, type } = comparison;
  const { left, right } = sides(comparison);
  const flat = type.sortable && !type.composite && !type.element;
  if (operands.length <= SHORT_LIST || !operands.every(isLiteral)) return sql`${left} IN (${operands.map(right)})`;
  const list = literal(arrayText(operands));
  if (flat && !folds(comparison)) return sql`${left} = ANY (${list})`;
  return sql`${left} IN (SELECT ${right(sql`listed.value`)} FROM unnest(${list}::text[]) AS listed (value))`;
};

function like(before: string, after: string): Render {
  return (comparison) => {
    const operand = first(comparison);
    const pattern = isLiteral(operand)
      ? literal(before + operand.replace(/[\\%_]/g, "\\$&") + after)
      : sql`(${literal(before)} || ${escapedForLike(operand)} || ${literal(after)})`;
    if (comparison.ignoreCase) return sql`${searchable(comparison)} ILIKE ${pattern}`;
    const followsCollation = comparison.serverVersion >= BLIND_SEARCH_SINCE;
    return sql`${followsCollation ? asText(comparison) : searchable(comparison)} LIKE ${pattern}`;
  };
}

const matches: Render = (comparison) => {
  const operand = first(comparison);
  const blind = isCaseBlind(comparison.type);
  const pattern =
    isLiteral(operand) || blind ? written(operand) : sql`(SELECT ${cast(operand, "text")} COLLATE "default")`;
  return sql`${searchable(comparison)} ${comparison.ignoreCase ? sql`~*` : sql`~`} ${pattern}`;
};

function elements(symbol: Sql): Render {
  return ({ subject, type, operands, ignoreCase }) => {
    const list = operands.every(isLiteral) ? literal(arrayText(operands)) : sql`ARRAY[${operands.map(written)}]`;
    if (!ignoreCase) return sql`${subject} ${symbol} ${cast(list, type.base)}`;
    const folded = (array: Sql): Sql => sql`lower(${cast(array, "text")})::text[]`;
    return sql`${folded(subject)} ${symbol} ${folded(list)}`;
  };
}

const hasAll = elements(sql`@>`);
const contains: Render = (comparison) => (comparison.type.element ? hasAll : like("%", "%"))(comparison);
const span = (comparison: Comparison): Sql => cast(written(first(comparison)), "interval");
const today = ({ type }: Comparison): Sql => (type.family === "date" ? sql`current_date` : sql`now()`);

const isEmpty: Render = ({ subject, type }) => {
  const missing = isNull(subject, type);
  if (type.family === "json") return or([missing, sql`${cast(subject, "jsonb")} IN ('null', '{}', '[]', '""')`]);
  if (type.family === "array") return or([missing, sql`cardinality(${subject}) = 0`]);
  // A collation that overlooks punctuation takes "-" for empty.
  const collation = isCaseBlind(type) ? sql` COLLATE "C"` : NOTHING;
  return type.family === "text" ? or([missing, sql`${subject} = ''${collation}`]) : missing;
};

const not =
  (render: Render): Render =>
  (comparison) =>
    complement(render(comparison));

/** Each gives a condition that is safe beside an `AND`. */
export const OPERATOR_SQL: Record<OperatorName, Render> = {
  eq: equals,
  ne: (comparison) => (isLiteral(first(comparison)) ? binary(sql`IS DISTINCT FROM`) : not(equals))(comparison),
  lt: binary(sql`<`),
  lte: binary(sql`<=`),
  gt: binary(sql`>`),
  gte: binary(sql`>=`),
  between: (comparison) => {
    const { left, right } = sides(comparison);
    return sql`${left} BETWEEN ${right(first(comparison))} AND ${right(comparison.operands[1] ?? "")}`;
  },
  in: isAmong,
  "not-in": not(isAmong),
  contains,
  "not-contains": not(contains),
  "starts-with": like("", "%"),
  "ends-with": like("%", ""),
  matches,
  "contains-any": elements(sql`&&`),
  "contains-all": hasAll,
  "older-than": (comparison) => sql`${comparison.subject} < ${today(comparison)} - ${span(comparison)}`,
  "within-last": (comparison) =>
    sql`${comparison.subject} BETWEEN ${today(comparison)} - ${span(comparison)} AND ${today(comparison)}`,
  "within-next": (comparison) =>
    sql`${comparison.subject} BETWEEN ${today(comparison)} AND ${today(comparison)} + ${span(comparison)}`,
  "is-null": ({ subject, type }) => isNull(subject, type),
  "is-not-null": ({ subject, type }) => isNotNull(subject, type),
  "is-empty": isEmpty,
  "is-not-empty": not(isEmpty),
};

/** The operators that select NULL, each with its complement, which does not. */
export const POSITIVE_FORM: Partial<Record<OperatorName, OperatorName>> = {
  ne: "eq",
  "not-in": "in",
  "not-contains": "contains",
  "is-null": "is-not-null",
  "is-empty": "is-not-empty",
};
