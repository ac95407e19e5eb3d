import type { EarlyJournal, TableChange } from "../db/types/names";
import type { TablePolicy, TableRule } from "../db/types/rules";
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
  /** The expression of a generated column. It is a question mark until `loadExpressions` has read it. */
  generated: string | null;
  /** The columns that this expression reads. */
  generatedFrom: string[];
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

/** How a key or an index compares two values, as SQL. `collation` is null where the values bring their own. */
export interface Equality {
  operator: string;
  collation: string | null;
}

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
  /** For each column: parent on the left, child on the right. */
  equality: Equality[];
  /** False where it is `NOT ENFORCED`, or its triggers on the parent are disabled: it neither cascades nor blocks. */
  acts: boolean;
  /** The same for the child's side: whether a row needs its parent in order to be written. */
  checked: boolean;
  /** False under `NOT VALID`, where old rows may lack their parent. */
  validated: boolean;
  /** An index on the child starts with one of its columns. */
  indexed: boolean;
  /** It stands for keys declared on single partitions of the child: a relation to follow, but no constraint itself. */
  ofPartition: boolean;
}

/** What a trigger's function, and those that it calls, seem to do. It is read from their source, so it is a guess. */
export interface TriggerEffects {
  /** Tables that it writes, as the source spells them. */
  writes: string[];
  /** Columns that its `UPDATE`s set, in whichever table. */
  updates: string[];
  /** It runs SQL that it builds, or is not written in SQL, so it may write anywhere. */
  opaque: boolean;
  /** The row's columns that it assigns. */
  assigns: string[];
  /** Those of them that get a value which does not depend on the one being written. */
  stamps: string[];
  unlinksLargeObjects: boolean;
}

export interface Trigger extends TriggerEffects {
  name: string;
  timing: "before" | "after" | "instead";
  events: Action[];
  eachRow: boolean;
  /** For `UPDATE OF`; empty where any column fires it. */
  columns: string[];
}

/** A unique index or an exclusion constraint. Two rows clash where all its parts compare as true. */
export interface ExclusiveIndex {
  name: string;
  /** The columns that its parts and its predicate read. */
  columns: string[];
  parts: (Equality & { expression: string })[];
  predicate: string | null;
  nullsClash: boolean;
}

/** A table's SQL expressions. PostgreSQL prints these only under a lock on it, so `loadExpressions` reads them apart. */
export interface Expressions {
  /** The conditions of row-level security that a row must meet. */
  policies: { update: string; delete: string };
  exclusiveIndexes: ExclusiveIndex[];
  /** `NOT VALID` checks, which old rows may break. */
  unvalidatedChecks: { name: string; columns: string[]; expression: string }[];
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
  /** Every unique index on plain columns with no predicate, under which no two rows are equal by `=`. */
  uniques: { name: string; columns: string[]; deferred: boolean }[];
  checks: { name: string; columns: string[] }[];
  foreignKeys: ForeignKey[];
  referencedBy: ForeignKey[];
  triggers: Trigger[];
  hasRules: boolean;
  /** For a view: the relations that it reads, directly or not. */
  reads: TableName[];
  privileges: { select: boolean; insert: boolean; update: boolean; delete: boolean };
  /** Row-level security binds this role. */
  rowSecurity: boolean;
  /** Read it with `expressionsOf`. */
  expressions?: Expressions;
  access: "hidden" | "read-only" | "changeable";
  deletable: boolean;
  /** A rule that has lost its table or its column holds here, until an admin says where it belongs. */
  underLostRule?: boolean;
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
  /** It goes up whenever names have changed. Whatever stores names stores this with them. */
  epoch: number;
  /** What changed at the end of each epoch, from `FIRST_EPOCH` on. */
  nameChanges: TableChange[][];
  earlyJournal: EarlyJournal | null;
  rules: TableRule[];
  policies: TablePolicy[];
  /** Schemas in which a bare table name is looked up, in order. */
  searchPath: string[];
  /** By `tableId`. Hidden tables are here too, since cascades reach them: look up with `findTable`. */
  tables: ReadonlyMap<string, Table>;
  /** The database's own functions that an admin allows in formulas. */
  functions: { schema: string; name: string; steadiness: Steadiness }[];
  /** By name, the functions that a formula's names could reach, allowed or not. */
  routines: ReadonlyMap<string, Routine[]>;
}
