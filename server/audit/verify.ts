import { desc, eq } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import { trail } from "../db/schema/audit";
import { runs } from "../db/schema/runs";
import { type Transaction, transaction } from "../db/transaction";
import { chainHead } from "../inputs/audit";
import { parseValue } from "../inputs/parse-input";
import { type Fault, firstFault } from "../journal/faults";

export interface Verification {
  intact: boolean;
  entries: number;
  runs: number;
  /** The last entry's number and hash, as `12:ab34…`. Kept elsewhere, it vouches for everything before it. */
  head: string | null;
  firstBreak: Fault | null;
}

async function checkHead(tx: Transaction, head: string): Promise<Fault | null> {
  const [entry, hash] = parseValue("invalid-head", chainHead, head).split(":");
  const [found] = await tx.orm
    .select({ hash: trail.hash })
    .from(trail)
    .where(eq(trail.entry, Number(entry)));
  if (found?.hash === hash) return null;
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
    const [last] = await tx.orm
      .select({ entry: trail.entry, hash: trail.hash })
      .from(trail)
      .orderBy(desc(trail.entry))
      .limit(1);
    return {
      intact: firstBreak === null,
      entries: await tx.orm.$count(trail),
      runs: await tx.orm.$count(runs),
      head: last ? `${last.entry}:${last.hash}` : null,
      firstBreak,
    };
  });
}
