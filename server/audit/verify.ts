import { type Caller, requireRole } from "../auth/caller";
import { type Transaction, transaction } from "../db/transaction";
import { type Fault, firstFault } from "../journal/faults";
import { literal, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";

export interface Verification {
  intact: boolean;
  entries: number;
  runs: number;
  /** The last entry's number and hash, as `12:ab34…`. Kept elsewhere, it vouches for everything before it. */
  head: string | null;
  firstBreak: Fault | null;
}

async function checkHead(tx: Transaction, head: string): Promise<Fault | null> {
  const [, entry, hash] = /^([1-9]\d{0,14}):([0-9a-f]{64})$/.exec(head.trim().toLowerCase()) ?? [];
  if (!entry || !hash) {
    throw new Refusal(
      "invalid-head",
      "A head is an entry's number, a colon and 64 hexadecimal digits, as verify prints it.",
    );
  }
  const [[found] = []] = await tx.rows(sql`SELECT hash FROM setwise.trail WHERE entry = ${literal(entry)}`);
  if (found === hash) return null;
  const message = found
    ? `Entry ${entry} does not match the head that was kept: the chain up to it was rewritten, or the head is another database's.`
    : `The chain has no entry ${entry}, which the kept head names: entries were removed, or the head is another database's.`;
  return { entry: Number(entry), run: null, message };
}

/** Recomputes every hash. `head` is what an earlier check printed. */
export async function verifyTrail(
  caller: Caller,
  options: { head?: string; signal?: AbortSignal } = {},
): Promise<Verification> {
  requireRole(caller.actor, "viewer");
  return transaction(caller.database, { mode: "read", signal: options.signal }, async (tx) => {
    const againstHead = options.head === undefined ? null : await checkHead(tx, options.head);
    const inChain = await firstFault(tx);
    const headIsFirst = againstHead && (inChain?.entry ?? Number.MAX_VALUE) > Number(againstHead.entry);
    const firstBreak = headIsFirst ? againstHead : inChain;
    const [[entries, runs, head = null] = []] = await tx.rows(sql`
      SELECT (SELECT count(*) FROM setwise.trail), (SELECT count(*) FROM setwise.runs),
        (SELECT entry || ':' || hash FROM setwise.trail ORDER BY entry DESC LIMIT 1)`);
    return { intact: firstBreak === null, entries: Number(entries), runs: Number(runs), head, firstBreak };
  });
}
