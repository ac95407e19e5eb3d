import type { Transaction } from "../db/transaction";
import type { EarlyJournal, NamedTable, Seen, SeenColumn } from "../db/types/names";
import { sql } from "../kernel/fragment";
import { isLater, isRestored, ROWS_WERE_COPIED } from "./restored-rows";
import { withoutSchema } from "./seen-names";

/** Those sections held the oid of their own table as their epoch. */
const EARLY_JOURNAL = sql`
  WITH restored AS (
    SELECT coalesce(max(run_id), 0) AS run FROM setwise.journal_sections s
    WHERE ${ROWS_WERE_COPIED} OR ${isRestored(sql`s.xmin`, "setwise.journal_sections")} OR s.epoch <> s.tableoid::bigint),
  written AS MATERIALIZED (
    SELECT DISTINCT ON (run_id) run_id, xmin AS by FROM setwise.journal_sections
    WHERE run_id > (SELECT run FROM restored) ORDER BY run_id, section),
  enums (oid, by) AS (
    SELECT oid, xmin FROM pg_catalog.pg_enum
    UNION ALL
    SELECT t.oid, d.xmin FROM pg_catalog.pg_type t
    JOIN pg_catalog.pg_depend d ON d.classid = 'pg_catalog.pg_type'::regclass AND d.objid = t.oid
      AND d.refclassid = 'pg_catalog.pg_namespace'::regclass
    WHERE t.typtype = 'e'),
  changes AS (
    SELECT array_agg(oid::bigint) AS oids, (
      SELECT max(run_id) FROM written WHERE ${isLater(sql`together.by`, sql`written.by`)}) AS run
    FROM (SELECT oid, by::text AS by FROM enums) together GROUP BY by)
  SELECT json_build_object(
    'lastRestoredRun', (SELECT run FROM restored),
    'changedAfter', (SELECT coalesce(json_object_agg(oid, run), '{}') FROM changes, unnest(oids) oid WHERE run IS NOT NULL),
    'tables', (
      SELECT coalesce(json_agg(each), '[]') FROM (
        SELECT DISTINCT schema, "table" AS name, table_oid AS oid, key || columns AS columns, action <> 'update' AS whole,
          run_id <= (SELECT run FROM restored) AS restored
        FROM setwise.journal_sections) each))`;

/** Each once, in the table's order. */
export function distinctColumns(columns: SeenColumn[]): SeenColumn[] {
  const byNumber = new Map(
    columns.map(({ name, number, type }) => [number, { name, number, type: withoutSchema(type) }]),
  );
  return [...byNumber.values()].sort((a, b) => a.number - b.number);
}

/** Read once, when names are first recorded. Null where nothing had been journalled. */
export async function readEarlyJournal(tx: Transaction, seen: Seen): Promise<EarlyJournal | null> {
  const found: Omit<EarlyJournal, "seen"> = JSON.parse(String((await tx.rows(EARLY_JOURNAL))[0]?.[0]));
  const shapes = found.tables.map((table) => JSON.stringify({ ...table, columns: distinctColumns(table.columns) }));
  const tables = [...new Set(shapes)].map((shape): NamedTable => JSON.parse(shape));
  return tables.length > 0 ? { ...found, tables, seen } : null;
}
