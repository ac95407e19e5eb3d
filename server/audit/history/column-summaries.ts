import { z } from "zod";
import type { Caller } from "../../auth/caller";
import type { Transaction } from "../../db/transaction";
import type { DiffColumn } from "../../diffs/types";
import { sql } from "../../kernel/fragment";
import type { Cell } from "../../plan/types";
import { inPart, readPart } from "../parts";
import { JOURNAL_VALUES, readingTrail } from "../reading";
import type { ShownSection } from "../shown-section";
import { diffColumns } from "./diff-columns";

export const summariesRequest = z.strictObject({ run: z.int().positive(), part: z.int32().nonnegative() });

interface Pair {
  before: Cell;
  after: Cell;
  rows: number;
}

export interface ColumnSummary {
  column: DiffColumn;
  /** Its name at the time of the run, by which an undo is narrowed. Null where the run did not set it. */
  undoAs: string | null;
  changed: number;
  /** The commonest changes. None for a withheld column. */
  pairs: Pair[];
  /** The pairs were counted among this many of the changed rows. */
  counted: number;
}

const PAIRS = 3;
/** Grouping millions of distinct pairs would spill to disk, so pairs are counted in a spread of chunks. */
const SAMPLE = 200_000;

async function summarise(
  tx: Transaction,
  part: ShownSection,
  index: number,
  withheld: boolean,
): Promise<Omit<ColumnSummary, "column" | "undoAs">> {
  const [old, fresh] = [sql`c.before[${index + 1}]`, sql`c.after[${index + 1}]`];
  const differing = sql`unnest(${old}::text[], ${fresh}::text[]) u (before, after) WHERE u.before IS DISTINCT FROM u.after`;
  const [[changed, counted, pairs] = []] = await tx.rows(sql`
    WITH counted AS MATERIALIZED (
      SELECT c.section, c.first_row, CASE WHEN ${old} <> ${fresh} THEN (SELECT count(*) FROM ${differing}) ELSE 0 END AS rows
      FROM setwise.journal_chunks c WHERE ${inPart(part, sql`NOT columns->${index} ? 'idle'`)}),
    sample AS (
      SELECT * FROM (
        SELECT *, row_number() OVER (ORDER BY section, first_row) - 1 AS nth, ceil(sum(rows) OVER () / ${SAMPLE}) AS stride
        FROM counted WHERE rows > 0 AND ${withheld ? sql`false` : sql`true`}) numbered
      WHERE nth % stride = 0),
    pairs AS (
      SELECT u.before COLLATE "C", u.after COLLATE "C", count(*) AS rows
      FROM sample JOIN setwise.journal_chunks c ON (c.run_id, c.section, c.first_row) = (${part.runId}, sample.section, sample.first_row),
        ${differing}
      GROUP BY 1, 2 ORDER BY 3 DESC, 1, 2 LIMIT ${PAIRS})
    SELECT (SELECT sum(rows) FROM counted), (SELECT sum(rows) FROM sample), (SELECT json_agg(pairs) FROM pairs)`);
  return { changed: Number(changed), counted: Number(counted), pairs: JSON.parse(pairs ?? "[]") };
}

/** For each column that an update changed: in how many rows, and the commonest old → new pairs. */
export async function columnSummaries(
  caller: Caller,
  request: z.infer<typeof summariesRequest>,
  signal?: AbortSignal,
): Promise<ColumnSummary[]> {
  return readingTrail(caller, { ...JOURNAL_VALUES, signal }, async (tx, concealment) => {
    const part = await readPart(tx, concealment, request.run, request.part);
    const summaries: ColumnSummary[] = [];
    for (const [index, column] of part.action === "update" ? part.columns.entries() : []) {
      const summary = await summarise(tx, part, index, Boolean(column.withheld));
      if (summary.changed === 0) continue;
      const values = summary.pairs.flatMap(({ before, after }) => [before, after]);
      const [described] = await diffColumns(tx, concealment.catalog, part.current, [{ column, values }]);
      const undoAs = column.set && !column.unaudited && part.cause === "step" ? column.name : null;
      if (described) summaries.push({ ...summary, undoAs, column: { ...described, incidental: !column.set } });
    }
    return summaries;
  });
}
