import type { AdjusterName } from "./adjusters";
import type { ImportOptions } from "./import-options";
import type { OperatorName } from "./operators";

export interface TableName {
  schema: string;
  name: string;
}

export interface Plan {
  $schema?: string;
  version: 1;
  title?: string;
  parameters?: Parameter[];
  steps: Step[];
}

export interface Parameter {
  name: string;
  /** A PostgreSQL type, such as `integer` or `timestamptz`. */
  type: string;
  /** Default: true. */
  required?: boolean;
  label?: string;
}

export type Step = UpdateStep | DeleteStep | ImportStep;

interface Target {
  table: string;
  schema?: string;
}

export interface Ordering {
  column: string;
  direction?: "asc" | "desc";
}

interface Selection extends Target {
  where: Filter;
  orderBy?: Ordering[];
  limit?: number;
  offset?: number;
  /** What formulas call the row, in place of the table's name. */
  as?: string;
  /** Read-only common table expressions for the step's formulas: the text that follows `WITH`. */
  with?: string;
}

export interface UpdateStep extends Selection {
  action: "update";
  set: Setter[];
  /** As in `UPDATE … FROM from WHERE on`: only rows that the join finds match, and formulas may read its tables. */
  join?: { from: string; on: string };
}

export interface DeleteStep extends Selection {
  action: "delete";
  dependents?: "refuse" | "delete";
}

export interface ImportStep extends Target, ImportOptions {
  action: "import";
  /** For `sync`: the rows that the file stands for. */
  where?: Filter;
}

export interface Setter {
  column: string;
  value: SetterValue;
  enabled?: boolean;
  when?: Filter;
}

export type Filter =
  | "all-rows"
  | { all: Filter[] }
  | { any: Filter[] }
  | { not: Filter }
  | ColumnComparison
  | AggregateComparison
  | RelatedFilter
  | DuplicatesFilter
  | Formula;

export interface Test {
  op: OperatorName;
  /** One value, a pair, a list or nothing, as the operator takes. */
  value?: Value | Value[];
  ignoreCase?: boolean;
}

export interface ColumnComparison extends ColumnValue, Test {
  /** Keys and array positions that lead into a JSON column. */
  path?: string[];
}

export type AggregateComparison = Aggregate & Test;

/** How a table's child rows are found. */
export interface Children {
  /** The child table's schema. Default: the one that has a table of that name with a key to this one. */
  schema?: string;
  by?: string;
  where?: Filter;
}

export interface RelatedFilter extends Children {
  related: string;
  has: "any" | "none" | "all";
}

/** Selects all but one of the rows that agree in these columns. A NULL agrees with nothing. */
export interface DuplicatesFilter {
  duplicates: string[];
  keep: "first" | "last";
  /** The column that says which is first. Default: the key. */
  orderBy?: string;
  ignoreCase?: boolean;
}

export interface Formula {
  formula: string;
}

export interface ParameterValue {
  parameter: string;
}

export interface ColumnValue {
  column: string;
  via?: string[];
}

export interface Aggregate extends Children {
  aggregate: "sum" | "count" | "min" | "max" | "avg";
  from: string;
  of?: string;
  otherwise?: string;
}

/** A column of the first or the last child. Children with a NULL in `orderBy` come after all others either way. */
export interface ChildValue extends Children {
  child: "first" | "last";
  from: string;
  of: string;
  /** Default: the child's key. */
  orderBy?: string;
  otherwise?: string;
}

export interface Adjustment {
  adjust: AdjusterName;
  with?: (string | ParameterValue)[];
}

export type Value = string | ColumnValue | ParameterValue | Formula | Aggregate | ChildValue;

export type SetterValue = Value | null | { default: true } | Adjustment;

export type Action = "insert" | "update" | "delete";

/** PostgreSQL's own text for a value, or NULL. */
export type Cell = string | null;
