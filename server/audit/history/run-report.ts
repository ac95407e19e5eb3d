import { and, asc, eq, ne } from "drizzle-orm";
import type { Caller } from "../../auth/caller";
import { trail } from "../../db/schema/audit";
import type { Cause } from "../../db/types/run";
import { countJournal } from "../../journal/count";
import { sql } from "../../kernel/fragment";
import type { Action, TableName } from "../../plan/types";
import { isVisibleRun } from "../concealment";
import { readParts } from "../parts";
import { readingTrail } from "../reading";
import { readShownRun, type ShownRun } from "../shown-run";
import { type RunSummary, readRuns } from "./history";

export interface PartSummary {
  part: number;
  step: number;
  /** Its name today. */
  table: TableName;
  /** Its name at the time of the run, by which an undo is narrowed. */
  journalledAs: TableName;
  exists: boolean;
  action: Action;
  cause: Cause;
  rows: number;
}

export interface RunReport {
  run: ShownRun;
  parts: PartSummary[];
  /** Rows in the journal, cascades included, and how many of them retention and erasure have taken. */
  journalled: number;
  missing: number;
  removals: { entry: number; at: string; actor: string | null; summary: string }[];
  /** The undos of this run, newest first. */
  undos: RunSummary[];
}

export async function runReport(caller: Caller, id: number): Promise<RunReport> {
  return readingTrail(caller, {}, async (tx, concealment) => {
    const run = await readShownRun(tx, concealment, id);
    const parts = await readParts(tx, concealment, id);
    const removals = await tx.orm
      .select()
      .from(trail)
      .where(and(eq(trail.runId, id), ne(trail.kind, "run")))
      .orderBy(asc(trail.entry));
    return {
      run,
      parts: parts.map(({ section, step, name, schema, table, current, action, cause, rows }) => ({
        part: section,
        step,
        table: name,
        journalledAs: { schema, name: table },
        exists: current !== undefined,
        action,
        cause,
        rows,
      })),
      ...(await countJournal(tx, id)),
      removals: removals.map(({ entry, at, actorName, summary }) => ({
        entry,
        at: at.toISOString(),
        actor: actorName,
        summary,
      })),
      undos: await readRuns(tx, concealment, sql`r.undoes = ${id} AND ${isVisibleRun(concealment)}`, { limit: 10 }),
    };
  });
}
