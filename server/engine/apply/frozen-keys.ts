import type { ColumnType } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { cast, type Sql, sql } from "../../kernel/fragment";
import { and } from "../../kernel/logic";
import type { Change } from "../../sql/change";
import { tuple } from "../../sql/comparable";
import { chosen, keyOf, label, own, permitted, plannedRows } from "../../sql/planned";

const CHUNK_ROWS = 1000;

/** What tells a change's rows apart: their key, or for an insert their line. */
function identity(change: Change): { value: Sql; planned: Sql; type: Pick<ColumnType, "base" | "family"> }[] {
  if (change.line) return [{ value: change.line, planned: sql`line`, type: { base: "bigint", family: "number" } }];
  return keyOf(change).map((column) => ({
    value: own(change, column),
    planned: label("key", column),
    type: column.type,
  }));
}

/** Stores, in order, the keys of the rows that would change now. Returns how many. */
export async function freeze(tx: Transaction, runId: number, index: number, change: Change): Promise<number> {
  const parts = identity(change).map(({ planned }) => planned);
  // An array of arrays would be one of two dimensions, so only numbers go into it as they are.
  const arrays = identity(change).map(
    ({ planned, type }) => sql`array_agg(${type.family === "number" ? planned : cast(planned, "text")})::text`,
  );
  const [[total] = []] = await tx.rows(sql`
    WITH chunks AS MATERIALIZED (
      SELECT min(n) - 1 AS first_row, count(*) AS rows, ARRAY[${arrays}] AS keys
      FROM (
        SELECT ${parts}, row_number() OVER (ORDER BY ${parts} ROWS UNBOUNDED PRECEDING) AS n
        FROM (${plannedRows(change, { only: and([chosen(change), permitted(change)]) })}) AS chosen) AS numbered
      GROUP BY (n - 1) / ${CHUNK_ROWS}),
    stored AS (INSERT INTO setwise.frozen_keys (run_id, change, first_row, keys) SELECT ${runId}, ${index}, first_row, keys FROM chunks)
    SELECT coalesce(sum(rows), 0) FROM chunks`);
  return Number(total);
}

/** The change for the frozen rows from `from` up to `to`, as far as they still match. */
export function frozenSlice(change: Change, runId: number, index: number, from: number, to: number): Change {
  const parts = identity(change);
  const keys = sql`
    SELECT ${parts.map(({ type }, at) => cast(sql`frozen.k${at}`, type.base))}
    FROM setwise.frozen_keys AS chunk,
      unnest(${parts.map((_, at) => sql`chunk.keys[${at + 1}]::text[]`)}) WITH ORDINALITY AS frozen (${parts.map((_, at) => sql`k${at}`)}, n)
    WHERE chunk.run_id = ${runId} AND chunk.change = ${index} AND chunk.first_row > ${from - CHUNK_ROWS} AND chunk.first_row < ${to}
      AND chunk.first_row + frozen.n > ${from} AND chunk.first_row + frozen.n <= ${to}`;
  const values = tuple(parts.map(({ value }) => value));
  const filter = change.recheck ?? change.where;
  const joins = change.batchJoins ?? change.joins;
  if (change.using.length > 0) return { ...change, joins, where: and([sql`${values} IN (${keys})`, filter]) };
  // An array is looked up in the index in one ordered pass. `IS TRUE` keeps the planner from starting at the filter,
  // which would read all that it selects for every batch.
  const single = parts.length === 1 && parts[0]?.type.family !== "array";
  const frozen = single ? sql`${values} = ANY (ARRAY(${keys}))` : sql`${values} IN (${keys})`;
  return { ...change, joins, where: and([frozen, sql`(${filter}) IS TRUE`]) };
}
