import { createHash } from "node:crypto";
import type { Journal } from "../audit/journal-write";
import { tableId } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import type { Section } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";
import type { Change } from "../sql/change";
import { withoutSecrets } from "../sql/fragment";
import type { Program } from "./program";
import type { Footprint } from "./types";

/** A transaction that makes changes, and what it has done so far. */
export interface Session {
  tx: Transaction;
  catalog: Catalog;
  journal: Journal;
  onConflict: Program["onConflict"];
  /** Whether statements report how far they are. */
  ticking: boolean;
  /** Whether there is a fingerprint to check. Without one, no digest is worth its time. */
  guarded: boolean;
  sections: Section[];
  /** The parts of the fingerprint. */
  digests: string[];
  conflicts: number;
  /** By table oid: updates that the journal rightly holds no row for. */
  rewritten: Map<number, number>;
}

export function newSession(
  tx: Transaction,
  catalog: Catalog,
  runId: number,
  next: number,
  onConflict: Program["onConflict"],
): Session {
  const journal = { runId, epoch: catalog.epoch, step: 0, move: 0, next };
  return {
    tx,
    catalog,
    journal,
    onConflict,
    ticking: false,
    guarded: false,
    sections: [],
    digests: [],
    conflicts: 0,
    rewritten: new Map(),
  };
}

/** A change's part of the fingerprint. Where its values cannot be foreseen, the way they are computed stands in. */
export function changeDigest({ table, action, assignments }: Change, rows: string): string {
  const columns = assignments.map(({ column, value, steadiness, foreseen }) =>
    (steadiness === "constant" && !column.masked) || foreseen ? column.name : [column.name, withoutSecrets(value)],
  );
  return JSON.stringify([table.schema, table.name, action, columns, rows]);
}

export function fingerprintOf(digests: string[]): string {
  return createHash("sha256").update(JSON.stringify(digests)).digest("hex").slice(0, 32);
}

export function changedIn(sections: Section[]): number {
  return sections.reduce((sum, section) => sum + (section.cause === "step" ? section.rows : 0), 0);
}

export function addFootprints(parts: Footprint): Footprint {
  const sums = new Map<string, Footprint[number]>();
  for (const { table, action, rows } of parts) {
    const id = tableId(table) + action;
    if (rows > 0) sums.set(id, { table, action, rows: rows + (sums.get(id)?.rows ?? 0) });
  }
  return [...sums.values()];
}

export function footprintOf(sections: Section[]): Footprint {
  return addFootprints(
    sections.map(({ schema, table, action, rows }) => ({ table: { schema, name: table }, action, rows })),
  );
}
