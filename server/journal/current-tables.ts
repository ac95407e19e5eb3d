import { tableId } from "../catalog/lookup";
import type { Catalog, Column, Table } from "../catalog/types";
import type { JournalColumn, Section } from "../db/schema/journal";

type Place = Pick<Section, "schema" | "table" | "tableOid" | "epoch">;

const byOid = new WeakMap<Catalog, Map<number, Table>>();

/** The table that a section is about, under whatever name it has now; if it is gone, the one that has its name. */
export function tableNow(catalog: Catalog, section: Place): Table | undefined {
  const tables = byOid.get(catalog) ?? new Map([...catalog.tables.values()].map((table) => [table.oid, table]));
  byOid.set(catalog, tables);
  const same = section.epoch === catalog.epoch ? tables.get(section.tableOid) : undefined;
  return same ?? catalog.tables.get(tableId({ schema: section.schema, name: section.table }));
}

/** A journalled column, under whatever name it has now. One that was dropped and added again is another column. */
export function columnNow(table: Table, section: Place, was: JournalColumn): Column | undefined {
  const same = table.oid === section.tableOid;
  return table.columns.find((column) => (same ? column.number === was.number : column.name === was.name));
}
