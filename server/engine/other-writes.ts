import { HIDDEN_TABLE, nameOf, partitionRoot, tableId, tableLabel } from "../catalog/lookup";
import type { Catalog, Table } from "../catalog/types";
import type { Section } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";
import type { Notice, OtherWrite } from "../db/types/run";
import { sql } from "../kernel/fragment";

type Counts = Omit<OtherWrite, "table">;

/** Rows written in each table, by its oid; a partition's count as its table's. */
export type Writes = Map<number, Counts>;

const NONE: Counts = { inserted: 0, updated: 0, deleted: 0 };

/** PostgreSQL's own counters, which see what triggers and cascades do. Only their differences mean anything. */
export async function countWrites(tx: Transaction): Promise<Writes> {
  const rows = await tx.rows(sql`
    SELECT coalesce(pg_partition_root(oid)::oid, oid), sum(inserted), sum(updated), sum(deleted)
    FROM (
      SELECT oid, pg_stat_get_xact_tuples_inserted(oid) AS inserted, pg_stat_get_xact_tuples_updated(oid) AS updated,
        pg_stat_get_xact_tuples_deleted(oid) AS deleted
      FROM pg_catalog.pg_class WHERE relkind = 'r' AND oid >= 16384 AND relpersistence <> 't' OFFSET 0) AS written
    WHERE inserted + updated + deleted > 0 GROUP BY 1`);
  return new Map(
    rows.map(([oid, i, u, d]) => [Number(oid), { inserted: Number(i), updated: Number(u), deleted: Number(d) }]),
  );
}

/** What was written to a table between two counts beyond what the sections hold. */
export function unjournalled(
  catalog: Catalog,
  table: Table,
  before: Writes,
  after: Writes,
  sections: Section[],
): Counts {
  const root = partitionRoot(catalog, table);
  const [was, now] = [before.get(root.oid) ?? NONE, after.get(root.oid) ?? NONE];
  const own = sections.filter(({ schema, table: name }) => {
    const written = catalog.tables.get(tableId({ schema, name }));
    return written && partitionRoot(catalog, written) === root;
  });
  const journalled = (action: Section["action"]): number =>
    own.reduce((sum, section) => sum + (section.action === action ? section.rows : 0), 0);
  const updated = now.updated - was.updated - journalled("update");
  // An update that moves a row to another partition counts as a delete and an insert.
  const moved = Math.max(0, -updated);
  return {
    inserted: Math.max(0, now.inserted - was.inserted - journalled("insert") - moved),
    updated: Math.max(0, updated),
    deleted: Math.max(0, now.deleted - was.deleted - journalled("delete") - moved),
  };
}

/** `rewritten` counts, by table oid, updates that are known to have left no trace of their own. */
export function otherWrites(
  catalog: Catalog,
  before: Writes,
  after: Writes,
  sections: Section[],
  rewritten: Map<number, number>,
): OtherWrite[] {
  return [...catalog.tables.values()].flatMap((table) => {
    if (!after.has(table.oid)) return [];
    const counts = unjournalled(catalog, table, before, after, sections);
    counts.updated = Math.max(0, counts.updated - (rewritten.get(table.oid) ?? 0));
    const name = table.access === "hidden" ? HIDDEN_TABLE : nameOf(table);
    return counts.inserted + counts.updated + counts.deleted > 0 ? [{ table: name, ...counts }] : [];
  });
}

export function addWrites(writes: OtherWrite[]): OtherWrite[] {
  const sums = new Map<string, OtherWrite>();
  for (const { table, inserted, updated, deleted } of writes) {
    const sum = sums.get(tableId(table)) ?? NONE;
    sums.set(tableId(table), {
      table,
      inserted: sum.inserted + inserted,
      updated: sum.updated + updated,
      deleted: sum.deleted + deleted,
    });
  }
  return [...sums.values()];
}

export function aboutOtherWrites(writes: OtherWrite[]): Notice[] {
  if (writes.length === 0) return [];
  const tables = writes.map(({ table }) => tableLabel(table)).join(", ");
  const message = `Triggers also write to ${tables}. Those rows are not journalled, and undo will not take them back.`;
  return [{ level: "warning", code: "other-writes", message }];
}
