import { type Sql, sql } from "../../kernel/fragment";

// Nothing that a transaction writes can be seen before it commits, but its application_name can. So about one row in
// a thousand adds a thousand to a count that is kept there.

export function startProgressCounter(runId: number): Sql {
  return sql`set_config('application_name', 'setwise run ${runId} at 0', true)`;
}

export const COUNT_PROGRESS: Sql = sql`CASE WHEN random() < 0.001 THEN set_config('application_name',
  regexp_replace(current_setting('application_name'), '[0-9]+$', '')
    || (split_part(current_setting('application_name'), ' ', 5)::bigint + 1000)::text, true) END AS progress`;

/** About how many rows the run's open transaction has written; NULL if it does not say. */
export function progressCounterOf(runId: number): Sql {
  return sql`(
    SELECT max(split_part(application_name, ' ', 5)::bigint) FROM pg_catalog.pg_stat_activity
    WHERE datname = current_database() AND application_name ~ '^setwise run ${runId} at [0-9]+$')`;
}
