import type { Caller } from "../auth/caller";
import type { Catalog } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import type { Batching } from "../db/types/run";
import { checkBatchOrder } from "../engine/apply/batch-order";
import { toPrecompute } from "../engine/apply/precompute";
import { changesOf, type Program } from "../engine/program";
import type { Work } from "../plan/work";
import { withProgram } from "./with-program";

/** Refuses a plan that batches would get wrong. The rows of later steps are not known until it is rehearsed. */
export async function requireBatchable(
  tx: Transaction,
  catalog: Catalog,
  { steps }: Program,
  batching: Batching,
): Promise<void> {
  for (const change of changesOf(steps)) await toPrecompute(tx, catalog, change);
  for (const change of changesOf(steps.slice(0, 1))) await checkBatchOrder(tx, change, batching);
}

/** The same for whoever is about to choose batches. */
export async function checkBatchable(
  caller: Caller,
  work: Work,
  batching: Batching,
  signal?: AbortSignal,
): Promise<void> {
  if (work.kind !== "plan") return;
  await withProgram(caller, work, { mode: "read", signal }, (tx, catalog, program) =>
    requireBatchable(tx, catalog, program, batching),
  );
}
