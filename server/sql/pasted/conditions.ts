import type { A_Expr, Node } from "libpg-query";
import type { Column } from "../../catalog/types";
import { LIMITS } from "../../plan/limits";
import type { OperatorName } from "../../plan/operators";
import type { ColumnComparison, Filter } from "../../plan/types";
import { printExpression } from "../formula/print";
import { as, namesOf } from "../formula/tree";
import { literalIn, quotedIn } from "./constants";
import { ownColumn, type Target } from "./target";

/** Each with the operator that says the same of its sides swapped. */
const COMPARISONS = new Map<string, [OperatorName, OperatorName]>([
  ["=", ["eq", "eq"]],
  ["<>", ["ne", "ne"]],
  ["<", ["lt", "gt"]],
  ["<=", ["lte", "gte"]],
  [">", ["gt", "lt"]],
  [">=", ["gte", "lte"]],
]);

const TRUTH_TESTS: Record<string, Pick<ColumnComparison, "op" | "value">> = {
  IS_TRUE: { op: "eq", value: "true" },
  IS_NOT_TRUE: { op: "ne", value: "true" },
  IS_FALSE: { op: "eq", value: "false" },
  IS_NOT_FALSE: { op: "ne", value: "false" },
  IS_UNKNOWN: { op: "is-null" },
  IS_NOT_UNKNOWN: { op: "is-not-null" },
};

export function operands(node: Node, joiner: "AND_EXPR" | "OR_EXPR"): Node[] {
  const group = as(node, "BoolExpr");
  return group?.boolop === joiner ? (group.args ?? []).flatMap((member) => operands(member, joiner)) : [node];
}

export function allOf(filters: Filter[]): Filter {
  const members = filters.flatMap((filter) => (typeof filter === "object" && "all" in filter ? filter.all : [filter]));
  return members.length > 1 ? { all: members } : (members[0] ?? "all-rows");
}

/** A plan's negative operators select NULLs too, and SQL's do not. */
function withoutNulls(column: Column, test: Pick<ColumnComparison, "op" | "value" | "ignoreCase">): Filter {
  const comparison = { column: column.name, ...test };
  const negative = test.op === "ne" || test.op.startsWith("not-");
  return negative && column.nullable ? { all: [comparison, { column: column.name, op: "is-not-null" }] } : comparison;
}

function comparable(column: Column | undefined): column is Column {
  return column !== undefined && !["json", "array", "other"].includes(column.type.family);
}

/** The interval in `now() - interval '…'`, or, for a date, in `current_date - interval '…'`. */
function spanAgo({ type }: Column, node: Node | undefined): string | undefined {
  const difference = as(node, "A_Expr");
  if (difference?.kind !== "AEXPR_OP" || namesOf(difference.name).join() !== "-") return undefined;
  const start = difference.lexpr && printExpression(difference.lexpr).toLowerCase();
  const today =
    type.family === "date" ? ["current_date"] : type.family === "timestamp" ? ["now()", "current_timestamp"] : [];
  return today.includes(start ?? "") && as(difference.rexpr, "TypeCast")
    ? quotedIn({ name: "interval" }, difference.rexpr)
    : undefined;
}

function comparison(expression: A_Expr, symbol: string, target: Target): Filter | undefined {
  const [op, swapped] = COMPARISONS.get(symbol) ?? [];
  const left = ownColumn(expression.lexpr, target);
  const right = ownColumn(expression.rexpr, target);
  const column = left ?? right;
  if (!op || !swapped || !expression.lexpr || !comparable(column)) return undefined;
  if (left && right) {
    const alike = op !== "ne" && left.type.base === right.type.base;
    return alike ? { column: left.name, op, value: { column: right.name } } : undefined;
  }
  const span = left && op === "lt" ? spanAgo(left, expression.rexpr) : undefined;
  if (span !== undefined) return { column: column.name, op: "older-than", value: span };
  const value = literalIn(column.type, left ? expression.rexpr : expression.lexpr);
  return value === undefined ? undefined : withoutNulls(column, { op: left ? op : swapped, value });
}

function likeness(column: Column, symbol: string, operand: Node | undefined): Filter | undefined {
  // char(n) is matched with its padding, and citext without regard to case.
  const pattern = ["text", "varchar"].includes(column.type.name) ? quotedIn({ name: "text" }, operand) : undefined;
  const [, before, value, after] = /^(%?)([^%_\\]+)(%?)$/.exec(pattern ?? "") ?? [];
  const ignoreCase = symbol.endsWith("*") ? { ignoreCase: true } : {};
  if (value === undefined || (!before && !after)) return undefined;
  if (symbol.startsWith("!"))
    return before && after ? withoutNulls(column, { op: "not-contains", value, ...ignoreCase }) : undefined;
  return {
    column: column.name,
    op: before && after ? "contains" : before ? "ends-with" : "starts-with",
    value,
    ...ignoreCase,
  };
}

function operation(expression: A_Expr, target: Target): Filter | undefined {
  const symbol = namesOf(expression.name).join(".");
  if (expression.kind === "AEXPR_OP") return comparison(expression, symbol, target);
  const column = ownColumn(expression.lexpr, target);
  if (!comparable(column)) return undefined;
  if (expression.kind === "AEXPR_LIKE" || expression.kind === "AEXPR_ILIKE")
    return likeness(column, symbol, expression.rexpr);
  const values = (as(expression.rexpr, "List")?.items ?? [expression.rexpr]).map((item) =>
    literalIn(column.type, item),
  );
  if (values.length > LIMITS.listedValues || !values.every((value) => value !== undefined)) return undefined;
  if (expression.kind === "AEXPR_IN")
    return withoutNulls(column, { op: symbol === "=" ? "in" : "not-in", value: values });
  if (expression.kind === "AEXPR_BETWEEN") return { column: column.name, op: "between", value: values };
  if (expression.kind === "AEXPR_DISTINCT") return { column: column.name, op: "ne", value: values[0] };
  return expression.kind === "AEXPR_NOT_DISTINCT" ? { column: column.name, op: "eq", value: values[0] } : undefined;
}

function truth(node: Node | undefined, test: string, target: Target): Filter | undefined {
  const column = ownColumn(node, target);
  const form = TRUTH_TESTS[test];
  return form && column?.type.family === "boolean" ? { column: column.name, ...form } : undefined;
}

/** The builder's rows for a condition, where they select exactly the rows for which it is true. */
function builderRows(node: Node, target: Target, depth: number): Filter | undefined {
  if ("A_Expr" in node) return operation(node.A_Expr, target);
  if ("BooleanTest" in node) return truth(node.BooleanTest.arg, node.BooleanTest.booltesttype ?? "", target);
  if ("NullTest" in node) {
    const column = ownColumn(node.NullTest.arg, target);
    // SQL calls a row NULL when all its fields are.
    if (!column || column.type.composite) return undefined;
    return { column: column.name, op: node.NullTest.nulltesttype === "IS_NULL" ? "is-null" : "is-not-null" };
  }
  if (!("BoolExpr" in node)) return truth(node, "IS_TRUE", target);
  const { boolop = "AND_EXPR", args } = node.BoolExpr;
  if (boolop === "NOT_EXPR") return truth(args?.[0], "IS_FALSE", target);
  if (depth >= LIMITS.groupDepth / 2) return undefined;
  const members = operands(node, boolop).map((member) => builderRows(member, target, depth + 1));
  if (!members.every((member) => member !== undefined)) return undefined;
  return boolop === "AND_EXPR" ? allOf(members) : { any: members };
}

/** For a checked condition that reads no joined table. */
export function filterFor(node: Node, target: Target): Filter {
  return builderRows(node, target, 0) ?? { formula: printExpression(node) };
}

/** `true`, or the `1 = 1` that stands for it. */
export function isTrue(node: Node): boolean {
  const equation = as(node, "A_Expr");
  const isOne = (side: Node | undefined): boolean => as(side, "A_Const")?.ival?.ival === 1;
  if (equation?.kind === "AEXPR_OP")
    return namesOf(equation.name).join() === "=" && isOne(equation.lexpr) && isOne(equation.rexpr);
  return as(node, "A_Const")?.boolval?.boolval === true;
}
