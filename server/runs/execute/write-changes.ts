import type { Catalog } from "../../catalog/types";
import type { Run } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { startWriting, type Writing } from "../../engine/apply/state";
import { addFootprints, changedIn, footprintOf } from "../../engine/footprint";
import { withoutRepeats } from "../../engine/notices";
import { addWrites, countWrites, otherWrites } from "../../engine/other-writes";
import type { Program } from "../../engine/program";
import { sql } from "../../kernel/fragment";
import { announceTables } from "./notify";

/** One transaction's turn at a run. It holds the run's lock. */
export interface Turn {
  tx: Transaction;
  run: Run;
  catalog: Catalog;
  program: Program;
}

const MAY_WRITE_ELSEWHERE = new Set(["trigger", "trigger-writes", "rules", "drawn-values"]);

/**
 * Lets `write` make its changes, checks deferred constraints, finds what triggers wrote, and queues the notification.
 * Returns the run's new totals.
 */
export async function journalled(
  turn: Turn,
  write: (writing: Writing) => Promise<Notice[]>,
): Promise<{ writing: Writing; totals: Pick<Run, "changed" | "conflicts" | "footprint" | "otherWrites" | "notices"> }> {
  const { tx, run, catalog, program } = turn;
  const [[next] = []] = await tx.rows(
    sql`SELECT coalesce(max(section) + 1, 0) FROM setwise.journal_sections WHERE run_id = ${run.id}`,
  );
  const writing = startWriting(tx, catalog, run.id, Number(next), program.onConflict);
  const watching = catalog.functions.length > 0 || program.notices.some(({ code }) => MAY_WRITE_ELSEWHERE.has(code));
  const before = watching ? await countWrites(tx) : null;
  const notices = await write(writing);
  await tx.execute(sql`SET CONSTRAINTS ALL IMMEDIATE`);
  const others = before ? otherWrites(catalog, before, await countWrites(tx), writing.sections, writing.rewritten) : [];
  const footprint = addFootprints([...run.footprint, ...footprintOf(writing.sections)]);
  await announceTables(turn, writing, others);
  const totals = {
    changed: run.changed + changedIn(writing.sections),
    conflicts: run.conflicts + writing.conflicts,
    footprint,
    otherWrites: addWrites([...run.otherWrites, ...others]),
    notices: withoutRepeats([...run.notices, ...notices]),
  };
  return { writing, totals };
}
