import { whyUnsettable } from "../catalog/changeable";
import { findColumn, readableColumn } from "../catalog/lookup";
import type { Column } from "../catalog/types";
import { cast, from, join, literal, type Sql, sql, trusted } from "../kernel/fragment";
import { or, TRUE } from "../kernel/logic";
import { isRefusal, type PlanPath, Refusal } from "../kernel/refusal";
import { ADJUSTERS } from "../plan/adjusters";
import { lacksArgument } from "../plan/parameters";
import type { Adjustment, Setter, SetterValue } from "../plan/types";
import { ADJUSTER_SQL } from "./adjusters";
import type { Assignment } from "./change";
import { storedType } from "./comparable";
import { NO_DATE, targetOf } from "./dates/targets";
import { compileFilter } from "./filter";
import { literalText, noteSteadiness, ref, type Scope } from "./scope";
import { argument, compileValue } from "./values";

interface Case {
  when: Sql | null;
  value: Sql;
  untyped: boolean;
  isDefault: boolean;
  /** Evaluating it may write, as `nextval` does, so the preview cannot. */
  drawn: boolean;
}

const BARE_LITERAL = /^(?:NULL|E?'(?:[^']|'')*')$/i;

function adjusted(scope: Scope, column: Column, { adjust, with: given = [] }: Adjustment, path: PlanPath): Sql {
  const { label, suits, inputs } = ADJUSTERS[adjust];
  if (!suits.includes(column.type.family)) {
    const message = `"${label}" does not apply to ${column.name}, whose type is ${column.type.declared}.`;
    throw new Refusal("wrong-adjuster", message, { path });
  }
  if (adjust === "now") noteSteadiness(scope.context, "clock");
  else readableColumn(scope.table, column.name, path);
  const target = inputs[0]?.kind === "element" ? targetOf(column, column.type.element) : NO_DATE;
  const [a = "", b = ""] = given.map((input) => literalText(scope, argument(scope, input), target, path));
  try {
    return ADJUSTER_SQL[adjust](ref(scope, column), [a, b], column.type, scope.context.catalog.serverVersion);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    throw new Refusal(error.problem.code, `${column.name}: ${error.message}`, { path });
  }
}

/** Assignment drops the spaces past a `varchar`'s length, and the test for a change has to agree with it. */
function withoutExcessSpaces(text: string, { type }: Column): string {
  if (type.name !== "varchar" || type.modifier < 0 || !text.endsWith(" ")) return text;
  const characters = [...text];
  const length = type.modifier - 4;
  return characters.slice(length).every((each) => each === " ") ? characters.slice(0, length).join("") : text;
}

function newValue(scope: Scope, column: Column, value: SetterValue, path: PlanPath): Omit<Case, "when"> {
  const origin = { path, column: column.name };
  const plain = { isDefault: false, drawn: false };
  if (value === null) return { ...plain, value: from(origin, literal(null)), untyped: true };
  if (typeof value === "object" && "default" in value) {
    const steadiness = column.default?.steadiness ?? "constant";
    noteSteadiness(scope.context, steadiness);
    const expression = from(origin, trusted(column.default?.expression ?? "NULL"));
    return { value: expression, untyped: !column.default, isDefault: true, drawn: steadiness === "volatile" };
  }
  const operand =
    typeof value === "object" && "adjust" in value
      ? adjusted(scope, column, value, path)
      : compileValue(scope, value, column.type, path, compileFilter, targetOf(column));
  const expression = typeof operand === "string" ? literal(withoutExcessSpaces(operand, column)) : operand;
  const secret = scope.context.secrets.has(column.name);
  const untyped = typeof operand === "string" || BARE_LITERAL.test(expression.text.slice(0, 100_000));
  return { ...plain, value: from({ ...origin, secret }, expression), untyped };
}

/** Every branch has the column's own type, so that none drags the others through a type that loses digits. */
function choice(old: Sql, column: Column, cases: Case[], pick: (each: Case) => Sql): Sql {
  const last = cases.find((each) => !each.when);
  const typed = (each: Case): Sql => (each.untyped && !last ? pick(each) : cast(pick(each), storedType(column)));
  const branches = cases.flatMap((each) => (each.when ? sql`WHEN ${each.when} THEN ${typed(each)}` : []));
  const between = branches.length > 1 ? "\n      " : " ";
  return sql`CASE${trusted(between)}${join([...branches, sql`ELSE ${last ? typed(last) : old}`], between)} END`;
}

function assignment(scope: Scope, column: Column, setters: [Setter, PlanPath][]): Assignment | null {
  scope.context.steadiness = "constant";
  const cases = setters.flatMap(([setter, path]): Case[] => {
    if (lacksArgument(setter.value, scope.context.arguments)) return [];
    const when = setter.when === undefined ? null : compileFilter(scope, setter.when, [...path, "when"]);
    // A setter whose condition is gone must not come to apply to every row.
    if (setter.when !== undefined && !when) return [];
    return [{ when, ...newValue(scope, column, setter.value, [...path, "value"]) }];
  });
  const [only] = cases;
  if (!only) return null;
  const common = { column, steadiness: scope.context.steadiness, path: [...(setters[0]?.[1] ?? []), "value"] };
  // Whether a row would change would tell what a masked column holds.
  const blind = column.masked || cases.some((each) => each.drawn);
  const differs = blind ? or(cases.map((each) => each.when ?? TRUE)) : undefined;
  if (!only.when) {
    const { value, untyped, isDefault, drawn } = only;
    return { ...common, value, untyped, isDefault, differs, inPreview: drawn ? literal(null) : undefined };
  }
  const old = ref(scope, column);
  const inPreview = choice(old, column, cases, (each) => (each.drawn ? literal(null) : each.value));
  return {
    ...common,
    value: choice(old, column, cases, (each) => each.value),
    branches: cases.filter((each) => !each.untyped && !each.isDefault).map((each) => each.value),
    differs,
    inPreview: cases.some((each) => each.drawn) ? inPreview : undefined,
  };
}

/** One assignment for each column that has a setter in force. */
export function compileSetters(scope: Scope, setters: Setter[], path: PlanPath): Assignment[] {
  const byColumn = new Map<Column, [Setter, PlanPath][]>();
  for (const [index, setter] of setters.entries()) {
    if (setter.enabled === false) continue;
    const at = [...path, index];
    const column = findColumn(scope.table, setter.column, [...at, "column"]);
    const obstacle = whyUnsettable(column);
    if (obstacle) throw new Refusal("unsettable-column", obstacle, { path: [...at, "column"] });
    byColumn.set(column, [...(byColumn.get(column) ?? []), [setter, at]]);
  }
  const assignments = [...byColumn].flatMap(([column, own]) => assignment(scope, column, own) ?? []);
  if (assignments.length > 0) return assignments;
  throw new Refusal("no-setter", "No column is left to set: give a value to at least one parameter.", { path });
}
