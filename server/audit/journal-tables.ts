import { tableId } from "../catalog/lookup";
import type { Catalog, Column, Table } from "../catalog/types";
import type { JournalColumn, Section } from "../db/schema/journal";

type Place = Pick<Section, "schema" | "table" | "tableOid" | "key" | "columns">;

const byOid = new WeakMap<Catalog, Map<number, Table>>();

/** Whether the columns are where they were. After a dump and restore an old oid may be another table's. */
function fits(section: Place, table: Table): boolean {
  const now = (was: JournalColumn): Column | undefined => table.columns.find((column) => column.number === was.number);
  const known = [...section.key, ...section.columns];
  const sameKey = section.key.every((was) => now(was)?.type.family === was.family);
  return sameKey && known.some((was) => now(was)?.name === was.name || now(was)?.type.sized === was.type);
}

/** The table that a section is about, under whatever name it has now. */
export function tableNow(catalog: Catalog, section: Place): Table | undefined {
  const named = catalog.tables.get(tableId({ schema: section.schema, name: section.table }));
  if (named?.oid === section.tableOid) return named;
  const tables = byOid.get(catalog) ?? new Map([...catalog.tables.values()].map((table) => [table.oid, table]));
  byOid.set(catalog, tables);
  const renamed = tables.get(section.tableOid);
  // Where another table has taken the name, as in a swap or a restore, that is the one that people mean.
  return named ?? (renamed && fits(section, renamed) ? renamed : undefined);
}

/** A journalled column, under whatever name it has now. */
export function columnNow(table: Table, section: Place, was: JournalColumn): Column | undefined {
  const named = table.columns.find((column) => column.name === was.name);
  if (table.oid !== section.tableOid) return named;
  const numbered = table.columns.find((column) => column.number === was.number);
  // A column that was dropped and added again under its name is another column.
  return numbered && (numbered.type.family === was.family || !named) ? numbered : numbered && named;
}
