import type { Cell, TableName } from "../plan/types";
import type { MovedCount } from "../policy/moved-counts";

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

export interface MovedRow {
  table: TableName;
  /** Such as `id 17`. */
  key: string;
  how: "joined" | "left" | "old-value" | "new-value";
  cells: { column: string; was: Cell; now: Cell }[];
}

/** How the rows differ from those of the request. */
export interface Drift {
  counts: MovedCount[];
  rows: MovedRow[];
  /** More rows may have moved than are listed. */
  partial: boolean;
}
