import type { Caller } from "../auth/caller";
import { estimateStep } from "../engine/preview/estimate";
import { valueNames } from "../engine/preview/value-names";
import { stepSql } from "../engine/step-sql";
import type { Explanation } from "../engine/types";
import type { Work } from "../plan/work";
import { withProgram } from "./with-program";

/** The SQL, and all else that can be told without counting the rows. */
export function explain(caller: Caller, work: Work, { signal }: { signal?: AbortSignal } = {}): Promise<Explanation> {
  return withProgram(caller, work, { mode: "read", signal }, async (tx, catalog, program) => {
    const steps: Explanation["steps"] = [];
    for (const step of program.steps)
      steps.push({ sql: stepSql(tx, catalog, step).text, estimate: await estimateStep(tx, step) });
    const names = await valueNames(tx, catalog, work);
    return { steps, names, notices: program.notices, needsRehearsal: program.needsRehearsal, timeZone: tx.timeZone };
  });
}
