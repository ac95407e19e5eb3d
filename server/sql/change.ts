import type { Column, Steadiness, Table } from "../catalog/types";
import type { Sql } from "../kernel/fragment";
import type { PlanPath } from "../kernel/refusal";
import type { Action } from "../plan/types";
import type { NotedDate } from "./dates/targets";

export interface Assignment {
  column: Column;
  /** Reaches the column by the assignment cast. */
  value: Sql;
  /** Only constant values count towards the fingerprint. */
  steadiness: Steadiness;
  /** A literal or NULL, which has no type of its own. */
  untyped?: boolean;
  /** Written as `DEFAULT`, where `value` is the default's expression. */
  isDefault?: boolean;
  /** What the preview and the fingerprint evaluate where `value` would draw from a sequence; NULL for "not yet known". */
  inPreview?: Sql;
  /** For an import: the line whose key it takes, where that is drawn before the statement; else NULL. */
  drawnOn?: Sql;
  /** Whether a row would change, where comparing the column with `value` cannot tell. */
  differs?: Sql;
  /** The values that `value` chooses between. It casts them, so whether each may be assigned is checked apart. */
  branches?: Sql[];
  /** Written only along with the others, and no reason to change a row. */
  incidental?: boolean;
  path?: PlanPath;
}

/** One of the tests that a row must all pass. */
export interface Condition {
  sql: Sql;
  /** It reads other rows, but still holds for a row once others that pass it have been changed. */
  outlastsOthers?: boolean;
}

/**
 * One set-based statement on one table. Plans, imports and undos all compile to these, and preview, rehearsal, run
 * and batch all start from them.
 */
export interface Change {
  action: Action;
  table: Table;
  /** What the expressions call the table's row. An insert has no such row. */
  alias: string;
  /** The text after `WITH`. */
  with?: Sql;
  /** `LEFT JOIN`s that each give the row at most one partner. */
  joins: Sql[];
  /** Further `FROM` items, which `where` ties to the row. An insert reads only these. */
  using: Sql[];
  /** `using` may find a row more than once. */
  repeats?: boolean;
  /** The rows that match, whether or not they would change. Safe beside an `AND`. */
  where: Sql;
  /** What a batch checks again once the rows are chosen, where that is less than `where`. */
  recheck?: Sql;
  /** The same in parts, in place of `recheck`. A batch leaves out those that earlier batches could have swayed. */
  conditions?: Condition[];
  /** `using` costs too much to read for each batch, so what it gives is frozen with the rows. */
  joinOnce?: boolean;
  /** The joins for a batch, where `joins` were fitted to the whole filter. */
  batchJoins?: Sql[];
  assignments: Assignment[];
  /** Columns whose old values are no part of the fingerprint, because an earlier step fills them from the clock. */
  unsettled?: ReadonlySet<string>;
  /** For a delete: also delete the rows whose foreign keys would block it. */
  dependents?: boolean;
  /** For an insert: a unique bigint that orders the source's rows. */
  line?: Sql;
  /** For an insert: a statement that runs with it, and may read each line's values, drawn ones included. */
  receipt?: (inserted: { relation: Sql; line: Sql; valueOf: (column: Column) => Sql }) => Sql;
  /** The plan's dates that could be meant otherwise than they are read. */
  dates?: NotedDate[];
  path?: PlanPath;
}
