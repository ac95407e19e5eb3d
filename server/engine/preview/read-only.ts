import type { Catalog } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import type { Page } from "../../diffs/build-diff";
import { conflictRefusal } from "../conflicts";
import { fingerprintOf } from "../fingerprint";
import { addFootprints } from "../footprint";
import { withoutRepeats } from "../notices";
import type { Program } from "../program";
import { stepSql } from "../step-sql";
import type { Preview } from "../types";
import { addMeasure, emptyMeasure, type Measure, measureMove } from "./measure";

/** One measure a step, as a preview. */
export function assemblePreview(tx: Transaction, catalog: Catalog, program: Program, measures: Measure[]): Preview {
  const whole = emptyMeasure();
  for (const measure of measures) addMeasure(whole, measure);
  const conflicts = whole.conflicts.reduce((sum, each) => sum + each.total, 0);
  const stopped: Notice[] =
    conflicts > 0 && program.onConflict === "stop"
      ? [{ level: "blocker", code: "conflicts", message: conflictRefusal(conflicts, whole.conflicts).message }]
      : [];
  return {
    matched: whole.matched,
    changed: whole.changed,
    conflicts,
    fingerprint: fingerprintOf(whole.digests),
    rehearsed: false,
    steps: program.steps.map((step, index) => {
      const { digests: _digests, notices: _notices, ...measure } = measures[index] ?? emptyMeasure();
      return { sql: stepSql(tx, catalog, step).text, ...measure };
    }),
    notices: withoutRepeats([...stopped, ...whole.notices, ...program.notices]),
    footprint: addFootprints(whole.diffs.map(({ table, action, total }) => ({ table, action, rows: total }))),
    otherWrites: [],
    violation: null,
    timeZone: tx.timeZone,
  };
}

/** The preview of a program whose statements do not depend on each other. It writes to no lasting table. */
export async function foresee(tx: Transaction, catalog: Catalog, program: Program, page: Page): Promise<Preview> {
  const measures: Measure[] = [];
  for (const step of program.steps) {
    const measure = { ...emptyMeasure(), notices: (await step.check?.(tx)) ?? [] };
    for (const unit of step.units) {
      for (const statement of unit.setup?.(false) ?? []) await tx.execute(statement);
      for (const move of unit.moves) addMeasure(measure, await measureMove(tx, catalog, move, page));
      for (const statement of unit.teardown ?? []) await tx.execute(statement);
    }
    measures.push(measure);
  }
  return assemblePreview(tx, catalog, program, measures);
}
