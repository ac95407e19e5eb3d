import type { ErrorCode, NoticeCode } from "../../kernel/error-codes";
import type { Action, TableName } from "../../plan/types";

/** Why rows changed: a step chose them, a foreign key's action reached them, or they would have blocked a delete. */
export type Cause = "step" | "cascade" | "dependent";

/** Rows that triggers wrote, which the journal does not hold and undo cannot restore. All 0 where they could not be counted. */
export interface OtherWrite {
  table: TableName;
  inserted: number;
  updated: number;
  deleted: number;
}

/** A `blocker` means that the run would be refused, with that code. `rows` counts what an undo left different. */
export type Notice =
  | { level: "info" | "warning"; code: NoticeCode; message: string; rows?: number }
  | { level: "blocker"; code: ErrorCode; message: string };

/** The rows that a run changes in each table, cascades included. Policy is judged on it. */
export type Footprint = { table: TableName; action: Action; rows: number }[];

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
