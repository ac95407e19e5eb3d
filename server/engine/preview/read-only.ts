import type { Catalog } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import type { Page } from "../../diffs/build-diff";
import { conflictRefusal } from "../conflicts";
import { fingerprintOf } from "../fingerprint";
import { addFootprints } from "../footprint";
import { withoutRepeats } from "../notices";
import type { Program } from "../program";
import { runSetup } from "../scratch";
import { stepSql } from "../step-sql";
import type { Preview } from "../types";
import { addMeasure, emptyMeasure, type Measure, measureStatement } from "./measure";

/** One measure a step, as a preview. */
export function assemblePreview(tx: Transaction, catalog: Catalog, program: Program, measures: Measure[]): Preview {
  const all = emptyMeasure();
  for (const measure of measures) addMeasure(all, measure);
  const conflicts = all.conflicts.reduce((sum, each) => sum + each.total, 0);
  const stopped: Notice[] =
    conflicts > 0 && program.onConflict === "stop"
      ? [{ level: "blocker", code: "conflicts", message: conflictRefusal(conflicts, all.conflicts).message }]
      : [];
  return {
    matched: all.matched,
    changed: all.changed,
    conflicts,
    fingerprint: fingerprintOf(all.digests),
    rehearsed: false,
    steps: program.steps.map((step, index) => {
      const { digests: _digests, notices: _notices, ...measure } = measures[index] ?? emptyMeasure();
      return { sql: stepSql(tx, catalog, step).text, ...measure };
    }),
    notices: withoutRepeats([...stopped, ...all.notices, ...program.notices]),
    footprint: addFootprints(all.diffs.map(({ table, action, total }) => ({ table, action, rows: total }))),
    otherWrites: [],
    differences: 0,
    violation: null,
    timeZone: tx.timeZone,
  };
}

/** The preview of a program whose statements do not depend on each other. It writes to no lasting table. */
export async function previewReadOnly(
  tx: Transaction,
  catalog: Catalog,
  program: Program,
  page: Page,
): Promise<Preview> {
  const measures: Measure[] = [];
  for (const step of program.steps) {
    const measure = { ...emptyMeasure(), notices: (await step.check?.(tx)) ?? [] };
    for (const group of step.groups) {
      await runSetup(tx, group, false);
      for (const statement of group.statements)
        addMeasure(measure, await measureStatement(tx, catalog, statement, page));
    }
    measures.push(measure);
  }
  return assemblePreview(tx, catalog, program, measures);
}
