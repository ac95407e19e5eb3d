import type { Catalog } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import { type PlanPath, Refusal } from "../plan/refusal";
import type { ImportStep } from "../plan/types";
import type { Notice } from "../runs/types";
import type { Change } from "../sql/change";

export interface CompiledImport {
  changes: Change[];
  notices: Notice[];
  /** Runs after a real run, not after a rehearsal. */
  finish?: (tx: Transaction) => Promise<void>;
}

export async function compileImport(
  _tx: Transaction,
  _catalog: Catalog,
  step: ImportStep,
  path: PlanPath,
): Promise<CompiledImport> {
  throw new Refusal("not-staged", `${step.file} has not been uploaded.`, { path });
}
