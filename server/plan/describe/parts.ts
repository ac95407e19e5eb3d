import type { AdjusterName } from "../adjusters";
import { OPERATORS, operatorLabel } from "../operators";
import type { Aggregate, Children, ColumnValue, Filter, Setter, SetterValue, Test } from "../types";

/** As a form holds it, with any field still missing. */
export type Unfinished<T> = T extends unknown ? Partial<T> : never;

/** The word for a value, if it has one. The route leads through any related tables to its column. */
export type Namer = (route: string[], value: string) => string | undefined;

const MISSING = "…";
const LONGEST_TEXT = 120;
export const LONGEST_LIST = 5;

export function listed(words: readonly string[]): string {
  return words.length < 2 ? (words[0] ?? MISSING) : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
}

function shortened(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** Quoted wherever it could be misread as part of the sentence, or as NULL. */
function describeLiteral(text: string): string {
  const plain = /^[\p{L}\p{N}_@+\-./:]+$/u.test(text) && !/^(null|and|or|not|empty|now)$/i.test(text);
  return plain ? shortened(text) : JSON.stringify(shortened(text));
}

function describeColumn({ column, via }: Unfinished<ColumnValue>): string {
  const parents = (via ?? []).map((key) => key.replace(/(?<=.)(_id|Id|ID)$/, ""));
  return [...parents, column || MISSING].join(" › ");
}

function describeChildFilter(table: string | undefined, where: Filter | undefined, namer?: Namer): string {
  return describeCondition(where, false, (route, value) => namer?.([table ?? "", ...route], value));
}

function describeChildren(table: string | undefined, { by, where }: Children, namer?: Namer): string {
  const filter = where && where !== "all-rows" ? ` (where ${describeChildFilter(table, where, namer)})` : "";
  return `${table || MISSING}${by ? ` by ${by}` : ""}${filter}`;
}

const AGGREGATES = { sum: "the sum of", min: "the lowest", max: "the highest", avg: "the average" };

function describeAggregate(value: Aggregate, namer?: Namer): string {
  const children = describeChildren(value.from, value, namer);
  if (value.aggregate === "count") return `the number of ${value.of ? `${value.of} values in ` : ""}its ${children}`;
  return `${AGGREGATES[value.aggregate] ?? MISSING} ${value.of || MISSING} in its ${children}`;
}

function describeValue(value: SetterValue | undefined, namer?: Namer): string {
  if (value === null) return "NULL";
  if (typeof value === "string") return describeLiteral(value);
  if (typeof value !== "object") return MISSING;
  if ("default" in value) return "its default";
  if ("parameter" in value) return `‹${value.parameter || MISSING}›`;
  if ("formula" in value) return shortened(value.formula?.trim().replace(/\s*\n\s*/g, " ") || MISSING);
  if ("column" in value) return `its ${describeColumn(value)}`;
  if (!("aggregate" in value || "child" in value)) return MISSING;
  const otherwise = value.otherwise === undefined ? "" : ` (${describeLiteral(value.otherwise)} with none)`;
  if ("aggregate" in value) return describeAggregate(value, namer) + otherwise;
  const order = value.orderBy ? ` by ${value.orderBy}` : "";
  return `${value.of || MISSING} of the ${value.child}${order} of its ${describeChildren(value.from, value, namer)}${otherwise}`;
}

function describeNamed(value: SetterValue | undefined, column: string | undefined, namer?: Namer): string {
  const name = column !== undefined && typeof value === "string" ? namer?.([column], value) : undefined;
  return describeValue(value, namer) + (name === undefined ? "" : ` (${describeLiteral(name)})`);
}

function describeTest({ op, value, ignoreCase, column }: Test & { column?: string }, namer?: Namer): string {
  const operator = Object.hasOwn(OPERATORS, op) ? OPERATORS[op] : undefined;
  if (!operator) return MISSING;
  if (operator.takes === "nothing") return operator.label;
  const values = Array.isArray(value) ? value : [value];
  const shown = values
    .slice(0, LONGEST_LIST)
    .map((each) =>
      operator.operand === "interval" && typeof each === "string"
        ? each || MISSING
        : describeNamed(each, column, namer),
    );
  const more = values.length > shown.length ? ` and ${(values.length - shown.length).toLocaleString("en")} more` : "";
  const operand = shown.join(operator.takes === "pair" ? " and " : ", ") || MISSING;
  // The sentence knows no types, but a date shows by its spelling.
  const label = operatorLabel(op, typeof value === "string" && /^\d{4}-\d\d-\d\d/.test(value) ? "date" : undefined);
  return `${label} ${operand}${more}${ignoreCase ? " (ignoring case)" : ""}`;
}

function describeGroup(members: Filter[] | undefined, word: string, nested: boolean, namer?: Namer): string {
  if (members?.length === 1) return describeCondition(members[0], nested, namer);
  const text = (members ?? []).map((member) => describeCondition(member, true, namer)).join(` ${word} `);
  return text && nested ? `(${text})` : text || MISSING;
}

export function describeCondition(filter: Filter | undefined, nested = false, namer?: Namer): string {
  if (filter === "all-rows") return "every row";
  if (typeof filter !== "object" || filter === null) return MISSING;
  if ("all" in filter) return describeGroup(filter.all, "and", nested, namer);
  if ("any" in filter) return describeGroup(filter.any, "or", nested, namer);
  if ("not" in filter) return `not (${describeCondition(filter.not, false, namer)})`;
  if ("formula" in filter)
    return nested && /\bor\b/i.test(filter.formula) ? `(${describeValue(filter)})` : describeValue(filter);
  if ("aggregate" in filter) return `${describeAggregate(filter, namer)} ${describeTest(filter)}`;
  if ("duplicates" in filter) {
    const kept = `${filter.ignoreCase ? "ignoring case, " : ""}keeping the ${filter.keep}${filter.orderBy ? ` by ${filter.orderBy}` : ""}`;
    return `it is a duplicate by ${listed(filter.duplicates ?? [])} (${kept})`;
  }
  if ("related" in filter) {
    if (filter.has !== "all")
      return `it has ${filter.has === "none" ? "no " : ""}${describeChildren(filter.related, filter, namer)}`;
    return `all its ${describeChildren(filter.related, { by: filter.by })} are such that (${describeChildFilter(filter.related, filter.where, namer)})`;
  }
  const own = !filter.via?.length && !filter.path?.length;
  return `${[describeColumn(filter), ...(filter.path ?? [])].join(".")} ${describeTest(filter, own ? namer : undefined)}`;
}

const ADJUSTMENTS: Record<AdjusterName, (column: string, first: string, second: string) => string> = {
  add: (column, amount) => `add ${amount} to ${column}`,
  subtract: (column, amount) => `subtract ${amount} from ${column}`,
  multiply: (column, factor) => `multiply ${column} by ${factor}`,
  "increase-percent": (column, percent) => `increase ${column} by ${percent}%`,
  "decrease-percent": (column, percent) => `decrease ${column} by ${percent}%`,
  round: (column, places) => `round ${column} to ${places} decimal ${places === "1" ? "place" : "places"}`,
  append: (column, text) => `append ${text} to ${column}`,
  prepend: (column, text) => `prepend ${text} to ${column}`,
  replace: (column, find, text) => `replace ${find} with ${text} in ${column}`,
  "replace-pattern": (column, find, text) => `replace the pattern ${find} with ${text} in ${column}`,
  trim: (column) => `trim spaces from ${column}`,
  upper: (column) => `put ${column} in upper case`,
  lower: (column) => `put ${column} in lower case`,
  title: (column) => `put ${column} in title case`,
  now: (column) => `set ${column} to now`,
  later: (column, interval) => `move ${column} later by ${interval.replaceAll('"', "")}`,
  earlier: (column, interval) => `move ${column} earlier by ${interval.replaceAll('"', "")}`,
  flip: (column) => `flip ${column}`,
  "add-element": (column, element) => `add the element ${element} to ${column}`,
  "remove-element": (column, element) => `remove the element ${element} from ${column}`,
  "set-key": (column, key, json) => `set the key ${key} of ${column} to ${json}`,
  "remove-key": (column, key) => `remove the key ${key} from ${column}`,
};

export function describeSetter({ column, value, when }: Setter, namer?: Namer): string {
  const target = column || MISSING;
  const condition = when && when !== "all-rows" ? ` when ${describeCondition(when, false, namer)}` : "";
  if (typeof value === "object" && value !== null && "adjust" in value && Object.hasOwn(ADJUSTMENTS, value.adjust)) {
    return (
      ADJUSTMENTS[value.adjust](target, describeValue(value.with?.[0]), describeValue(value.with?.[1])) + condition
    );
  }
  return `set ${target} to ${describeNamed(value, column, namer)}${condition}`;
}
