import { type Caller, requireRole } from "../auth/caller";
import { type Transaction, type TransactionOptions, transaction } from "../db/transaction";
import { type Concealment, loadConcealment } from "./concealment";

/** For reading values: the journal spells them in UTC, and parents' names come from tables that may be locked. */
export const JOURNAL_VALUES = { timeZone: "UTC", lockTimeoutMs: 5000 };

/** Lets a viewer read the audit trail on one snapshot. `body` must leave out what `concealment` conceals. */
export async function readingTrail<T>(
  { actor, database }: Caller,
  options: Pick<TransactionOptions, "timeZone" | "lockTimeoutMs" | "signal">,
  body: (tx: Transaction, concealment: Concealment) => Promise<T>,
): Promise<T> {
  requireRole(actor, "viewer");
  return transaction(database, { ...options, mode: "read" }, async (tx) => body(tx, await loadConcealment(tx)));
}
