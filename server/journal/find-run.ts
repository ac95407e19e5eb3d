import { eq } from "drizzle-orm";
import type { Database } from "../db/database";
import type { Run } from "../db/schema/runs";
import { runs } from "../db/schema/runs";
import { Refusal } from "../kernel/refusal";

export async function findRun({ orm: db }: Pick<Database, "orm">, id: number): Promise<Run> {
  const [run] = Number.isSafeInteger(id) ? await db.select().from(runs).where(eq(runs.id, id)) : [];
  if (!run) throw new Refusal("unknown-run", `There is no run ${id}.`);
  return run;
}
