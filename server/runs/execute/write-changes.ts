import type { Catalog } from "../../catalog/types";
import type { Run } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { addFootprints, changedIn, footprintOf } from "../../engine/footprint";
import { withoutRepeats } from "../../engine/notices";
import { addWrites } from "../../engine/other-writes";
import type { Program } from "../../engine/program";
import { checkBeforeCommit } from "../../engine/verify/before-commit";
import { type ApplyState, newApplyState } from "../../engine/verify/state";
import { nextSection } from "../../journal/count";
import { notifyChangedTables } from "./notify";

/** One transaction's work on a run. The transaction holds the run's lock. */
export interface RunContext {
  tx: Transaction;
  run: Run;
  catalog: Catalog;
  program: Program;
}

/**
 * Lets `write` make its changes, checks them against the database, and queues the notification.
 * Returns the run's new totals.
 */
export async function writeChanges(
  context: RunContext,
  write: (state: ApplyState) => Promise<Notice[]>,
): Promise<{
  state: ApplyState;
  totals: Pick<Run, "changed" | "conflicts" | "footprint" | "otherWrites" | "notices">;
}> {
  const { tx, run, catalog, program } = context;
  const state = await newApplyState(tx, catalog, run.id, await nextSection(tx, run.id), program);
  const notices = [...(await write(state)), ...(await checkBeforeCommit(state))];
  const others = state.otherWrites;
  const footprint = addFootprints([...run.footprint, ...footprintOf(state.sections)]);
  await notifyChangedTables(
    tx,
    run.id,
    [...footprintOf(state.sections), ...others].map(({ table }) => table),
  );
  const totals = {
    changed: run.changed + changedIn(state.sections),
    conflicts: run.conflicts + state.conflicts,
    footprint,
    otherWrites: addWrites([...run.otherWrites, ...others]),
    notices: withoutRepeats([...run.notices, ...notices]),
  };
  return { state, totals };
}
