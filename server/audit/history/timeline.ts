import { z } from "zod";
import type { Caller } from "../../auth/caller";
import { findTable } from "../../catalog/lookup";
import type { Cause } from "../../db/types/run";
import type { DiffColumn } from "../../diffs/types";
import { journalKey } from "../../journal/row-key";
import { sql } from "../../kernel/fragment";
import { tableName } from "../../plan/parse/request";
import type { Action, Cell } from "../../plan/types";
import { isVisibleRun } from "../concealment";
import { JOURNAL_VALUES, readingTrail } from "../reading";
import { type RowChange, rowChanges } from "../row-changes";
import type { Bookmark } from "../row-changes-query";
import type { ShownColumn } from "../shown-section";
import { diffColumns, shownCells } from "./diff-columns";
import { type RunSummary, readRuns } from "./history";

export const timelineRequest = z.strictObject({
  table: tableName,
  key: z.array(z.string()),
  /** The `older` of the page before, whose key then stands in place of the one above. */
  from: z.strictObject({ key: z.array(z.string()), entry: z.int().positive(), section: z.int32() }).optional(),
});

export interface TimelineEntry {
  id: string;
  /** Null for a cascade from a table that is hidden now. */
  run: RunSummary | null;
  /** When it was committed. */
  at: string;
  action: Action;
  cause: Cause;
  /** The row as an undo names it. */
  row: { schema: string; table: string; key: string[] };
  /** Set where the change gave the row another key. */
  newKey: Cell[] | null;
  /** For an update, only those that changed. */
  fields: { column: DiffColumn; before?: Cell; after?: Cell }[];
}

export interface Timeline {
  keyColumns: string[];
  entries: TimelineEntry[];
  older: Bookmark | null;
}

const PAGE = 25;

function fieldsOf({ section, before, after }: RowChange): { column: ShownColumn; before?: Cell; after?: Cell }[] {
  const update = section.action === "update";
  const [old, fresh] = [
    shownCells(section.columns, before),
    shownCells(section.columns, after, update ? before : undefined),
  ];
  return section.columns
    .map((column, index) => ({ column, before: old[index], after: fresh[index] }))
    .filter((field) => !update || field.before !== field.after);
}

/** Every change that Setwise made to one row, newest first, a page at a time. */
export async function rowTimeline(
  caller: Caller,
  request: z.infer<typeof timelineRequest>,
  signal?: AbortSignal,
): Promise<Timeline> {
  return readingTrail(caller, { ...JOURNAL_VALUES, signal }, async (tx, concealment) => {
    const table = findTable(concealment.catalog, request.table);
    const key = await journalKey(tx, table, request.from?.key ?? request.key);
    const found: { change: RowChange; next: Bookmark }[] = [];
    for await (const each of rowChanges(tx, concealment, table, { ...request.from, key })) {
      if (found.push(each) > PAGE) break;
    }
    const changes = found.slice(0, PAGE).map(({ change }) => ({ ...change, fields: fieldsOf(change) }));
    const ids = [0, ...changes.map(({ section }) => section.runId)].map((id) => sql`${id}`);
    const runs = await readRuns(tx, concealment, sql`r.id IN (${ids}) AND ${isVisibleRun(concealment)}`, {
      limit: PAGE,
    });

    // Parents' names are looked up once a column, not once an entry.
    const identity = ({ current, name, type, withheld }: ShownColumn): string =>
      JSON.stringify([current?.name, name, type, withheld]);
    const wanted = new Map<string, { column: ShownColumn; values: Cell[] }>();
    for (const { column, before = null, after = null } of changes.flatMap(({ fields }) => fields)) {
      wanted.set(identity(column), {
        column,
        values: [...(wanted.get(identity(column))?.values ?? []), before, after],
      });
    }
    const described = await diffColumns(tx, concealment.catalog, table, [...wanted.values()]);
    const columns = new Map([...wanted.keys()].map((id, index) => [id, described[index] as DiffColumn]));

    const entries = changes.map(
      ({ section, entry, at, key: was, keyAfter, fields }): TimelineEntry => ({
        id: `${entry}.${section.section}`,
        run: runs.find(({ run }) => run === section.runId) ?? null,
        at,
        action: section.action,
        cause: section.cause,
        row: { schema: section.schema, table: section.table, key: was.map(String) },
        newKey: keyAfter.some((cell, index) => cell !== was[index]) ? keyAfter : null,
        fields: fields.map((field) => ({ ...field, column: columns.get(identity(field.column)) as DiffColumn })),
      }),
    );
    return { keyColumns: table.key, entries, older: found.length > PAGE ? (found[PAGE - 1]?.next ?? null) : null };
  });
}
