import { and, asc, eq } from "drizzle-orm";
import type { Catalog } from "../catalog/types";
import { type JournalColumn, journalSections, type Section } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";
import { buildDiff, type RawColumn } from "../diffs/build-diff";
import type { Diff } from "../diffs/types";
import { arrayText, literal, type Sql, sql } from "../kernel/fragment";
import { and as all } from "../kernel/logic";
import { afterText, beforeText, keyText } from "./chunks";
import { columnNow, tableNow } from "./current-tables";
import { asWrittenNow } from "./money";

export interface RowRange {
  /** Positions, counted from 0 through all the sections; `to` is left out. */
  from?: number;
  to?: number;
  /** Narrows the chunks, which go by the name `chunk`. */
  chunkFilter?: Sql;
  /** The positions of the columns that are wanted. Default: all. */
  only?: number[];
}

/** The rows of sections that have the same columns: `position`, then the texts `k1…`, `b1…` and `a1…`. */
export function sectionRows(sections: Section[], { from, to, chunkFilter, only }: RowRange = {}): Sql {
  const { runId, key, columns, action } = sections[0] as Section;
  const side = (array: Sql, list: JournalColumn[], label: (index: number) => Sql): { stored: Sql; read: Sql }[] =>
    list.flatMap((column, at) =>
      list !== key && only?.includes(at) === false
        ? []
        : {
            stored: sql`unnest(${array}[${at + 1}]::text[]) AS ${label(at)}`,
            read: sql`${asWrittenNow(label(at), column)} AS ${label(at)}`,
          },
    );
  const texts = [
    ...side(sql`keys`, key, keyText),
    ...(action === "insert" ? [] : side(sql`before`, columns, beforeText)),
    ...(action === "delete" ? [] : side(sql`after`, columns, afterText)),
  ];
  let total = 0;
  const wanted = sections.flatMap(({ section, rows }) => {
    const start = total;
    total += rows;
    return total > (from ?? 0) && start < (to ?? Number.POSITIVE_INFINITY) ? [{ section, start }] : [];
  });
  const numbers = (values: number[]): Sql => literal(arrayText(values.map(String)));
  const firstChunk = sql`coalesce((
    SELECT max(first_row) FROM setwise.journal_chunks
    WHERE run_id = ${runId} AND section = wanted.section AND first_row <= ${from ?? 0} - wanted.start), 0)`;
  const narrowed = all([
    ...(from ? [sql`chunk.first_row >= ${firstChunk}`] : []),
    ...(to === undefined ? [] : [sql`chunk.first_row < ${to} - wanted.start`]),
    ...(chunkFilter ? [sql`(${chunkFilter})`] : []),
  ]);
  const within = all([
    ...(from ? [sql`position >= ${from}`] : []),
    ...(to === undefined ? [] : [sql`position < ${to}`]),
  ]);
  // Appending nothing unpacks each stored array once, rather than once for each of its columns.
  return sql`SELECT position, ${texts.map(({ read }) => read)} FROM (
  SELECT generate_series(start, start + rows - 1) AS position,
    ${texts.map(({ stored }) => stored)}
  FROM (
    SELECT wanted.start + chunk.first_row AS start, chunk.rows,
      chunk.keys || '{}'::text[] AS keys, chunk.before || '{}'::text[] AS before, chunk.after || '{}'::text[] AS after
    FROM unnest(${numbers(wanted.map((each) => each.section))}::integer[], ${numbers(wanted.map((each) => each.start))}::bigint[]) AS wanted (section, start),
      LATERAL (
        SELECT * FROM setwise.journal_chunks AS chunk
        WHERE chunk.run_id = ${runId} AND chunk.section = wanted.section AND ${narrowed} OFFSET 0) AS chunk
    OFFSET 0) AS chunks) AS journal
WHERE ${within}`;
}

export function findSections(tx: Transaction, runId: number, step?: number): Promise<Section[]> {
  const where = and(eq(journalSections.runId, runId), step === undefined ? undefined : eq(journalSections.step, step));
  return tx.orm.select().from(journalSections).where(where).orderBy(asc(journalSections.section));
}

/** Sections that batches wrote for the same step and table, together. */
export function mergeSections(sections: Section[]): Section[][] {
  const groups = new Map<string, Section[]>();
  for (const section of sections) {
    const { step, tableOid, action, cause, key, columns } = section;
    const shape = [...key, ...columns].map(({ number, type, set, unaudited }) => [number, type, set, unaudited]);
    const id = JSON.stringify([step, tableOid, action, cause, shape]);
    if (!groups.get(id)?.push(section)) groups.set(id, [section]);
  }
  return [...groups.values()];
}

/** The positions of the columns that changed in some row of these sections. */
export function movedColumns(sections: Section[]): number[] {
  return [...(sections[0]?.columns.keys() ?? [])].filter((at) => sections.some(({ columns }) => !columns[at]?.idle));
}

async function readDiff(
  tx: Transaction,
  catalog: Catalog,
  sections: Section[],
  offset: number,
  limit: number,
): Promise<Diff[]> {
  const first = sections[0] as Section;
  const table = tableNow(catalog, first);
  if (table?.access === "hidden") return [];
  const rawColumn = (was: JournalColumn): RawColumn => ({
    name: was.name,
    type: was.type,
    family: was.family,
    column: columnNow(catalog, first, was),
    unaudited: was.unaudited,
    incidental: first.action === "update" && !was.set,
  });
  const moved = movedColumns(sections);
  const list = [
    ...first.key.map((_, index) => keyText(index)),
    ...(first.action === "insert" ? [] : moved.map(beforeText)),
    ...(first.action === "delete" ? [] : moved.map(afterText)),
  ];
  const page = sectionRows(sections, { from: offset, to: offset + limit, only: moved });
  const diff = await buildDiff(tx, catalog, {
    table: { schema: first.schema, name: first.table },
    current: table,
    action: first.action,
    cause: first.cause,
    total: sections.reduce((sum, section) => sum + section.rows, 0),
    offset,
    key: first.key.map(rawColumn),
    columns: moved.map((at) => rawColumn(first.columns[at] as JournalColumn)),
    rows: await tx.rows(sql`SELECT ${list} FROM (${page}) AS page ORDER BY position`),
  });
  return [diff];
}

/** One page of each table that a run changed. */
export async function readDiffs(
  tx: Transaction,
  catalog: Catalog,
  runId: number,
  { step, offset, limit }: { step?: number; offset: number; limit: number },
): Promise<Diff[]> {
  const diffs: Diff[] = [];
  for (const sections of mergeSections(await findSections(tx, runId, step))) {
    diffs.push(...(await readDiff(tx, catalog, sections, offset, limit)));
  }
  return diffs;
}
