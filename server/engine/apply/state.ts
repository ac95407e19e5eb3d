import type { Catalog } from "../../catalog/types";
import type { Section } from "../../db/schema/journal";
import type { Transaction } from "../../db/transaction";
import type { Journal } from "../../journal/write";
import type { Program } from "../program";

/** A transaction that makes changes, and what it has done so far. */
export interface ApplyState {
  tx: Transaction;
  catalog: Catalog;
  journal: Journal;
  onConflict: Program["onConflict"];
  /** Whether statements report how far they are. */
  countsProgress: boolean;
  /** Whether there is a fingerprint to check. Without one, no digest is worth its time. */
  guarded: boolean;
  sections: Section[];
  /** The parts of the fingerprint. */
  digests: string[];
  conflicts: number;
  /** By table oid: updates that the journal rightly holds no row for. */
  rewritten: Map<number, number>;
}

export function newApplyState(
  tx: Transaction,
  catalog: Catalog,
  runId: number,
  next: number,
  onConflict: Program["onConflict"],
): ApplyState {
  const journal = { runId, epoch: catalog.epoch, step: 0, move: 0, next };
  return {
    tx,
    catalog,
    journal,
    onConflict,
    countsProgress: false,
    guarded: false,
    sections: [],
    digests: [],
    conflicts: 0,
    rewritten: new Map(),
  };
}
