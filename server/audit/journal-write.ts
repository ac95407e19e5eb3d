import { keyColumns } from "../catalog/lookup";
import type { Action, Column, ColumnType, Table } from "../catalog/types";
import { type JournalColumn, journalSections, type Section } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";
import type { Cause } from "../runs/types";
import { journalText } from "../sql/digest";
import { join, type Sql, sql } from "../sql/fragment";
import { or } from "../sql/logic";

/** A chunk closes at this many bytes. A row counts as at least `ROW_BYTES`, which bounds its rows too. */
const CHUNK_BYTES = 256 * 1024;
const ROW_BYTES = 64;

/** Where a transaction's next sections go. */
export interface Journal {
  runId: number;
  epoch: number;
  step: number;
  move: number;
  next: number;
}

/** What one statement does to one table. */
export interface Entry {
  table: Table;
  action: Action;
  cause: Cause;
  columns: Column[];
  /** Those of them that the run sets. */
  set: ReadonlySet<Column>;
  /** A trigger may have put the old values back, so rows in which nothing differs are left out. */
  onlyDiffering?: boolean;
}

export const keyText = (index: number): Sql => sql`k${index + 1}`;
export const beforeText = (index: number): Sql => sql`b${index + 1}`;
export const afterText = (index: number): Sql => sql`a${index + 1}`;

export const NATIVE_ORDER = new Set(["number", "uuid", "date", "timestamp"]);

/** The select list that gives an entry's rows: the key to sort by, then the texts `k1…`, `b1…` and `a1…`. */
export function entryList(
  entry: Entry,
  timeZone: string,
  before: (c: Column) => Sql,
  after: (c: Column) => Sql,
): Sql[] {
  const text = (value: Sql, column: Column): Sql => sql`${journalText(value, column.type, timeZone)} COLLATE "C"`;
  const key = keyColumns(entry.table);
  const keyed = entry.action === "insert" ? after : before;
  const side = (read: (c: Column) => Sql, label: (index: number) => Sql): Sql[] =>
    entry.columns.map((column, index) => sql`${text(read(column), column)} AS ${label(index)}`);
  return [
    ...key.flatMap((column, at) => (NATIVE_ORDER.has(column.type.family) ? sql`${keyed(column)} AS s${at + 1}` : [])),
    ...key.map((column, index) => sql`${text(keyed(column), column)} AS ${keyText(index)}`),
    ...(entry.action === "insert" ? [] : side(before, beforeText)),
    ...(entry.action === "delete" ? [] : side(after, afterText)),
  ];
}

/** The arrays' texts end in `}`, so nothing can move from one to the next unnoticed. */
export function chunkHash(keys: Sql, before: Sql, after: Sql): Sql {
  const parts = [keys, before, after].map((part) => sql`coalesce(array_to_string(${part}, ' '), '')`);
  return sql`encode(sha256(convert_to(${join(parts, " || '|' || ")}, 'UTF8')), 'hex')`;
}

/** What is kept of each column: nothing of a secret but that it changed, and nothing of a bystander that stayed. */
function kept(entry: Entry, side: "before" | "after"): Sql[] {
  if (entry.action === (side === "before" ? "insert" : "delete")) return [];
  return entry.columns.map((column, index) => {
    const value = (side === "before" ? beforeText : afterText)(index);
    const changed = sql`${beforeText(index)} IS DISTINCT FROM ${afterText(index)}`;
    if (entry.action !== "update") return column.audited ? value : sql`NULL::text`;
    if (!column.audited) return side === "before" ? sql`NULL::text` : sql`CASE WHEN ${changed} THEN '' END`;
    return entry.set.has(column) ? value : sql`CASE WHEN ${changed} THEN ${value} END`;
  });
}

const NEEDS_NO_QUOTES = new Set(["number", "boolean", "uuid", "date", "timestamp", "time"]);

/** The texts of arrays, one for each of the values. Joining them by hand, where that is safe, takes half the time. */
export function columnArrays(values: Sql[], types: Pick<ColumnType, "name" | "family">[]): Sql {
  const arrays = values.map((value, at) =>
    NEEDS_NO_QUOTES.has(types[at]?.family ?? "") && types[at]?.name !== "money"
      ? sql`'{' || string_agg(coalesce(${value}, 'NULL'), ',') || '}'`
      : sql`array_agg(${value})::text`,
  );
  return sql`ARRAY[${arrays}]::text[]`;
}

function chunks(entry: Entry, rows: Sql): Sql {
  const key = keyColumns(entry.table);
  const keys = key.map((_, index) => keyText(index));
  const [before, after] = [kept(entry, "before"), kept(entry, "after")];
  const order = key.map((column, at) => (NATIVE_ORDER.has(column.type.family) ? sql`s${at + 1}` : keyText(at)));
  const columns = [...key, ...entry.columns];
  const short =
    columns.length <= 3 && columns.every(({ type }) => type.family !== "text" && type.exact && type.name !== "bytea");
  const bytes = join(
    [...keys, ...before, ...after].map((text) => sql`coalesce(octet_length(${text}), 0)`),
    " + ",
  );
  // A window with one function is much faster, and rows of a few short values need no weighing.
  const weighed = short ? [] : [sql`sum(greatest(${bytes}, ${ROW_BYTES})) OVER running AS bytes`];
  const differing = entry.columns.map((_, index) => sql`${beforeText(index)} IS DISTINCT FROM ${afterText(index)}`);
  const end = (pick: Sql): Sql =>
    key.length === 1 && /^int[248]$/.test(key[0]?.type.name ?? "")
      ? sql`ARRAY[${pick}(s1)::text]`
      : sql`ARRAY[${keys.map((text) => sql`(array_agg(${text}))[array_position(array_agg(n), ${pick}(n))]`)}]::text[]`;
  const keyTypes = key.map(({ type }) => type);
  // A secret's marker is an empty string, which does need its quotes.
  const types = entry.columns.map(({ type, audited }) => (audited ? type : { ...type, family: "text" as const }));
  const side = (values: Sql[]): Sql => (values.length > 0 ? columnArrays(values, types) : sql`NULL::text[]`);
  return sql`
    SELECT min(n) - 1 AS first_row, count(*) AS rows, ${end(sql`min`)} AS first_key, ${end(sql`max`)} AS last_key,
      ${columnArrays(keys, keyTypes)} AS keys, ${side(before)} AS before, ${side(after)} AS after
    FROM (
      SELECT ${[sql`*`, sql`row_number() OVER running AS n`, ...weighed]}
      FROM ${rows} WHERE ${entry.onlyDiffering ? or(differing) : sql`true`}
      WINDOW running AS (${order.length > 0 ? sql`ORDER BY ${order} ` : sql``}ROWS UNBOUNDED PRECEDING)) AS numbered
    GROUP BY ${short ? sql`(n - 1) / ${CHUNK_BYTES / ROW_BYTES}` : sql`(bytes - 1) / ${CHUNK_BYTES}`}`;
}

function describe(column: Column): JournalColumn {
  return { name: column.name, number: column.number, type: column.type.sized, family: column.type.family };
}

/** An entry's rows: a relation with the columns of `entryList`. */
export interface Recording {
  entry: Entry;
  rows: Sql;
}

/**
 * The one way into the journal. The statement is `ctes`, which make the change, followed by the insert of its chunks.
 * `also` are further texts to select.
 */
export async function writeJournal(
  tx: Transaction,
  journal: Journal,
  { ctes = [], recordings, also = [] }: { ctes?: Sql[]; recordings: Recording[]; also?: Sql[] },
): Promise<{ sections: Section[]; also: string[] }> {
  const first = journal.next;
  journal.next += recordings.length;
  const inserts = recordings.map(({ entry, rows }, index) => {
    const moved = entry.action === "update" && entry.columns.length > 1 ? entry.columns : [];
    const flags = moved.map((_, at) => sql`before[${at + 1}] <> after[${at + 1}]`);
    return sql`
      journalled_${index} AS (
        INSERT INTO setwise.journal_chunks (run_id, section, first_row, rows, first_key, last_key, keys, before, after, hash)
        SELECT ${journal.runId}, ${first + index}, *, ${chunkHash(sql`keys`, sql`before`, sql`after`)}
        FROM (${chunks(entry, rows)}) AS chunks
        RETURNING rows, ARRAY[${flags}]::boolean[] AS moved)`;
  });
  const totals = recordings.map(
    (_, index) => sql`json_build_array(
      (SELECT coalesce(sum(rows), 0) FROM journalled_${index}),
      ARRAY(SELECT at - 1 FROM journalled_${index}, unnest(moved) WITH ORDINALITY AS each (flag, at) GROUP BY at HAVING NOT bool_or(flag)))`,
  );
  const [row = []] = await tx.rows(sql`WITH ${join([...ctes, ...inserts], ",\n")}\nSELECT ${[...totals, ...also]}`);
  const sections = recordings.flatMap(({ entry }, index): Section[] => {
    const [rows, idle]: [number, number[]] = JSON.parse(String(row[index]));
    if (rows === 0) return [];
    const { table, action, cause } = entry;
    const columns = entry.columns.map((column, at) => ({
      ...describe(column),
      ...(entry.set.has(column) && { set: true }),
      ...(idle.includes(at) && { idle: true }),
      ...(!column.audited && { unaudited: true }),
    }));
    const { next: _, ...within } = journal;
    const place = { ...within, section: first + index, statement: first };
    const target = {
      schema: table.schema,
      table: table.name,
      tableOid: table.oid,
      key: keyColumns(table).map(describe),
    };
    return [{ ...place, ...target, action, cause, columns, rows }];
  });
  if (sections.length > 0) await tx.orm.insert(journalSections).values(sections);
  return { sections, also: row.slice(recordings.length).map(String) };
}
