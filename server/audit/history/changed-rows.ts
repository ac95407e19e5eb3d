import { z } from "zod";
import type { Caller } from "../../auth/caller";
import type { Transaction } from "../../db/transaction";
import { rowLabels } from "../../diffs/labels";
import type { Diff, DiffRow } from "../../diffs/types";
import { literal, type Sql, sql, trusted } from "../../kernel/fragment";
import { or } from "../../kernel/logic";
import type { Cell } from "../../plan/types";
import { inPart, readPart } from "../parts";
import { JOURNAL_VALUES, readingTrail } from "../reading";
import type { ShownColumn, ShownSection } from "../shown-section";
import { diffColumns, shownCells } from "./diff-columns";

export const changedRowsRequest = z.strictObject({
  run: z.int().positive(),
  part: z.int32().nonnegative(),
  /** Text that a key, an old or a new value must contain, in any case. */
  search: z.string().max(1000).default(""),
  offset: z.int().nonnegative(),
  limit: z.int().min(1).max(500),
});

/** One column of one side of the chunk `c`, and its name in the row `u`. */
interface Entry {
  text: Sql;
  cell: Sql;
  searchable: boolean;
}

function entries(part: ShownSection): Record<"keys" | "before" | "after", Entry[]> {
  const side = (field: string, columns: ShownColumn[]): Entry[] =>
    columns.map(({ withheld }, index) => ({
      text: sql`c.${trusted(field)}[${index + 1}]`,
      cell: trusted(`${field}_${index}`),
      searchable: !withheld,
    }));
  return {
    keys: side("keys", part.key),
    before: side("before", part.action === "insert" ? [] : part.columns),
    after: side("after", part.action === "delete" ? [] : part.columns),
  };
}

function unnested(some: Entry[]): Sql {
  return sql`ROWS FROM (${some.map(({ text }) => sql`unnest(${text}::text[])`)})
    WITH ORDINALITY u (${some.map(({ cell }) => cell)}, nth)`;
}

/** Appending nothing decompresses each stored array once, rather than once for each of its columns. */
function unpacked(where: Sql): Sql {
  const sides = ["keys", "before", "after"].map((side) => trusted(`${side} || '{}'::text[] AS ${side}`));
  return sql`(SELECT section, first_row, ${sides} FROM setwise.journal_chunks c WHERE ${where} OFFSET 0) c`;
}

function anyContains(texts: Sql[], search: string): Sql {
  return or(texts.map((text) => sql`strpos(lower(${text}), lower(${literal(search)})) > 0`));
}

/** Finds the page's chunks by their counts, and unpacks only those. */
async function readPage(
  tx: Transaction,
  part: ShownSection,
  { search, offset, limit }: z.infer<typeof changedRowsRequest>,
): Promise<{ total: number; rows: Cell[][][] }> {
  const sides = Object.values(entries(part));
  const searchable = sides.flat().filter((entry) => entry.searchable);
  const matches = search
    ? anyContains(
        searchable.map(({ cell }) => cell),
        search,
      )
    : sql`true`;
  // An array's text holds each value as it is, but for a backslash before each quote and backslash.
  const mayMatch = anyContains(
    searchable.map(({ text }) => text),
    search.replace(/["\\]/g, "\\$&"),
  );
  const matching =
    searchable.length > 0
      ? sql`CASE WHEN ${mayMatch} THEN (SELECT count(*) FROM ${unnested(searchable)} WHERE ${matches}) ELSE 0 END`
      : sql`0`;
  const [[total, start, chunks] = []] = await tx.rows(sql`
    WITH counted AS MATERIALIZED (
      SELECT c.section, c.first_row, ${search ? matching : sql`c.rows`} AS rows
      FROM ${search ? unpacked(inPart(part)) : sql`setwise.journal_chunks c WHERE ${inPart(part)}`}),
    placed AS (
      SELECT *, sum(rows) OVER (ORDER BY section, first_row ROWS UNBOUNDED PRECEDING) - rows AS start FROM counted WHERE rows > 0)
    SELECT (SELECT sum(rows) FROM counted), min(start), json_agg(ARRAY[section, first_row])
    FROM placed WHERE start < ${offset + limit} AND start + rows > ${offset}`);
  if (!chunks) return { total: Number(total), rows: [] };
  const places = (JSON.parse(chunks) as [number, number][]).map(
    ([section, firstRow]) => sql`(${section}, ${firstRow})`,
  );
  const rows = await tx.rows(sql`
    SELECT ${sides.map((side) => sql`to_json(ARRAY[${side.map(({ cell }) => cell)}]::text[])`)}
    FROM (
      SELECT u.* FROM ${unpacked(sql`run_id = ${part.runId} AND (section, first_row) IN (${places})`)},
        ${unnested(sides.flat())}
      WHERE ${matches}
      ORDER BY c.section, c.first_row, nth OFFSET ${offset - Number(start)} LIMIT ${limit}) page`);
  return { total: Number(total), rows: rows.map((row) => row.map((side) => JSON.parse(String(side)))) };
}

/** Names updated rows by their display column as it is today, unless the diff shows that column or a new key. */
async function nameRows(
  tx: Transaction,
  { current: table, key, columns }: ShownSection,
  rows: DiffRow[],
): Promise<void> {
  const names = key.map(({ current, withheld }) => !withheld && current?.name);
  if (!table || JSON.stringify(names) !== JSON.stringify(table.key)) return;
  if (columns.some(({ set, current }) => set && [table.displayColumn, ...table.key].includes(current?.name ?? "")))
    return;
  const labels = await rowLabels(
    tx,
    table,
    rows.map((row) => row.key),
  );
  for (const [nth, row] of rows.entries()) row.label = labels[nth];
}

/** One page of one part of a run's journal. */
export async function changedRows(
  caller: Caller,
  request: z.infer<typeof changedRowsRequest>,
  signal?: AbortSignal,
): Promise<Diff> {
  return readingTrail(caller, { ...JOURNAL_VALUES, signal }, async (tx, concealment) => {
    const part = await readPart(tx, concealment, request.run, request.part);
    const page = await readPage(tx, part, request);
    const rows = page.rows.map(
      ([key = [], before = [], after = []]): DiffRow => ({
        key: shownCells(part.key, key),
        before: part.action === "insert" ? undefined : shownCells(part.columns, before),
        after:
          part.action === "delete"
            ? undefined
            : shownCells(part.columns, after, part.action === "update" ? before : undefined),
      }),
    );
    if (part.action === "update") await nameRows(tx, part, rows);
    const describe = (
      columns: ShownColumn[],
      sides: (row: DiffRow) => (Cell[] | undefined)[],
    ): ReturnType<typeof diffColumns> =>
      diffColumns(
        tx,
        concealment.catalog,
        part.current,
        columns.map((column, index) => ({ column, values: rows.flatMap(sides).map((side) => side?.[index] ?? null) })),
      );
    const columns = await describe(part.columns, (row) => [row.before, row.after]);
    return {
      table: part.name,
      action: part.action,
      cause: part.cause,
      total: page.total,
      offset: request.offset,
      key: await describe(part.key, (row) => [row.key]),
      columns: columns.map((column, index) => ({
        ...column,
        incidental: part.action === "update" && !part.columns[index]?.set,
      })),
      rows,
    };
  });
}
