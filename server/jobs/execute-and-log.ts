import type { Database } from "../db/database";
import type { Run } from "../db/schema/runs";
import { log } from "../kernel/log";
import { executeRun } from "../runs/execute/execute";

/** `executeRun`, logged. Null where it was cut off, which leaves the run for a worker to pick up. */
export async function executeAndLog(
  database: Database,
  id: number,
  options: Parameters<typeof executeRun>[2],
): Promise<Run | null> {
  const fields = { database: database.name, run: id };
  log.info("run-taken", fields);
  try {
    const run = await executeRun(database, id, options);
    const { status, changed, skipped, workedMs } = run;
    log[status === "failed" ? "warn" : "info"](`run-${status}`, {
      ...fields,
      changed,
      skipped,
      workedMs,
      error: run.problem?.code,
    });
    return run;
  } catch (error) {
    log.warn("run-cut-off", fields, error);
    return null;
  }
}
