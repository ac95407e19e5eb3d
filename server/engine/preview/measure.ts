import { firing, nameOf } from "../../catalog/lookup";
import type { Catalog } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { buildDiff, type Page, pageClause, toRawColumn } from "../../diffs/build-diff";
import type { Diff } from "../../diffs/types";
import { cast, type Sql, sql } from "../../kernel/fragment";
import { and, TRUE } from "../../kernel/logic";
import { type Cascade, cascadeOf } from "../../sql/cascade";
import type { Assignment, Change } from "../../sql/change";
import { assigned } from "../../sql/comparable";
import { plannedHash } from "../../sql/digest";
import {
  chosen,
  drawsRandomValues,
  keyOf,
  label,
  permitted,
  plannedRows,
  replaced,
  wouldChange,
} from "../../sql/planned";
import { shownStatement } from "../../sql/statement";
import { cascadeDiffs, consequencesOf } from "../cascade/consequences";
import { cascadeDigests, cascaded, copyReachedRows } from "../cascade/copy-rows";
import { checkChange } from "../check-change";
import { readConflicts } from "../conflicts";
import { changeDigest } from "../fingerprint";
import { locatingErrors } from "../locate-error";
import type { Statement } from "../program";
import { readOnly } from "../scratch";
import type { StepPreview } from "../types";
import { aboutCascadedRows, aboutChosenRows } from "./undoable";

/** What a statement would do, found without writing. */
export interface Measure extends Omit<StepPreview, "sql"> {
  digests: string[];
  notices: Notice[];
}

export function emptyMeasure(): Measure {
  return {
    matched: 0,
    changed: 0,
    diffs: [],
    consequences: [],
    conflicts: [],
    differences: [],
    digests: [],
    notices: [],
  };
}

export function addMeasure(sum: Measure, more: Measure): void {
  sum.matched += more.matched;
  sum.changed += more.changed;
  sum.diffs.push(...more.diffs);
  sum.consequences.push(...more.consequences);
  sum.conflicts.push(...more.conflicts);
  sum.differences.push(...more.differences);
  sum.digests.push(...more.digests);
  sum.notices.push(...more.notices);
}

async function count(tx: Transaction, change: Change): Promise<{ matched: number; changed: number; digest: string }> {
  const more = [
    sql`${and([wouldChange(change), permitted(change)])} AS changes`,
    ...(drawsRandomValues(change) ? [sql`${and([chosen(change), permitted(change)])} AS taken`] : []),
  ];
  // Parallel workers would add up floats in another order than the run does, and so get other last digits.
  if (change.joins.length > 0 || change.assignments.some(({ value }) => /\b(sum|avg)\(/.test(value.text))) {
    await tx.execute(sql`SET LOCAL max_parallel_workers_per_gather = 0`);
  }
  const taken = sql`FILTER (WHERE ${drawsRandomValues(change) ? sql`taken` : sql`changes`})`;
  const [[matched, changed, digest] = []] = await tx.rows(sql`
    SELECT count(*), count(*) FILTER (WHERE changes),
      concat(count(*) ${taken}, ' ', coalesce(sum(${plannedHash(change, "preview", tx.timeZone)}) ${taken}, 0))
    FROM (${plannedRows(change, { olds: replaced(change), news: "preview", more })}) AS matched`);
  return { matched: Number(matched), changed: Number(changed), digest: changeDigest(change, String(digest)) };
}

/** A page of the rows that would change, and that `only` selects. `total` is how many there are. */
export async function plannedDiff(
  tx: Transaction,
  catalog: Catalog,
  change: Change,
  total: number,
  page: Page,
  only: Sql = TRUE,
): Promise<Diff> {
  const { table, action, assignments } = change;
  const key = keyOf(change);
  const order = action === "insert" ? [sql`line`] : key.map((column) => label("key", column));
  const rows = plannedRows(change, {
    olds: replaced(change),
    news: "preview",
    only: and([wouldChange(change), permitted(change), only]),
  });
  const texts = [
    ...key.map((column) => label("key", column)),
    ...replaced(change).map((column) => label("old", column)),
    ...assignments.map(({ column, inPreview }) =>
      inPreview ? label("new", column) : assigned(label("new", column), column),
    ),
  ].map((value) => cast(value, "text"));
  const unknown = new Set<Assignment>();
  for (const assignment of assignments.filter(({ inPreview }) => inPreview)) {
    const waiting = assignment.drawnOn && plannedRows(change, { only: sql`${assignment.drawnOn} IS NOT NULL` });
    if (!waiting || (await tx.rows(sql`SELECT count(*) > 0 FROM (${waiting}) AS waiting`))[0]?.[0] === "t")
      unknown.add(assignment);
  }
  const shown = sql`SELECT * FROM (${rows}) AS changing ORDER BY ${order} ${pageClause(page)}`;
  return buildDiff(tx, catalog, {
    table: nameOf(table),
    current: table,
    action,
    cause: "step",
    total,
    offset: page.offset,
    key: key.map(toRawColumn),
    columns:
      action === "delete"
        ? table.columns.map(toRawColumn)
        : assignments.map((each) => ({
            ...toRawColumn(each.column),
            // A trigger that changed a column along the way may well do so again.
            provisional: each.steadiness !== "constant" || unknown.has(each) || each.incidental,
            incidental: each.incidental,
          })),
    rows: page.limit > 0 && total > page.offset ? await tx.rows(sql`SELECT ${texts} FROM (${shown}) AS page`) : [],
  });
}

function nullBlockers({ table, action, assignments }: Change): Notice[] {
  if (firing(table, action, new Set(assignments.map(({ column }) => column.name))).length > 0) return [];
  return assignments
    .filter(({ column, value }) => !column.nullable && value.text === "NULL")
    .map(({ column }) => ({ level: "blocker", code: "not-null", message: `${column.name} cannot be NULL.` }));
}

async function measureChanges(
  tx: Transaction,
  catalog: Catalog,
  statement: Statement,
  cascade: Cascade,
  page: Page,
): Promise<Measure> {
  const measure = emptyMeasure();
  measure.conflicts = await readConflicts(tx, catalog, statement.conflicts ?? [], page);
  // In the order in which a run takes them.
  const changes =
    cascade.affectedTables.length > 0
      ? cascade.affectedTables.flatMap((affected) => affected.root ?? [])
      : statement.changes;
  for (const change of changes) {
    await tx.rows(sql`EXPLAIN ${shownStatement([change])}`);
    await checkChange(tx, change, true);
    const { matched, changed, digest } = await count(tx, change);
    const diffs = changed > 0 ? [await plannedDiff(tx, catalog, change, changed, page)] : [];
    const notices = changed > 0 ? [...nullBlockers(change), ...(await aboutChosenRows(tx, catalog, change))] : [];
    addMeasure(measure, { ...emptyMeasure(), matched, changed, diffs, notices, digests: [digest] });
  }
  return measure;
}

async function measureAll(tx: Transaction, catalog: Catalog, statement: Statement, page: Page): Promise<Measure> {
  const cascade = cascadeOf(catalog, statement.changes);
  const measure = await readOnly(tx, () => measureChanges(tx, catalog, statement, cascade, page));
  if (cascade.edges.length === 0) return measure;
  const copies = await copyReachedRows(tx, cascade, false);
  const { tree, notices } = await consequencesOf(tx, copies);
  addMeasure(measure, { ...emptyMeasure(), consequences: tree, notices, digests: await cascadeDigests(tx, copies) });
  for (const affected of cascaded(copies)) {
    measure.diffs.push(...(await cascadeDiffs(tx, catalog, copies, affected, page)));
    measure.notices.push(...(await aboutCascadedRows(tx, catalog, copies, affected)));
  }
  return measure;
}

/** It is read-only while it evaluates anything of the user's, and leaves the transaction as it was. */
export function measureStatement(
  tx: Transaction,
  catalog: Catalog,
  statement: Statement,
  page: Page,
): Promise<Measure> {
  return locatingErrors(tx, statement.changes, () => measureAll(tx, catalog, statement, page), true);
}
