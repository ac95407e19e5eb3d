import type { Action } from "../catalog/types";
import type { ValueName } from "../plan/describe/describe";
import type { TypeFamily } from "../plan/type-family";
import type { TableName } from "../plan/types";
import type { Edge } from "../sql/cascade";

/** PostgreSQL's own text for a value, or NULL. */
export type Cell = string | null;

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

/** Why rows changed: a step chose them, a foreign key's action reached them, or they would have blocked a delete. */
export type Cause = "step" | "cascade" | "dependent";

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

/** A branch in the tree of what a delete, or a changed key, leads to. */
export interface Consequence {
  table: TableName;
  foreignKey: string;
  columns: string[];
  effect: Edge["effect"];
  rows: number;
  children: Consequence[];
}

/** Rows that triggers wrote, which the journal does not hold and undo cannot restore. */
export interface OtherWrite {
  table: TableName;
  inserted: number;
  updated: number;
  deleted: number;
}

export interface Notice {
  /** A `blocker` means that the run would be refused. */
  level: "info" | "warning" | "blocker";
  code: string;
  message: string;
}

/** The rows that a run changes in each table, cascades included. Policy is judged on it. */
export type Footprint = { table: TableName; action: Action; rows: number }[];

export type ConflictKind = "edited" | "gone" | "key-taken" | "parent-missing" | "has-children";

/** One page of the rows of a table that an undo cannot simply put back. */
export interface Conflicts {
  table: TableName;
  total: number;
  offset: number;
  key: DiffColumn[];
  columns: DiffColumn[];
  /** A side is missing where there was, or is, no such row. */
  rows: { kind: ConflictKind; key: Cell[]; before?: Cell[]; left?: Cell[]; now?: Cell[] }[];
}

/** What is known at once, before any row is counted. */
export interface Explanation {
  /** `estimate` is the planner's count of the rows that match. */
  steps: { sql: string; estimate: number | null }[];
  notices: Notice[];
  /** For its sentence. */
  names: ValueName[];
  /** Its counts can only be had by really running it and rolling back. */
  needsRehearsal: boolean;
  timeZone: string;
}

export interface StepPreview {
  sql: string;
  matched: number;
  changed: number;
  diffs: Diff[];
  consequences: Consequence[];
  conflicts: Conflicts[];
}

/** A constraint that a rehearsal broke. */
export interface Violation {
  step: number;
  constraint: string | null;
  message: string;
  detail?: string;
  examples: Diff | null;
}

export interface Preview {
  matched: number;
  changed: number;
  /** For an undo: the rows in conflict. */
  conflicts: number;
  fingerprint: string;
  rehearsed: boolean;
  steps: StepPreview[];
  notices: Notice[];
  footprint: Footprint;
  /** Known only from a rehearsal. */
  otherWrites: OtherWrite[];
  /** Where this is set, the rehearsal stopped at that step, and a blocker says so too. */
  violation: Violation | null;
  timeZone: string;
}

/** Each is checked against what the transaction really changed. */
export interface Guard {
  fingerprint?: string;
  expect?: number;
  atMost?: number;
}

export interface Batching {
  /** Rows a batch; where `targetMs` is set, only of the first. */
  size: number;
  targetMs?: number;
  restMs?: number;
  /** The run holds while a replica is further behind than this. */
  maxLagSeconds?: number;
}

export interface RunOptions {
  guard?: Guard;
  batching?: Batching;
  lockTimeoutMs?: number;
  statementTimeoutMs?: number;
}

export type RunStatus = "queued" | "running" | "paused" | "done" | "failed" | "cancelled";

export interface Progress {
  /** Rows dealt with, whether changed or skipped. Within one transaction it is an estimate. */
  done: number;
  total: number | null;
  rowsPerSecond: number | null;
  secondsLeft: number | null;
  /** Why it is waiting, if it is. */
  holding: string | null;
}
