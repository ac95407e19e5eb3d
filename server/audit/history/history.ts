import type { Caller } from "../../auth/caller";
import { nameFromId } from "../../catalog/follow-names";
import { tableId, visibleTables } from "../../catalog/lookup";
import type { Catalog } from "../../catalog/types";
import { unspell } from "../../db/encoding";
import type { Run } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import type { RunStatus } from "../../db/types/run";
import { join, literal, type Sql, sql } from "../../kernel/fragment";
import type { TableName } from "../../plan/types";
import { type Concealment, isHidden, isVisibleRun, quotesSecret, WITHHELD_SUMMARY } from "../concealment";
import { formerNames, sectionsOf } from "../past-names";
import { readingTrail } from "../reading";
import type { HistoryFilter } from "./filter";

export interface RunSummary {
  run: number;
  status: RunStatus;
  reason: string;
  changed: number;
  kind: Run["kind"];
  actor: string;
  via: Run["via"];
  /** When it was submitted, in ISO form. */
  at: string;
  summary: string;
  tables: TableName[];
  workedMs: number;
  undoes: number | null;
  /** The latest undo of it that changed something. */
  undoneBy: number | null;
  /** Going by those of its undos that have no undo of their own. */
  undone: "wholly" | "partly" | null;
}

export interface HistoryPage {
  limit: number;
  offset?: number;
  /** Only runs with a lower id. */
  before?: number;
}

/** Every way to read the text, since a name may hold a dot and its table may be gone. */
function namedTables(catalog: Catalog, text: string): TableName[] {
  const dots = [...text.matchAll(/\./g)].map(({ index }) => ({
    schema: text.slice(0, index),
    name: text.slice(index + 1),
  }));
  const bare = visibleTables(catalog).filter((table) => table.name === text);
  const usual = bare.find((table) => table.schema === "public");
  return [...dots, ...(usual ? [usual] : [...bare, { schema: "public", name: text }])];
}

/** A condition on sections, and one on runs, for the table under its present name or any earlier one. */
function onTable(concealment: Concealment, text: string): { sections: Sql; runs: Sql } {
  const { catalog } = concealment;
  const tables = namedTables(catalog, text).filter((table) => !isHidden(concealment, table));
  const ids = tables.map(tableId);
  const former = ids.flatMap((id) => formerNames(catalog, id, "sure")).filter((id) => !catalog.tables.has(id));
  const names = [...ids, ...former].map(nameFromId);
  const named = tables.map(({ schema, name }) => sql`(s.schema, s."table") = (${literal(schema)}, ${literal(name)})`);
  const runs = names.map((name) => sql`r.tables @> ${literal(JSON.stringify([name]))}`);
  const any = (tests: Sql[]): Sql => sql`(${join([sql`false`, ...tests], " OR ")})`;
  return { sections: any([sectionsOf(catalog, ids, "sure"), ...named]), runs: any(runs) };
}

/** The first moment after `to`, which includes its whole day or minute. */
export function endOf(to: string): Sql {
  return sql`(${literal(to)}::timestamp + ${literal(to.includes("T") ? "1 minute" : "1 day")}::interval)`;
}

/** The condition on the run `r`. Only the reason is searched: a plan may quote values that are masked now. */
export function matchingRuns({ encoding }: Transaction, concealment: Concealment, filter: HistoryFilter): Sql {
  const tests = [isVisibleRun(concealment)];
  if (filter.table) {
    const { sections, runs } = onTable(concealment, filter.table);
    tests.push(sql`(${runs} OR r.id IN (SELECT run_id FROM setwise.journal_sections s WHERE ${sections}))`);
  }
  if (filter.column) tests.push(sql`${literal(filter.column)} = ANY (r.columns)`);
  if (filter.person) tests.push(sql`r.actor_name = ${literal(encoding.spell(filter.person))}`);
  if (filter.status) tests.push(sql`r.status = ${literal(filter.status)}`);
  if (filter.kind) tests.push(sql`r.kind = ${literal(filter.kind)}`);
  if (filter.from) tests.push(sql`r.created_at >= ${literal(filter.from)}::timestamptz`);
  if (filter.to) tests.push(sql`r.created_at < ${endOf(filter.to)}::timestamptz`);
  for (const word of filter.q?.match(/\S+/g) ?? [])
    tests.push(sql`strpos(lower(r.reason), lower(${literal(encoding.spell(word))})) > 0`);
  return join(tests, " AND ");
}

export async function readRuns(
  tx: Transaction,
  concealment: Concealment,
  where: Sql,
  page: HistoryPage,
): Promise<RunSummary[]> {
  const rows = await tx.rows(sql`
    SELECT json_build_object(
      'run', r.id, 'status', r.status, 'reason', r.reason, 'changed', r.changed, 'kind', r.kind,
      'actor', r.actor_name, 'via', r.via,
      'at', to_char(r.created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'),
      'summary', CASE WHEN ${quotesSecret(concealment)} THEN ${literal(WITHHELD_SUMMARY)} ELSE r.summary END,
      'tables', r.tables, 'workedMs', r.worked_ms, 'undoes', r.undoes,
      'undoneBy', (SELECT max(id) FROM setwise.runs WHERE undoes = r.id AND changed > 0),
      'undone', (
        SELECT max(CASE WHEN status = 'done' AND conflicts = 0 AND num_nonnulls(work -> 'rows', work -> 'columns') = 0
          THEN 'wholly' ELSE 'partly' END)
        FROM setwise.runs undo
        WHERE undoes = r.id AND changed > 0
          AND NOT EXISTS (SELECT FROM setwise.runs WHERE undoes = undo.id AND changed > 0)))
    FROM setwise.runs r
    WHERE r.id IN (
      SELECT r.id FROM setwise.runs r
      WHERE ${where} AND r.id < ${page.before ?? Number.MAX_SAFE_INTEGER}
      ORDER BY r.id DESC LIMIT ${page.limit} OFFSET ${page.offset ?? 0})
    ORDER BY r.id DESC`);
  return rows.map(([json]) => JSON.parse(unspell(String(json))));
}

/** Newest first. */
export async function listRuns(caller: Caller, filter: HistoryFilter, page: HistoryPage): Promise<RunSummary[]> {
  return readingTrail(caller, { timeZone: filter.timeZone }, async (tx, concealment) => {
    return readRuns(tx, concealment, matchingRuns(tx, concealment, filter), page);
  });
}
