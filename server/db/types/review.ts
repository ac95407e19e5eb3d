import type { Action, Cell, TableName } from "../../plan/types";
import type { Cause, Footprint, Notice, OtherWrite } from "./run";

export type Decision = "approved" | "changes-requested" | "rejected";

export type EntryKind = Decision | "comment" | "withdrawn";

/** A preview without its rows. */
export interface Outline {
  matched: number;
  changed: number;
  conflicts: number;
  fingerprint: string;
  footprint: Footprint;
  notices: Notice[];
  otherWrites: OtherWrite[];
  steps: { sql: string; matched: number; changed: number; consequences: Consequence[] }[];
  /** Why policy asked for a review. */
  reasons: string[];
}

export interface SampledDiff {
  table: TableName;
  action: Action;
  cause: Cause;
  total: number;
  step: number;
  key: string[];
  columns: string[];
  rows: { key: Cell[]; before?: Cell[]; after?: Cell[] }[];
}

export type Sample = SampledDiff[];

/** A branch in the tree of what a delete, or a changed key, leads to. */
export interface Consequence {
  table: TableName;
  foreignKey: string;
  columns: string[];
  effect: "delete" | "delete-first" | "set-null" | "set-default" | "follow" | "block";
  rows: number;
  children: Consequence[];
}
