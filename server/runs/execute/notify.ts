import { distinctTables } from "../../catalog/lookup";
import type { Run } from "../../db/schema/runs";
import type { ApplyState } from "../../engine/apply/state";
import { footprintOf } from "../../engine/footprint";
import { literal, sql } from "../../kernel/fragment";
import type { RunContext } from "./write-changes";

/** PostgreSQL refuses a longer payload. */
const NOTIFY_BYTES = 7900;

export async function notifyChangedTables(
  { tx, run }: RunContext,
  state: ApplyState,
  others: Run["otherWrites"],
): Promise<void> {
  const tables = distinctTables([...footprintOf(state.sections), ...others].map(({ table }) => table));
  const payload = JSON.stringify({ run: run.id, tables });
  const fitting = Buffer.byteLength(payload) <= NOTIFY_BYTES ? payload : JSON.stringify({ run: run.id, tables: null });
  if (tables.length > 0) await tx.rows(sql`SELECT pg_notify('setwise', ${literal(fitting)})`);
}
