import { integerBits } from "../catalog/integers";
import { keyColumns } from "../catalog/lookup";
import type { Column, ColumnType, Table } from "../catalog/types";
import type { Cause } from "../db/types/run";
import { join, NOTHING, type Sql, sql } from "../kernel/fragment";
import { or } from "../kernel/logic";
import type { Action } from "../plan/types";
import { journalText } from "../sql/digest";

/** A chunk closes at this many bytes. A row counts as at least `ROW_BYTES`, which bounds its rows too. */
const CHUNK_BYTES = 256 * 1024;
const ROW_BYTES = 64;
/** What a short value counts as. */
const VALUE_BYTES = 12;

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
  /** The fingerprint reads its values too, so they all become text at once. */
  asText?: boolean;
}

export const keyText = (index: number): Sql => sql`k${index + 1}`;
export const beforeText = (index: number): Sql => sql`b${index + 1}`;
export const afterText = (index: number): Sql => sql`a${index + 1}`;

export const NATIVE_ORDER = new Set(["number", "uuid", "date", "timestamp"]);

/**
 * Values of these types stay as they are through the sort, and become text an array at a time, which is much faster.
 * Their `=` is exact, and an array spells them as a cast to text does.
 */
function staysTyped({ asText }: Entry, { type }: Column): boolean {
  return !asText && type.exact && NATIVE_ORDER.has(type.family) && type.name !== "money";
}

const sortsApart = (entry: Entry, column: Column): boolean =>
  NATIVE_ORDER.has(column.type.family) && !staysTyped(entry, column);

/** The select list that gives an entry's rows: the keys `k1…`, the old values `b1…` and the new ones `a1…`. */
export function entryList(
  entry: Entry,
  timeZone: string,
  before: (c: Column) => Sql,
  after: (c: Column) => Sql,
): Sql[] {
  const listed = (value: Sql, column: Column): Sql =>
    staysTyped(entry, column) ? value : sql`${journalText(value, column.type, timeZone)} COLLATE "C"`;
  const side = (columns: Column[], read: (c: Column) => Sql, label: (index: number) => Sql): Sql[] =>
    columns.map((column, index) => sql`${listed(read(column), column)} AS ${label(index)}`);
  const key = keyColumns(entry.table);
  const keyed = entry.action === "insert" ? after : before;
  return [
    ...key.flatMap((column, at) => (sortsApart(entry, column) ? sql`${keyed(column)} AS s${at + 1}` : [])),
    ...side(key, keyed, keyText),
    ...(entry.action === "insert" ? [] : side(entry.columns, before, beforeText)),
    ...(entry.action === "delete" ? [] : side(entry.columns, after, afterText)),
  ];
}

/** One of a chunk's arrays, by its elements. */
interface Elements {
  value: Sql;
  /** Null where they are text already. */
  type: ColumnType | null;
  /** They are texts that need no quotes, and joining those by hand takes half the time. */
  bare?: boolean;
  /** None is long, so they need no weighing. */
  short?: boolean;
}

const NEEDS_NO_QUOTES = new Set([...NATIVE_ORDER, "boolean", "time"]);

function elements(entry: Entry, value: Sql, column: Column): Elements {
  const { type } = column;
  if (staysTyped(entry, column)) return { value, type, short: true };
  const bare = NEEDS_NO_QUOTES.has(type.family) && type.name !== "money";
  return { value, type: null, bare, short: bare && type.exact };
}

/** What is kept of each column: nothing of a secret but that it changed, and nothing of a bystander that stayed. */
function kept(entry: Entry, side: "before" | "after"): Elements[] {
  if (entry.action === (side === "before" ? "insert" : "delete")) return [];
  return entry.columns.map((column, index) => {
    const value = (side === "before" ? beforeText : afterText)(index);
    const changed = sql`${beforeText(index)} IS DISTINCT FROM ${afterText(index)}`;
    const updates = entry.action === "update";
    if (!column.audited) {
      return {
        value: updates && side === "after" ? sql`CASE WHEN ${changed} THEN '' END` : sql`NULL::text`,
        type: null,
      };
    }
    return elements(
      entry,
      !updates || entry.set.has(column) ? value : sql`CASE WHEN ${changed} THEN ${value} END`,
      column,
    );
  });
}

/** An entry's rows, sorted by key, as the columns of `journal_chunks` from `first_row` to `after`. */
export function chunks(entry: Entry, rows: Sql, timeZone: string): Sql {
  const key = keyColumns(entry.table);
  const keys = key.map((column, at) => elements(entry, keyText(at), column));
  const order = key.map((column, at) => (sortsApart(entry, column) ? sql`s${at + 1}` : keyText(at)));
  const [before, after] = [kept(entry, "before"), kept(entry, "after")];
  // Under the name of its array type, a type is given no shortcut that only suits single values.
  const text = (value: Sql, type: ColumnType | null): Sql =>
    type ? journalText(value, { ...type, name: `_${type.name}` }, timeZone) : sql`${value}::text`;
  const array = ({ value, type, bare }: Elements): Sql =>
    bare ? sql`'{' || string_agg(coalesce(${value}, 'NULL'), ',') || '}'` : text(sql`array_agg(${value})`, type);
  const arrays = (side: Elements[]): Sql => sql`ARRAY[${side.map(array)}]::text[]`;
  const values = (side: Elements[]): Sql => (side.length > 0 ? arrays(side) : sql`NULL::text[]`);
  const end = (pick: Sql): Sql =>
    key.length === 1 && key.every(({ type }) => integerBits(type))
      ? sql`ARRAY[${pick}(${order})::text]`
      : sql`ARRAY[${keys.map(({ value, type }) => text(sql`(array_agg(${value}))[array_position(array_agg(n), ${pick}(n))]`, type))}]::text[]`;

  const all = [...keys, ...before, ...after];
  const texts = all.flatMap(({ value, short }) => (short ? [] : sql`coalesce(octet_length(${value}), 0)`));
  const fixed = (all.length - texts.length) * VALUE_BYTES;
  // A window with one function is much faster, and rows without text all weigh the same.
  const weighed = texts.length > 0 && sql`greatest(${fixed} + ${join(texts, " + ")}, ${ROW_BYTES})`;
  const differing = entry.columns.map((_, index) => sql`${beforeText(index)} IS DISTINCT FROM ${afterText(index)}`);
  return sql`
    SELECT min(n) - 1 AS first_row, count(*) AS rows, ${end(sql`min`)} AS first_key, ${end(sql`max`)} AS last_key,
      ${arrays(keys)} AS keys, ${values(before)} AS before, ${values(after)} AS after
    FROM (
      SELECT *, row_number() OVER running AS n${weighed ? sql`, sum(${weighed}) OVER running AS bytes` : NOTHING}
      FROM ${rows} WHERE ${entry.onlyDiffering ? or(differing) : sql`true`}
      WINDOW running AS (${order.length > 0 ? sql`ORDER BY ${order} ` : NOTHING}ROWS UNBOUNDED PRECEDING)) AS numbered
    GROUP BY ${weighed ? sql`(bytes - 1) / ${CHUNK_BYTES}` : sql`(n - 1) / ${Math.ceil(CHUNK_BYTES / Math.max(fixed, ROW_BYTES))}`}`;
}

/** The arrays' texts end in `}`, so nothing can move from one to the next unnoticed. */
export function chunkHash(keys: Sql, before: Sql, after: Sql): Sql {
  const parts = [keys, before, after].map((part) => sql`coalesce(array_to_string(${part}, ' '), '')`);
  return sql`encode(sha256(convert_to(${join(parts, " || '|' || ")}, 'UTF8')), 'hex')`;
}
