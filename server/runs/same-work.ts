import { isDeepStrictEqual } from "node:util";
import type { Caller } from "../auth/caller";
import { currentCatalog } from "../catalog/load";
import type { Run } from "../db/schema/runs";
import { isPassingTrouble, isRefusal, Refusal } from "../kernel/refusal";
import { redactWork } from "../plan/redact";
import type { Work } from "../plan/work";
import { preview } from "./preview";
import { storable } from "./storable";

/** All that decides what the work does. A file counts by its digest, whichever stored copy it is read from. */
function essence(work: Work): unknown {
  if (work.kind === "undo") return storable({ ...work, acceptDifferences: work.acceptDifferences ?? false });
  const steps = work.plan.steps.map((step) => (step.action === "import" ? { ...step, upload: undefined } : step));
  return storable({ ...work, plan: { ...work.plan, steps }, parameters: work.parameters ?? {}, recipe: undefined });
}

const alike = (one: Work, other: Work): boolean => isDeepStrictEqual(essence(one), essence(other));

async function changesNothing(caller: Caller, work: Work): Promise<boolean> {
  try {
    const { changed, violation } = await preview(caller, work, { limit: 1 });
    return changed === 0 && violation === null;
  } catch (error) {
    if (!isRefusal(error) || isPassingTrouble(error.problem)) throw error;
    return false;
  }
}

/**
 * Values that are not audited are kept nowhere, and neither is a digest that they could be guessed from. So such a run
 * answers for the work only where that is true whatever its values were: it came to nothing, or the rows show it done.
 */
async function answersFor(caller: Caller, run: Run, work: Work): Promise<boolean> {
  // A run that could not read the catalog was stored without any of its values.
  const catalogs = [await currentCatalog(caller.database), null];
  if (!catalogs.some((catalog) => alike(run.work, redactWork(work, catalog).work))) return false;
  if (run.status === "done") return changesNothing(caller, work);
  return run.status === "failed" || run.status === "cancelled";
}

/** Refuses work that comes with the idempotency key of a run, unless it is that run's work. */
export async function requireSameWork(caller: Caller, run: Run, work: Work): Promise<void> {
  if (run.redacted ? await answersFor(caller, run, work) : alike(run.work, work)) return;
  const message = run.redacted
    ? `Run ${run.id} has that idempotency key, and its status is "${run.status}". Its values were not kept, so there is no telling whether this is the same change.`
    : `Run ${run.id} has that idempotency key, and is another change.`;
  throw new Refusal("key-reused", `${message} Nothing was changed.`);
}
