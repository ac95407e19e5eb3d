import type { Column, Table } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import type { Notice } from "../db/types/run";
import type { Sql } from "../kernel/fragment";
import type { UndoWork } from "../plan/work";
import type { Change } from "../sql/change";

/** The rows of one table that an undo finds in conflict. */
export interface ConflictSource {
  table: Table;
  key: Column[];
  columns: Column[];
  /** Selects the list of `conflictRows`. */
  rows: Sql;
}

/** What one statement does. It has several changes only where foreign keys could run in a circle between them. */
export interface Statement {
  changes: Change[];
  conflicts?: ConflictSource[];
  /** It is part of an undo, so its rows must end up as planned, whatever triggers make of them. */
  undoes?: boolean;
  /** It puts back what triggers keep up, so deferred ones must not fire until its rows are watched. */
  retallies?: boolean;
  /** It puts deleted rows back past triggers or rules. Rows that triggers make in the `spared` tables are left there. */
  restores?: { spared: Table[] };
  /** For a single change: conditions that divide its `where` between them, and are faster to write one by one. */
  portions?: Sql[];
  /** The same changes with their rows in a set order, to try where one row takes a unique value that another gives up. */
  ordered?: Change[][];
  /** Counts the rows that it writes if none is in conflict, which is at most `most`. That spares a pass over them. */
  expected?: { most: number; count: Sql };
}

/** Values that an undo has put back. `keys` selects the `key_…` of their rows. */
export interface PutBack {
  table: Table;
  columns: Column[];
  keys: Sql;
}

/** Statements that have to share a transaction, because they share temporary tables. */
export interface StatementGroup {
  /** Temporary tables, and the rows that they start with. */
  scratch?: { name: Sql; rows: Sql }[];
  /** Runs once those are filled. `lock` is false in a preview. */
  setup?: (lock: boolean) => Sql[];
  statements: Statement[];
  /** What deferred triggers must leave as it is from here on. */
  putsBack?: PutBack[];
  /** It undoes what was committed by itself, so what is deferred happens at its end. */
  closes?: boolean;
  /** How to take it in batches, where that is not by freezing its keys. Without `take` it is one batch. */
  slices?: { total: number; take?: (from: number, to: number) => StatementGroup };
}

export interface ProgramStep {
  groups: StatementGroup[];
  /** Runs once before the step. It may refuse, and a blocker among its notices forbids the run. */
  check?: (tx: Transaction) => Promise<Notice[]>;
  beforeBatches?: (tx: Transaction) => Promise<void>;
  /** Runs after a real run only, since a rollback would not take it back. */
  finish?: (tx: Transaction) => Promise<void>;
}

/** Work, compiled. Preview, rehearsal, run and batch all start from this. */
export interface Program {
  steps: ProgramStep[];
  notices: Notice[];
  /** A later statement depends on an earlier one. */
  needsRehearsal: boolean;
  onConflict: UndoWork["onConflict"];
  acceptsDifferences?: boolean;
}

export function changesOf(steps: ProgramStep[]): Change[] {
  return steps.flatMap((step) =>
    step.groups.flatMap((group) => group.statements.flatMap((statement) => statement.changes)),
  );
}

/** The number that the journal gives a group's first statement. */
export function firstStatement(step: ProgramStep, group: number): number {
  return step.groups.slice(0, group).reduce((count, each) => count + each.statements.length, 0);
}
