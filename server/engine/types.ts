import type { Consequence } from "../db/types/review";
import type { Footprint, Notice, OtherWrite } from "../db/types/run";
import type { Diff, DiffColumn } from "../diffs/types";
import type { ValueName } from "../plan/describe/describe";
import type { Cell, TableName } from "../plan/types";

/** Why a row is in conflict with later work. */
export type ConflictKind = "edited" | "gone" | "key-taken" | "parent-missing" | "has-children";

/** What a trigger makes of an undo: it alters the row, keeps it from coming back, or keeps it from going. */
export type DifferenceKind = "altered" | "kept-out" | "stays";

/** One page of the rows of a table that an undo cannot simply put back. */
export interface Conflicts<Kind = ConflictKind> {
  table: TableName;
  total: number;
  offset: number;
  key: DiffColumn[];
  columns: DiffColumn[];
  /** A side is missing where there was, or is, no such row. */
  rows: { kind: Kind; key: Cell[]; before?: Cell[]; left?: Cell[]; now?: Cell[] }[];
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
  /** Known only from the rehearsal of an undo. `now` is what it would leave. */
  differences: Conflicts<DifferenceKind>[];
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
  /** Likewise, for an undo: the rows that triggers keep from being as they were. */
  differences: number;
  /** Where this is set, the rehearsal stopped at that step, and a blocker says so too. */
  violation: Violation | null;
  timeZone: string;
}
