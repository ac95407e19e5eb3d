import type { NamedAt, NamedTable, Seen, SeenTable, TableChange } from "../db/types/names";
import type { ColumnRule } from "../db/types/rules";
import { hasColumnsOf, locateTable } from "./compare-names";
import { tableId } from "./lookup";

/** A rule or a policy, as it is stored. */
export interface NamingRow {
  schema: string;
  table: string;
  tableOid: number | null;
  columns?: ColumnRule[];
  namedAt: NamedAt | null;
  restored: boolean;
  xmin: string;
}

export interface Sighting {
  epoch: number;
  seen: Seen;
}

const idOf = (row: NamingRow): string => tableId({ schema: row.schema, name: row.table });

function agrees(named: NamedTable, table: SeenTable): boolean {
  return (
    table.oid === named.oid &&
    tableId(table) === tableId(named) &&
    named.columns.every(({ name, number }) => table.columns.some((c) => c.name === name && c.number === number))
  );
}

/** A column that has moved forward looks the same whether those before it were dropped or it swapped names with one. */
function possibleSwaps(named: NamedTable, table: SeenTable | undefined): TableChange["columns"] {
  return named.columns.flatMap(({ name, number }) => {
    const namesake = table?.columns.slice(0, number - 1).find((column) => column.name === name);
    const inItsPlace = table?.columns[number - 1];
    return namesake && inItsPlace?.type === namesake.type ? { name, now: null, maybe: [name, inItsPlace.name] } : [];
  });
}

/** For a row that does not say when its names held: from its numbers, if those are this database's, else from its names. */
export function dateRow(row: NamingRow, siblings: NamingRow[], last: Sighting | null, now: Sighting): NamedAt {
  const named: NamedTable = {
    schema: row.schema,
    name: row.table,
    oid: row.tableOid ?? 0,
    columns: (row.columns ?? []).map(({ name, number }) => ({ name, number, type: "" })),
    whole: false,
    restored: row.restored,
  };
  if (last?.seen.tables.some((table) => agrees(named, table)) && row.restored)
    return { epoch: last.epoch, changes: [] };

  const { tables } = now.seen;
  const suspects = (): SeenTable[] => {
    const spokenFor = new Set(siblings.map(idOf));
    const free = tables.filter((table) => table.kind !== "partition" && !spokenFor.has(tableId(table)));
    const fitting = free.filter((table) => hasColumnsOf(table, named));
    return fitting.length > 0 ? fitting : free;
  };
  const change = locateTable(named, tables, suspects);
  const found = tables.find((table) => tableId(table) === change.now);
  if (row.restored) change.columns.push(...possibleSwaps(named, found));
  return { epoch: now.epoch, changes: [change] };
}
