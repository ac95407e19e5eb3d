import type { Transaction } from "../../db/transaction";
import { literal, name, type Sql, sql, trusted } from "../../kernel/fragment";
import type { PlanPath } from "../../kernel/refusal";

/**
 * Rows that are worked out once, before a step's statements, so that each statement sees them as the table was and
 * none pays for them again. They are kept in a setting of the transaction, which a read-only one may write too.
 */
export interface Pinned {
  /** A subquery, with one row for each value of its first column. PostgreSQL skips a `LEFT JOIN` to it that is not used. */
  rows: Sql;
  pin: Sql;
}

/** `columns` gives the names and types of the query's. Until they are pinned, `rows` runs the query, if it is `harmless`. */
export function pinned(
  path: PlanPath,
  purpose: string,
  columns: [string, string][],
  query: Sql,
  harmless = true,
): Pinned {
  const setting = literal(`setwise.${path.join("_")}_${purpose}`);
  const names = columns.map(([column]) => name(column));
  const found = sql`(SELECT coalesce(json_agg(pinned.*)::text, '[]') FROM (${query}) AS pinned (${names}))`;
  const kept = sql`coalesce(nullif(current_setting(${setting}, true), ''), ${harmless ? found : literal("[]")})`;
  const types = columns.map(([column, type]) => sql`${name(column)} ${trusted(type)}`);
  return {
    rows: sql`(SELECT DISTINCT ON (1) * FROM json_to_recordset(${kept}::json) AS kept (${types}))`,
    pin: sql`SELECT set_config(${setting}, ${found}, true) <> '[]'`,
  };
}

export async function pinAll(tx: Transaction, pins: Pinned[]): Promise<void> {
  for (const { pin } of pins) await tx.rows(pin);
}

/** In a hash table however many they are, where the planner might otherwise go through the list for every row. */
export function isAmong(value: Sql, list: Sql): Sql {
  return sql`((${value} IN (SELECT unnest(ARRAY(${list})))) IS TRUE)`;
}
