import type { Caller } from "../auth/caller";
import { toProblem } from "../catalog/explain-failure";
import { loadCatalog } from "../catalog/load";
import type { Catalog } from "../catalog/types";
import { type Transaction, type TransactionOptions, transaction } from "../db/transaction";
import { compileWork } from "../engine/compile/compile-work";
import { lockedCatalog } from "../engine/compile/locked-catalog";
import type { Program } from "../engine/program";
import { isRefusal, refusalOf } from "../kernel/refusal";
import type { Work } from "../plan/work";
import { authorizeWork } from "./authorize";

export const DEFAULT_TIMEOUTS = { lockTimeoutMs: 5000, statementTimeoutMs: 15 * 60_000 };

export function timeZoneOf(work: Work): string | undefined {
  return work.kind === "plan" ? work.timeZone : undefined;
}

/** Compiles someone's work in a transaction that is always rolled back. Whatever goes wrong is thrown as a refusal. */
export async function withProgram<T>(
  { database, actor }: Caller,
  work: Work,
  options: Pick<TransactionOptions, "mode" | "signal" | "lockTimeoutMs">,
  body: (tx: Transaction, catalog: Catalog, program: Program) => Promise<T>,
): Promise<T> {
  let catalog: Catalog | undefined;
  try {
    return await transaction(
      database,
      { ...DEFAULT_TIMEOUTS, ...options, timeZone: timeZoneOf(work), rollBack: true },
      async (tx) => {
        await authorizeWork(tx, actor, work);
        catalog = await (options.mode === "write" ? lockedCatalog(tx, work) : loadCatalog(tx));
        return body(tx, catalog, await compileWork(tx, catalog, work));
      },
    );
  } catch (error) {
    throw isRefusal(error) ? error : refusalOf(toProblem(error, catalog));
  }
}
