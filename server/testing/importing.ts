import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Caller } from "../auth/caller";
import type { ImportStep } from "../plan/types";
import type { PlanWork } from "../plan/work";
import { withPlanFiles } from "../uploads/stage-plan";
import { steps } from "./work";

/** Stages `csv` for as long as `body` runs. */
export async function importing<T>(
  caller: Caller,
  step: Omit<ImportStep, "action" | "file">,
  csv: string,
  body: (work: PlanWork) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "setwise-"));
  await writeFile(join(folder, "rows.csv"), csv);
  const { plan } = steps({ ...step, action: "import", file: "rows.csv" });
  return withPlanFiles(caller, plan, { folder }, (staged) => body({ kind: "plan", plan: staged })).finally(() =>
    rm(folder, { recursive: true }),
  );
}
