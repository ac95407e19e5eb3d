import type { Catalog, Column, Table } from "../../catalog/types";
import type { Section } from "../../db/schema/journal";
import type { Transaction } from "../../db/transaction";
import type { Notice, OtherWrite } from "../../db/types/run";
import type { Page } from "../../diffs/build-diff";
import type { Journal } from "../../journal/write";
import type { Sql } from "../../kernel/fragment";
import type { Program } from "../program";
import type { Conflicts, DifferenceKind } from "../types";
import { type Counters, openCounters } from "./counters";

/** Values that deferred triggers must not alter. `places` is a temporary table with their rows' `part` and `place`. */
export interface Watched {
  table: Table;
  columns: Column[];
  places: Sql;
}

/** A transaction that makes changes, and what it has done so far. */
export interface ApplyState {
  tx: Transaction;
  catalog: Catalog;
  journal: Journal;
  onConflict: Program["onConflict"];
  acceptsDifferences: boolean;
  /** Whether statements report how far they are. */
  countsProgress: boolean;
  /** Whether there is a fingerprint to check. Without one, no digest is worth its time. */
  guarded: boolean;
  /** The statement under way is the transaction's last, so what is deferred may as well happen with it. */
  closing: boolean;
  watched: Watched[];
  sections: Section[];
  /** The parts of the fingerprint. */
  digests: string[];
  conflicts: number;
  /** Null where PostgreSQL keeps none. */
  counters: Counters | null;
  otherWrites: OtherWrite[];
  /** The tables whose description the work relied on without having locked them first. */
  reliedOn: Set<Table>;
  /** Which kinds of check were made. */
  checked: Set<"read-back" | "restored">;
  /** The rows that an undo could not bring back as they were, and which page of them to keep. */
  differences: Conflicts<DifferenceKind>[];
  page: Page;
  notices: Notice[];
}

export async function newApplyState(
  tx: Transaction,
  catalog: Catalog,
  runId: number,
  next: number,
  { onConflict, acceptsDifferences = false }: Pick<Program, "onConflict" | "acceptsDifferences">,
): Promise<ApplyState> {
  return {
    tx,
    catalog,
    journal: { runId, epoch: catalog.epoch, step: 0, move: 0, next },
    onConflict,
    acceptsDifferences,
    countsProgress: false,
    guarded: false,
    closing: false,
    watched: [],
    sections: [],
    digests: [],
    conflicts: 0,
    counters: await openCounters(tx),
    otherWrites: [],
    reliedOn: new Set(),
    checked: new Set(),
    differences: [],
    page: { offset: 0, limit: 1 },
    notices: [],
  };
}
