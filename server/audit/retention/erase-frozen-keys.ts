import { inArray } from "drizzle-orm";
import { keyColumns } from "../../catalog/lookup";
import { frozenKeys, type Run, runs } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import { MODE_ACTIONS } from "../../files/stage/target";
import { cast, literal, type Sql, sql } from "../../kernel/fragment";
import { and, or } from "../../kernel/logic";
import { stepTable } from "../../plan/walk";
import { concerns, type RowMarks } from "./row-marks";

export interface FrozenPlace {
  runId: number;
  /** Selects its chunk. */
  chunk: Sql;
  /** Its place in the chunk's arrays, from 1. */
  nth: number;
}

/** Which of a run's frozen changes may hold keys of the row's table. An import's inserts are frozen by their lines. */
function keyedChanges(marks: RowMarks, { work, cursor, tables }: Run): Sql {
  const step = work.kind === "plan" && cursor ? work.plan.steps[cursor.step - (cursor.sizes ? 0 : 1)] : undefined;
  if (!concerns(marks, step ? [stepTable(step)] : tables)) return sql`false`;
  const inserts = step?.action === "import" && MODE_ACTIONS[step.mode].includes("insert");
  return inserts && cursor?.sizes ? sql`change < ${cursor.sizes.length - 1}` : sql`true`;
}

/** Where batched runs that have not come to their end hold the row's key. */
export async function findFrozen(tx: Transaction, marks: RowMarks): Promise<FrozenPlace[]> {
  const columns = keyColumns(marks.table);
  const cells = columns.map((_, at) => sql`k${at}`);
  const isKey = (key: string[]): Sql =>
    and(
      columns.map(({ type }, at) => {
        const [cell, value] = [sql`k${at}`, literal(key[at] ?? null)];
        // Keys are frozen in the run's time zone.
        return type.zoned ? sql`${cast(cell, type.base)} = ${cast(value, type.base)}` : sql`${cell} = ${value}`;
      }),
    );
  const holders = tx.orm.selectDistinct({ id: frozenKeys.runId }).from(frozenKeys);
  const places: FrozenPlace[] = [];
  for (const run of await tx.orm.select().from(runs).where(inArray(runs.id, holders))) {
    const found = await tx.rows(sql`
      SELECT change, first_row, n
      FROM setwise.frozen_keys, unnest(${columns.map((_, at) => sql`keys[${at + 1}]::text[]`)}) WITH ORDINALITY frozen (${cells}, n)
      WHERE run_id = ${run.id} AND ${keyedChanges(marks, run)} AND ${or(marks.keys.map(isKey))}`);
    for (const [change, firstRow, nth] of found) {
      const chunk = sql`run_id = ${run.id} AND change = ${Number(change)} AND first_row = ${Number(firstRow)}`;
      places.push({ runId: run.id, chunk, nth: Number(nth) });
    }
  }
  return places;
}

/** NULLs take the row's place, so the rows after it keep theirs, and a run that is resumed skips it. */
export async function blankFrozen(tx: Transaction, { chunk, nth }: FrozenPlace): Promise<void> {
  await tx.execute(sql`
    UPDATE setwise.frozen_keys SET keys = (
      SELECT array_agg(((entry::text[])[:${nth - 1}] || ARRAY[NULL::text] || (entry::text[])[${nth + 1}:])::text ORDER BY n)
      FROM unnest(keys) WITH ORDINALITY listed (entry, n))
    WHERE ${chunk}`);
}
