import type { Caller } from "../../auth/caller";
import { nameOf, visibleTables } from "../../catalog/lookup";
import { unspell } from "../../db/encoding";
import type { Transaction } from "../../db/transaction";
import { literal, type Sql, sql } from "../../kernel/fragment";
import type { TableName } from "../../plan/types";
import { isVisibleRun } from "../concealment";
import { readingTrail } from "../reading";
import type { HistoryFilter } from "./filter";
import { endOf, type HistoryPage, matchingRuns, type RunSummary, readRuns } from "./history";

/** One bar of the chart. `from` and `to` are as the filter takes them. */
export interface Period {
  from: string;
  to: string;
  runs: number;
  failed: number;
  rows: number;
}

export interface HistoryOverview {
  runs: RunSummary[];
  total: number;
  activity: Period[];
  /** What the filters offer. */
  people: string[];
  tables: TableName[];
}

/** The shortest period that keeps the chart under about ninety bars. */
const UNITS = [
  { unit: "hour", upToDays: 3 },
  { unit: "day", upToDays: 92 },
  { unit: "week", upToDays: 630 },
  { unit: "month", upToDays: 2800 },
  { unit: "year", upToDays: Number.POSITIVE_INFINITY },
];

async function readActivity(tx: Transaction, where: Sql, filter: HistoryFilter): Promise<Period[]> {
  const end = filter.to ? endOf(filter.to) : sql`current_date + interval '1 day'`;
  const earliest = sql`least((SELECT min(created_at) FROM setwise.runs)::date, ${end} - interval '30 days')`;
  const start = filter.from ? sql`${literal(filter.from)}::timestamp` : earliest;
  const [[first = null, last = null, days] = []] = await tx.rows(sql`
    SELECT first, last - interval '1 second', extract(epoch FROM last - first) / 86400
    FROM (VALUES (${start}, ${end})) span (first, last)`);
  const { unit = "year" } = UNITS.find(({ upToDays }) => Number(days) <= upToDays) ?? {};
  const [field, step] = [literal(unit), sql`${literal(`1 ${unit}`)}::interval`];
  const spelling = literal(unit === "hour" ? 'YYYY-MM-DD"T"HH24:MI' : "YYYY-MM-DD");
  const rows = await tx.rows(sql`
    SELECT to_char(period, ${spelling}), to_char(period + ${step} - interval '1 minute', ${spelling}), runs, failed, rows
    FROM generate_series(date_trunc(${field}, ${literal(first)}::timestamp), ${literal(last)}::timestamp, ${step}) period
    LEFT JOIN (
      SELECT date_trunc(${field}, r.created_at::timestamp) AS period, count(*) AS runs,
        count(*) FILTER (WHERE r.status = 'failed') AS failed, sum(r.changed) AS rows
      FROM setwise.runs r WHERE ${where} GROUP BY 1) counted USING (period)
    ORDER BY period DESC LIMIT 100`);
  return rows.reverse().map(([from, to, runs, failed, changed]) => ({
    from: String(from),
    to: String(to),
    runs: Number(runs),
    failed: Number(failed),
    rows: Number(changed),
  }));
}

/** All that the history page shows, on one snapshot. */
export async function historyOverview(
  caller: Caller,
  filter: HistoryFilter,
  page: HistoryPage,
): Promise<HistoryOverview> {
  return readingTrail(caller, { timeZone: filter.timeZone }, async (tx, concealment) => {
    const where = matchingRuns(tx, concealment, filter);
    const [[total] = []] = await tx.rows(sql`SELECT count(*) FROM setwise.runs r WHERE ${where}`);
    const people = await tx.rows(
      sql`SELECT DISTINCT actor_name FROM setwise.runs r WHERE ${isVisibleRun(concealment)} ORDER BY 1`,
    );
    const tables = visibleTables(concealment.catalog).filter(({ kind }) => kind === "table" || kind === "partitioned");
    return {
      runs: await readRuns(tx, concealment, where, page),
      total: Number(total),
      activity: await readActivity(tx, where, filter),
      people: people.map(([name]) => unspell(String(name))),
      tables: tables.map(nameOf),
    };
  });
}
