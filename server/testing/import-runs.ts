import { loadCatalog } from "../catalog/load";
import { transaction } from "../db/transaction";
import type { Question } from "../db/types/upload";
import { importScope } from "../files/changes/import-scope";
import { questionsOf } from "../files/check/questions";
import type { ImportStep } from "../plan/types";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import type { TestDatabase } from "./database";
import { importing } from "./importing";

export type FileStep = Omit<ImportStep, "action" | "file">;

export function questionsAbout({ caller, database }: TestDatabase, step: FileStep, csv: string): Promise<Question[]> {
  return importing(caller, step, csv, ({ plan }) =>
    transaction(database, { mode: "read" }, async (tx) =>
      questionsOf(tx, await importScope(tx, await loadCatalog(tx), plan.steps[0] as ImportStep, ["steps", 0])),
    ),
  );
}

/** Previews a file and runs it, held to that preview. With a `size`, in batches. */
export function runAsPreviewed(
  { caller }: TestDatabase,
  step: FileStep,
  csv: string,
  size?: number,
): ReturnType<typeof runNow> {
  return importing(caller, step, csv, async (work) => {
    const { fingerprint } = await preview(caller, work);
    return runNow(caller, {
      work,
      reason: "test",
      options: { guard: { fingerprint }, ...(size && { batching: { size } }) },
    });
  });
}

/** The lines that a refusal lists. */
export async function problemLines(db: TestDatabase, step: FileStep, csv: string): Promise<string[]> {
  const message: string = await importing(db.caller, step, csv, (work) => preview(db.caller, work)).then(
    () => "",
    (error) => error.message,
  );
  return message.split("\n").filter((line) => line.startsWith("Line "));
}

export async function undoRun({ caller }: TestDatabase, run: { id: number }): Promise<void> {
  await runNow(caller, { work: { kind: "undo", run: run.id, onConflict: "stop" }, reason: "test" });
}
