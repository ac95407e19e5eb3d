import type { TypeFamily } from "./type-family";

export interface Operator {
  label: string;
  takes: "nothing" | "one" | "pair" | "list";
  /** What its values are: of the column's own type (the default), or something else. */
  operand?: "text" | "interval" | "element";
  /** The families that the builder offers it for. Default: all. */
  suits?: readonly TypeFamily[];
}

const ORDERED = ["number", "text", "date", "timestamp", "time", "interval", "enum"] as const;
const DATED = ["date", "timestamp"] as const;
const TEXTUAL = ["text", "uuid", "json", "other"] as const;
const LISTABLE = [...ORDERED, "uuid", "other"] as const;

const table = {
  eq: { label: "is", takes: "one" },
  ne: { label: "is not", takes: "one" },
  lt: { label: "is less than", takes: "one", suits: ORDERED },
  lte: { label: "is at most", takes: "one", suits: ORDERED },
  gt: { label: "is more than", takes: "one", suits: ORDERED },
  gte: { label: "is at least", takes: "one", suits: ORDERED },
  between: { label: "is between", takes: "pair", suits: ORDERED },
  in: { label: "is one of", takes: "list", suits: LISTABLE },
  "not-in": { label: "is none of", takes: "list", suits: LISTABLE },
  // On an array, these two ask about a whole element.
  contains: { label: "contains", takes: "one", operand: "text", suits: [...TEXTUAL, "array"] },
  "not-contains": { label: "does not contain", takes: "one", operand: "text", suits: [...TEXTUAL, "array"] },
  "starts-with": { label: "starts with", takes: "one", operand: "text", suits: TEXTUAL },
  "ends-with": { label: "ends with", takes: "one", operand: "text", suits: TEXTUAL },
  matches: { label: "matches the pattern", takes: "one", operand: "text", suits: TEXTUAL },
  "contains-any": { label: "contains any of", takes: "list", operand: "element", suits: ["array"] },
  "contains-all": { label: "contains all of", takes: "list", operand: "element", suits: ["array"] },
  "older-than": { label: "is older than", takes: "one", operand: "interval", suits: DATED },
  "within-last": { label: "is within the last", takes: "one", operand: "interval", suits: DATED },
  "within-next": { label: "is within the next", takes: "one", operand: "interval", suits: DATED },
  "is-null": { label: "is NULL", takes: "nothing" },
  "is-not-null": { label: "is not NULL", takes: "nothing" },
  // Empty is NULL, the empty string, an empty array, or JSON's null, {} and [].
  "is-empty": { label: "is empty", takes: "nothing", suits: ["text", "array", "json"] },
  "is-not-empty": { label: "is not empty", takes: "nothing", suits: ["text", "array", "json"] },
} as const satisfies Record<string, Operator>;

export type OperatorName = keyof typeof table;

export const OPERATORS: Record<OperatorName, Operator> = table;

const IN_TIME: Partial<Record<OperatorName, string>> = {
  lt: "is before",
  lte: "is on or before",
  gt: "is after",
  gte: "is on or after",
};

export function operatorLabel(name: OperatorName, family?: TypeFamily): string {
  return ((family === "date" || family === "timestamp") && IN_TIME[name]) || OPERATORS[name].label;
}

export function operatorsFor(family: TypeFamily): OperatorName[] {
  return (Object.keys(OPERATORS) as OperatorName[]).filter((name) => OPERATORS[name].suits?.includes(family) ?? true);
}
