import type { Table } from "../catalog/types";
import type { DiffColumn } from "../diffs/types";
import type { Cell, Filter, Ordering, TableName } from "../plan/types";

export type TableSummary = Pick<Table, "schema" | "name" | "kind" | "estimate" | "comment" | "partitionOf" | "access">;

/** Which rows. Without a filter or a search it is all of them: browsing changes nothing. */
export interface RowSelection {
  table: TableName;
  filter?: Filter;
  search?: string;
  /** The zone in which times are read and shown. Default: the database's. */
  timeZone?: string;
}

export interface RowsRequest extends RowSelection {
  sort?: Ordering[];
  /** Default: all. */
  columns?: string[];
  offset: number;
  limit: number;
}

export interface GridRow {
  /** Whole, never clipped. Null where the table has no key, or its key may not be shown. */
  key: string[] | null;
  cells: Cell[];
  /** The positions of the cells that hold only the start of their value. */
  clipped: number[];
}

export interface RowsPage {
  columns: DiffColumn[];
  rows: GridRow[];
  offset: number;
  more: boolean;
  /** Exact where that costs little; else the planner's estimate. */
  total: { rows: number; exact: boolean };
  /** The search as a filter, so that a change or an export can take exactly these rows. */
  searched: Filter | null;
}

export interface WholeRow {
  columns: DiffColumn[];
  cells: Cell[];
  /** Cells too long even for this. */
  clipped: number[];
}

export interface Choice {
  value: string;
  /** The parent's name. */
  label?: string;
}

export interface Choices {
  choices: Choice[];
  /** Typing narrows the list to others. */
  more: boolean;
}

/** Positions in a list of values. */
export interface ListCheck {
  /** Those that the column's type cannot read. */
  invalid: number[];
  /** Those that no row holds; null where so many are invalid that the rest were not looked up. */
  unmatched: number[] | null;
}
