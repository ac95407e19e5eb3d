import { hasColumnsOf, locateTable } from "../catalog/compare-names";
import { distinctColumns } from "../catalog/early-journal";
import { changesSince, FIRST_EPOCH, follow, type Trace } from "../catalog/follow-names";
import { tableId } from "../catalog/lookup";
import type { Catalog, Column, Table } from "../catalog/types";
import type { JournalColumn, Section } from "../db/schema/journal";
import type { ColumnChange, NamedTable, TableChange } from "../db/types/names";

/** A table that was journalled before names were recorded, followed to the present. */
export function traceEarlyTable(catalog: Catalog, named: NamedTable): Trace<TableChange> {
  const tables = catalog.earlyJournal?.seen.tables ?? [];
  const first = locateTable(named, tables, () =>
    tables.filter((table) => table.oid === named.oid || hasColumnsOf(table, named)),
  );
  return follow(first.name, [[first], ...catalog.nameChanges]);
}

function earlyTableOf(catalog: Catalog, section: Section): NamedTable {
  return {
    schema: section.schema,
    name: section.table,
    oid: section.tableOid,
    columns: distinctColumns([...section.key, ...section.columns]),
    whole: section.action !== "update",
    restored: section.runId <= (catalog.earlyJournal?.lastRestoredRun ?? Number.POSITIVE_INFINITY),
  };
}

const traces = new WeakMap<Section, { catalog: Catalog; trace: Trace<TableChange> }>();

/** What became of a section's table. */
export function traceTable(catalog: Catalog, section: Section): Trace<TableChange> {
  const known = traces.get(section);
  if (known?.catalog === catalog) return known.trace;
  const trace =
    section.epoch < FIRST_EPOCH
      ? traceEarlyTable(catalog, earlyTableOf(catalog, section))
      : follow(tableId({ schema: section.schema, name: section.table }), changesSince(catalog, section.epoch));
  traces.set(section, { catalog, trace });
  return trace;
}

/** The table that a section is about, under whatever name it has now; if it is gone, the one that has its last name. */
export function tableNow(catalog: Catalog, section: Section): Table | undefined {
  const { state, name } = traceTable(catalog, section);
  return state === "kept" ? catalog.tables.get(name) : undefined;
}

/** What became of a journalled column. One that is missing with no record of a drop is lost, and may be any other. */
export function traceColumn(catalog: Catalog, section: Section, was: JournalColumn): Trace<ColumnChange> {
  const trace = follow(
    was.name,
    traceTable(catalog, section).changes.map((change) => change.columns),
  );
  const columns = tableNow(catalog, section)?.columns;
  if (trace.state === "lost" && trace.maybe.length === 0) return { ...trace, state: "dropped" };
  if (trace.state !== "kept" || !columns || columns.some(({ name }) => name === trace.name)) return trace;
  const journalled = new Set([...section.key, ...section.columns].map(({ name }) => name));
  const maybe = columns.map(({ name }) => name).filter((name) => !journalled.has(name));
  return { ...trace, state: maybe.length > 0 ? "lost" : "dropped", maybe };
}

/** A journalled column, under whatever name it has now. One that was dropped and added again is another column. */
export function columnNow(catalog: Catalog, section: Section, was: JournalColumn): Column | undefined {
  const { state, name } = traceColumn(catalog, section, was);
  return state === "kept" ? tableNow(catalog, section)?.columns.find((column) => column.name === name) : undefined;
}
