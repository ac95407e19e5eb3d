import type { Action } from "../catalog/types";
import type { Cell, Diff, Footprint, Preview, StepPreview } from "../engine/types";
import type { TableName } from "../plan/types";

/** What policy says about a change. */
export interface Verdict {
  review: boolean;
  /** How many people must approve it; 0 where it needs no review. */
  approvers: number;
  /** No approval can allow it. */
  overCap: boolean;
  /** Whole sentences. Where it is over a cap, only those that say so. */
  reasons: string[];
  /** For how long an approval of it holds. */
  approvalHours: number;
}

export type Decision = "approved" | "changes-requested" | "rejected";

export type EntryKind = Decision | "comment" | "withdrawn";

/** `failed` changed nothing, and may be tried again. `stopped` is a batched run that ended part way. */
export type RequestState =
  | "waiting"
  | "approved"
  | "expired"
  | "changes-requested"
  | "rejected"
  | "withdrawn"
  | "running"
  | "done"
  | "drifted"
  | "failed"
  | "stopped";

/** A preview without its rows. */
export interface Outline
  extends Pick<Preview, "matched" | "changed" | "conflicts" | "fingerprint" | "footprint" | "notices" | "otherWrites"> {
  steps: Pick<StepPreview, "sql" | "matched" | "changed" | "consequences">[];
  /** Why policy asked for a review. */
  reasons: string[];
}

export interface SampledDiff extends Pick<Diff, "table" | "action" | "cause" | "total"> {
  step: number;
  key: string[];
  columns: string[];
  rows: { key: Cell[]; before?: Cell[]; after?: Cell[] }[];
}

export type Sample = SampledDiff[];

export interface MovedRow {
  table: TableName;
  /** Such as `id 17`. */
  key: string;
  how: "joined" | "left" | "old-value" | "new-value";
  cells: { column: string; was: Cell; now: Cell }[];
}

/** How the rows differ from those of the request. */
export interface Drift {
  counts: { table: TableName; action: Action; was: number; now: number }[];
  rows: MovedRow[];
  /** More rows may have moved than are listed. */
  partial: boolean;
}

export type WebhookEvent = "request" | "decision" | "run";

/**
 * Names, counts and codes only. Sentences, reasons, comments and error messages can all quote a row's values, so
 * none of them has a place here.
 */
export interface WebhookPayload {
  type:
    | `request.${"opened" | "revised" | Exclude<EntryKind, "comment">}`
    | `run.${"done" | "failed" | "cancelled"}`
    | "test";
  database: string;
  actor: string;
  request?: { id: number; revision?: number; approvals?: number; approvers?: number; atMost?: number };
  run?: { id: number; kind: string; changed: number; undoes?: number; error?: string };
  tables: Footprint;
}
