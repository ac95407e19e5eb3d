import { findColumn } from "../../catalog/lookup";
import type { ColumnType } from "../../catalog/types";
import type { Precomputed } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import { cast, type Sql, sql } from "../../kernel/fragment";
import { and, pairwise, TRUE } from "../../kernel/logic";
import type { Assignment, Change } from "../../sql/change";
import { storedType, tuple } from "../../sql/comparable";
import { journalText, rowHash } from "../../sql/digest";
import { chosen, keyOf, label, own, permitted, plannedRows } from "../../sql/planned";
import { conditionsOf } from "./precompute";

const CHUNK_ROWS = 1000;

const NOTHING_PRECOMPUTED: Precomputed = { conditions: [], columns: [], inputs: [], unjoined: false, exposed: [] };

/** A change's place in `frozen_keys`, and what is stored there beside its keys. */
export interface Frozen {
  runId: number;
  index: number;
  precomputed?: Precomputed | null;
}

/** What tells a change's rows apart: their key, or for an insert their line. */
function identity(change: Change): { value: Sql; planned: Sql; type: Pick<ColumnType, "base" | "family"> }[] {
  if (change.line) return [{ value: change.line, planned: sql`line`, type: { base: "bigint", family: "number" } }];
  return keyOf(change).map((column) => ({
    value: own(change, column),
    planned: label("key", column),
    type: column.type,
  }));
}

/** One digest of the row's own columns from which something was precomputed, or none. */
function inputDigest(tx: Transaction, change: Change, { inputs }: Precomputed): Sql[] {
  const columns = inputs.map((name) => findColumn(change.table, name));
  const texts = columns.map((column) => journalText(own(change, column), column.type, tx.timeZone));
  return texts.length > 0 ? [cast(rowHash(texts), "text")] : [];
}

/** Stores, in order, the keys of the rows that would change now, and what is precomputed for them. Returns how many. */
export async function freeze(tx: Transaction, change: Change, { runId, index, precomputed }: Frozen): Promise<number> {
  const early = precomputed ?? NOTHING_PRECOMPUTED;
  const values = early.columns.map((name) => {
    const { column, value } = change.assignments.find((each) => each.column.name === name) as Assignment;
    return cast(cast(value, storedType(column)), "text");
  });
  const more = [...values, ...inputDigest(tx, change, early)].map((text, at) => sql`${text} AS early_${at}`);
  const extras = more.map((_, at) => sql`early_${at}`);
  const parts = identity(change).map(({ planned }) => planned);
  // An array of arrays would be one of two dimensions, so only numbers go into it as they are.
  const keys = identity(change).map(({ planned, type }) =>
    type.family === "number" ? planned : cast(planned, "text"),
  );
  const arrays = [...keys, ...extras].map((cell) => sql`array_agg(${cell} ORDER BY n)::text`);
  const [[total] = []] = await tx.rows(sql`
    WITH chunks AS MATERIALIZED (
      SELECT min(n) - 1 AS first_row, count(*) AS rows, ARRAY[${arrays}] AS keys
      FROM (
        SELECT ${[...parts, ...extras]}, row_number() OVER (ORDER BY ${parts} ROWS UNBOUNDED PRECEDING) AS n
        FROM (${plannedRows(change, { more, only: and([chosen(change), permitted(change)]) })}) AS chosen) AS numbered
      GROUP BY (n - 1) / ${CHUNK_ROWS}),
    stored AS (INSERT INTO setwise.frozen_keys (run_id, change, first_row, keys) SELECT ${runId}, ${index}, first_row, keys FROM chunks)
    SELECT coalesce(sum(rows), 0) FROM chunks`);
  return Number(total);
}

/** The change for the frozen rows from `from` up to `to`, as far as they still match. */
export function frozenSlice(tx: Transaction, change: Change, frozen: Frozen, from: number, to: number): Change {
  const early = frozen.precomputed ?? NOTHING_PRECOMPUTED;
  const parts = identity(change);
  const digest = inputDigest(tx, change, early);
  const columns = early.columns.map((name) => findColumn(change.table, name));
  const types = [...parts.map(({ type }) => type.base), ...columns.map(storedType), ...digest.map(() => "text")];
  /** The first so many of what is stored for each row. */
  const stored = (count: number): Sql => {
    const taken = types.slice(0, count);
    return sql`
    SELECT ${taken.map((type, at) => sql`${cast(sql`frozen.k${at}`, type)} AS setwise_${at}`)}
    FROM setwise.frozen_keys AS chunk,
      unnest(${taken.map((_, at) => sql`chunk.keys[${at + 1}]::text[]`)}) WITH ORDINALITY AS frozen (${taken.map((_, at) => sql`k${at}`)}, n)
    WHERE chunk.run_id = ${frozen.runId} AND chunk.change = ${frozen.index} AND chunk.first_row > ${from - CHUNK_ROWS} AND chunk.first_row < ${to}
      AND chunk.first_row + frozen.n > ${from} AND chunk.first_row + frozen.n <= ${to}`;
  };
  const cell = (at: number): Sql => sql`setwise_frozen.setwise_${at}`;
  const values = parts.map(({ value }) => value);
  const filter = and(conditionsOf(change).flatMap((each, at) => (early.conditions.includes(at) ? [] : [each.sql])));
  const sources = early.unjoined
    ? { with: undefined, joins: [], using: [], repeats: false }
    : { joins: change.batchJoins ?? change.joins, using: change.using };

  // An array is looked up in the index in one ordered pass. `IS TRUE` keeps the planner from starting at the filter,
  // which would read all that it selects for every batch.
  const alone = sources.using.length === 0;
  const keys = stored(parts.length);
  const single = alone && parts.length === 1 && parts[0]?.type.family !== "array";
  const stillMatches = alone ? sql`(${filter}) IS TRUE` : filter;
  if (types.length === parts.length) {
    const among = single ? sql`${values} = ANY (ARRAY(${keys}))` : sql`${tuple(values)} IN (${keys})`;
    return { ...change, ...sources, where: and([among, stillMatches]) };
  }
  const unedited = digest.map((now) => sql`(${now} = ${cell(types.length - 1)}) IS TRUE`);
  return {
    ...change,
    ...sources,
    using: [...sources.using, sql`(${stored(types.length)}) AS setwise_frozen`],
    where: and([
      pairwise(
        values,
        values.map((_, at) => cell(at)),
      ),
      ...unedited,
      stillMatches,
    ]),
    assignments: change.assignments.map((assignment): Assignment => {
      const { column, path, differs } = assignment;
      const at = columns.indexOf(column);
      if (at < 0) return assignment;
      return { column, path, value: cell(parts.length + at), steadiness: "constant", differs: differs && TRUE };
    }),
  };
}
