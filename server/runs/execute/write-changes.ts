import type { Catalog } from "../../catalog/types";
import type { Run } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { type ApplyState, newApplyState } from "../../engine/apply/state";
import { addFootprints, changedIn, footprintOf } from "../../engine/footprint";
import { withoutRepeats } from "../../engine/notices";
import { addWrites, countWrites, otherWrites } from "../../engine/other-writes";
import type { Program } from "../../engine/program";
import { nextSection } from "../../journal/count";
import type { NoticeCode } from "../../kernel/error-codes";
import { sql } from "../../kernel/fragment";
import { notifyChangedTables } from "./notify";

/** One transaction's work on a run. The transaction holds the run's lock. */
export interface RunContext {
  tx: Transaction;
  run: Run;
  catalog: Catalog;
  program: Program;
}

const MAY_WRITE_ELSEWHERE = new Set<NoticeCode>(["trigger", "trigger-writes", "rules", "drawn-values"]);

/**
 * Lets `write` make its changes, checks deferred constraints, finds what triggers wrote, and queues the notification.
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
  const state = newApplyState(tx, catalog, run.id, await nextSection(tx, run.id), program.onConflict);
  const watching = catalog.functions.length > 0 || program.notices.some(({ code }) => MAY_WRITE_ELSEWHERE.has(code));
  const before = watching ? await countWrites(tx) : null;
  const notices = await write(state);
  await tx.execute(sql`SET CONSTRAINTS ALL IMMEDIATE`);
  const others = before ? otherWrites(catalog, before, await countWrites(tx), state.sections, state.rewritten) : [];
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
