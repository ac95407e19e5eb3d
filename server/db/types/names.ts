import type { TableName } from "../../plan/types";

export interface SeenColumn {
  name: string;
  /** `attnum`. */
  number: number;
  type: string;
  /** The oid of the enum that it holds, also within an array or a domain. */
  enum?: number;
}

export interface SeenTable extends TableName {
  oid: number;
  kind: "table" | "child" | "partition" | "view";
  /** Its first unique index. A rename of the table leaves that name alone, and a dump keeps it. */
  index: string | null;
  columns: SeenColumn[];
}

export interface SeenEnum {
  oid: number;
  labels: { oid: number; name: string }[];
}

/** The user's names at one moment, with the numbers that the database had given them. */
export interface Seen {
  tables: SeenTable[];
  enums: SeenEnum[];
}

/** What became of one name. A table's name is its `tableId`. */
export interface NameChange {
  name: string;
  /** Null where it was dropped, or is lost. */
  now: string | null;
  /** What it may be now. Beside a `now`, only rules and policies heed these. */
  maybe?: string[];
  /** Further names that a rule holds for. */
  also?: string[];
}

/** An enum's old labels and their new ones. Null where that is not known. */
export type LabelChanges = [was: string, now: string | null][];

export interface ColumnChange extends NameChange {
  labels?: LabelChanges;
}

export interface TableChange extends NameChange {
  columns: ColumnChange[];
}

/** When the names in a rule or a policy held: `changes` lead from them to the names of `epoch`. */
export interface NamedAt {
  epoch: number;
  changes: TableChange[];
}

/** A table and some of its columns, as a journal's section or a rule names them. */
export interface NamedTable extends TableName {
  oid: number;
  columns: SeenColumn[];
  /** These are all the columns that it had. */
  whole: boolean;
  /** Its numbers are from before a restore, and mean nothing. */
  restored: boolean;
}

/** What it takes to read the sections that were journalled before names were recorded. */
export interface EarlyJournal {
  /** The names of the first epoch. */
  seen: Seen;
  /** Runs up to this one came out of a backup. */
  lastRestoredRun: number;
  /** Each table of those sections, once for each set of columns. */
  tables: NamedTable[];
  /** By the oid of an enum or of a label: the last of those runs that it was made or renamed after. */
  changedAfter: Record<string, number>;
}
