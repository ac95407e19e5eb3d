import { literal, type Sql, sql } from "../kernel/fragment";

/** Holds where the first transaction came after the second. After two billion more it no longer does. */
export function isLater(one: Sql, other: Sql): Sql {
  return sql`((${one}::text::bigint - ${other}::text::bigint) & 4294967295) BETWEEN 1 AND 2147483647`;
}

function isNewerThanKey(xmin: Sql, table: string): Sql {
  const keyMade = sql`(
    SELECT d.xmin FROM pg_catalog.pg_constraint k
    JOIN pg_catalog.pg_depend d ON d.classid = 'pg_catalog.pg_constraint'::regclass AND d.objid = k.oid
    WHERE k.conrelid = ${literal(table)}::regclass AND k.contype = 'p' LIMIT 1)`;
  return sql`coalesce(${isLater(xmin, keyMade)}, false)`;
}

/**
 * Holds for a row of one of Setwise's tables that came out of a backup, so that the oids and column numbers in it mean
 * nothing. A restore fills a table and then makes its key, while Setwise writes to one that has its key already. So does
 * pg_upgrade count as a restore, and a copy of the database's files does not.
 */
export function isRestored(xmin: Sql, table: string): Sql {
  return sql`NOT ${isNewerThanKey(xmin, table)}`;
}

/**
 * Holds where the rows were copied into tables that stood ready, as logical replication does. Then `isRestored` cannot
 * tell. The first migration is otherwise recorded by the transaction that makes its table.
 */
export const ROWS_WERE_COPIED: Sql = sql`EXISTS (
  SELECT FROM setwise.migrations m WHERE m.name = '0000_tables' AND ${isNewerThanKey(sql`m.xmin`, "setwise.migrations")})`;
