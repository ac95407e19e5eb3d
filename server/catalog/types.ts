import type { TypeFamily } from "../plan/type-family";
import type { Action, TableName } from "../plan/types";

/** A type with its domains resolved. Type names come from PostgreSQL, quoted, and are safe in SQL. */
export interface ColumnType {
  /** As declared: `character varying(40)`, or a domain's name. */
  declared: string;
  /** The underlying type with its modifier: `numeric(5,2)`. */
  sized: string;
  /** The underlying type with no modifier, so that a cast to it neither rounds nor truncates. */
  base: string;
  /** Its name in `pg_type`: `int4`, `timestamptz`, `_text`. */
  name: string;
  /** `atttypmod`, or -1. */
  modifier: number;
  family: TypeFamily;
  /** `=` holds only between values with the same text. */
  exact: boolean;
  /** It has `=` and `<`. */
  sortable: boolean;
  /** Its text depends on the time zone. */
  zoned: boolean;
  composite: boolean;
  labels?: string[];
  element?: ColumnType;
}

/** `constant`: the same at any time. `clock`: the same within a statement. `volatile`: a sequence, or chance. */
export type Steadiness = "constant" | "clock" | "volatile";

export interface Column {
  name: string;
  /** `attnum`, which survives a rename. */
  number: number;
  type: ColumnType;
  nullable: boolean;
  /** Its own default, its domain's, or its identity's `nextval`. */
  default: { expression: string; steadiness: Steadiness } | null;
  /** The expression of a generated column. */
  generated: string | null;
  identity: "always" | "by-default" | null;
  /** The sequence that it owns, quoted. */
  sequence: string | null;
  comment: string | null;
  privileges: { select: boolean; insert: boolean; update: boolean };
  /** No plan may set it. */
  locked: boolean;
  /** Its values are shown to nobody, and nothing may be computed from them. */
  masked: boolean;
  /** False where the journal must hold none of its values. */
  audited: boolean;
  /** Words for stored values: `{ "2": "Shipped" }`. */
  valueLabels: Record<string, string> | null;
  format: string | null;
}

export type ReferentialAction = "no-action" | "restrict" | "cascade" | "set-null" | "set-default";

export interface ForeignKey {
  name: string;
  child: TableName;
  columns: string[];
  parent: TableName;
  parentColumns: string[];
  onDelete: ReferentialAction;
  /** The columns that a delete sets to NULL or their default: all of them, unless the key lists some. */
  cleared: string[];
  onUpdate: ReferentialAction;
  deferrable: boolean;
  /** An index on the child starts with one of its columns. */
  indexed: boolean;
  /** It stands for keys declared on single partitions of the child: a relation to follow, but no constraint itself. */
  ofPartition: boolean;
}

export interface Trigger {
  name: string;
  timing: "before" | "after" | "instead";
  events: Action[];
  eachRow: boolean;
  /** For `UPDATE OF`; empty where any column fires it. */
  columns: string[];
  /** Tables that its function's source seems to write. */
  writes: string[];
}

export interface Table extends TableName {
  oid: number;
  kind: "table" | "partitioned" | "view" | "materialized-view" | "foreign";
  partitionOf: TableName | null;
  /** The tables that it is a partition of or inherits from, directly or not. */
  ancestors: TableName[];
  /** Other tables inherit from it, so its key does not identify a row. */
  inherited: boolean;
  comment: string | null;
  /** The planner's count, or null before the first `ANALYZE`. */
  estimate: number | null;
  columns: Column[];
  /** The primary key, else a unique index on NOT NULL columns, else empty. */
  key: string[];
  /** Every unique index on plain columns with no predicate. */
  uniques: { name: string; columns: string[] }[];
  checks: { name: string; columns: string[] }[];
  foreignKeys: ForeignKey[];
  referencedBy: ForeignKey[];
  triggers: Trigger[];
  hasRules: boolean;
  /** For a view: the relations that it reads, directly or not. */
  reads: TableName[];
  privileges: { select: boolean; insert: boolean; update: boolean; delete: boolean };
  /** Where row-level security binds this role: the conditions that a row must meet, as SQL. */
  rowSecurity: { update: string; delete: string } | null;
  access: "hidden" | "read-only" | "changeable";
  deletable: boolean;
  /** The column that names a row to people. */
  displayColumn: string | null;
}

export interface Routine {
  schema: string;
  kind: "plain" | "aggregate" | "set";
  /** What `x` may be for `x.name` to call it. */
  dotted: "nothing" | "value" | "row";
  /** It came with PostgreSQL or with an extension. */
  packaged: boolean;
}

/** The user's schemas as this role finds them, with the admin's rules laid over them. */
export interface Catalog {
  serverVersion: number;
  /** The oid of one of Setwise's own tables. It changes when all oids do: in a dump and restore. */
  epoch: number;
  /** Schemas in which a bare table name is looked up, in order. */
  searchPath: string[];
  /** By `tableId`. Hidden tables are here too, since cascades reach them: look up with `findTable`. */
  tables: ReadonlyMap<string, Table>;
  /** The database's own functions that an admin allows in formulas. */
  functions: { schema: string; name: string; steadiness: Steadiness }[];
  /** By name, the functions that a formula's names could reach, allowed or not. */
  routines: ReadonlyMap<string, Routine[]>;
}
