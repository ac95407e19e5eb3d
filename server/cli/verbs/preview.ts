import type { Caller } from "../../auth/caller";
import { transaction } from "../../db/transaction";
import type { Preview } from "../../engine/types";
import type { Work } from "../../plan/work";
import { policyVerdict } from "../../policy/enforce";
import type { Verdict } from "../../policy/judge";
import { preview } from "../../runs/preview";
import { type PlanOptions, withPlanFile } from "../connect/plan-file";
import { whileChecking } from "../terminal/file-progress";
import { interruptible } from "../terminal/interrupt";
import type { VerbOutput } from "../terminal/output";
import { previewText, verdictText } from "../terminal/preview-text";

const ROWS_SHOWN = 10;

export async function previewWithVerdict(caller: Caller, work: Work, rehearse?: boolean): Promise<[Preview, Verdict]> {
  const seen = await interruptible((signal) => preview(caller, work, { rehearse, limit: ROWS_SHOWN, signal }));
  return [seen, await transaction(caller.database, { mode: "read" }, (tx) => policyVerdict(tx, seen.footprint))];
}

/** A rehearsal that broke a constraint has failed. A preview that only predicts a refusal has not. */
export async function previewAnswer(caller: Caller, work: Work, rehearse?: boolean): Promise<VerbOutput> {
  const [seen, policy] = await previewWithVerdict(caller, work, rehearse);
  const { violation } = seen;
  return {
    json: {
      ...(violation && { error: { code: "constraint-violation", message: violation.message } }),
      ...seen,
      policy,
    },
    text: [previewText(work, seen), verdictText(policy)].filter(Boolean).join("\n"),
    failed: violation !== null,
  };
}

export function previewVerb(file: string, options: PlanOptions & { rehearse?: boolean }): Promise<VerbOutput> {
  return withPlanFile(file, options, (caller, work) =>
    whileChecking(options, work, () => previewAnswer(caller, work, options.rehearse)),
  );
}
