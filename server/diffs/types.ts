import type { Cause } from "../db/types/run";
import type { TypeFamily } from "../plan/type-family";
import type { Action, Cell, TableName } from "../plan/types";

export interface DiffColumn {
  name: string;
  type: string;
  family: TypeFamily;
  /** Its cells are withheld. In an update, `before` and `after` differ if the value did. */
  withheld?: "masked" | "not-audited";
  /** Its new value comes from the clock, chance or a sequence, so the run's will be another. */
  provisional?: boolean;
  /** The plan did not set it: a trigger, a cascade or its own formula did. */
  incidental?: boolean;
  /** Words for the values on this page: a parent's name, or an admin's label. */
  labels?: Record<string, string>;
  format?: string;
  /** The table that a single-column foreign key leads to. */
  parent?: TableName & { column: string };
}

export interface DiffRow {
  /** As it was before. For an insert that has not run yet, empty. */
  key: Cell[];
  /** The row's display column. */
  label?: Cell;
  /** One cell for each of the diff's columns. An insert has no `before`, and a delete no `after`. */
  before?: Cell[];
  after?: Cell[];
}

/** One page of what happens, or happened, to one table. */
export interface Diff {
  table: TableName;
  action: Action;
  cause: Cause;
  total: number;
  offset: number;
  key: DiffColumn[];
  columns: DiffColumn[];
  rows: DiffRow[];
}
