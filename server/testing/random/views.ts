import { inOrder, type Row, type Snapshot } from "../twins";
import { FIRST_DRAWN, MADE } from "./schema-sql";

// What may rightly differ between two snapshots is taken out of both before they are compared.

const isMade = ({ tag }: Row): boolean => tag?.startsWith(MADE) ?? false;
const isStamp = (column: string): boolean => column === "stamp" || column === "version";
export const isCount = (column: string): boolean => column.includes("count_");

function mapTables(tables: Snapshot, view: (rows: Row[], table: string) => Row[]): Snapshot {
  return Object.fromEntries(Object.entries(tables).map(([table, rows]) => [table, inOrder(view(rows, table))]));
}

export function without(row: Row, dropped: (column: string) => boolean): Row {
  return Object.fromEntries(Object.entries(row).filter(([column]) => !dropped(column)));
}

/** Which time or number a row drew, and how often it was updated on the way, depend on the order of the writes. */
export function whateverTheOrder(tables: Snapshot): Snapshot {
  const firsts: Record<string, string> = FIRST_DRAWN;
  const drawn = ([column, value]: [string, string | null]): [string, string | null] => {
    const first = firsts[column] ?? (/(^|_)(id|part)$/.test(column) ? FIRST_DRAWN.number : null);
    return [column, first && Number.parseInt(value ?? "", 10) >= Number(first) ? "drawn" : value];
  };
  const left = new Set(
    Object.entries(tables).flatMap(([table, rows]) => (table === "log" ? [] : rows.map(({ tag }) => tag))),
  );
  return mapTables(tables, (rows, table) => {
    if (table !== "log") return rows.map((row) => Object.fromEntries(Object.entries(row).map(drawn)));
    const lasting = rows.filter(({ action, tag }) => action === "DELETE" || left.has(tag ?? null));
    return [...new Map(lasting.map((row) => [JSON.stringify(row), row])).values()];
  });
}

/** The log and the stamps, which no undo takes back. */
export function withoutStamps(tables: Snapshot): Snapshot {
  return mapTables(tables, (rows, table) => (table === "log" ? [] : rows.map((row) => without(row, isStamp))));
}

export function hasMadeRows(tables: Snapshot): boolean {
  return Object.entries(tables).some(([table, rows]) => table !== "log" && rows.some(isMade));
}

export const isTriggers = (column: string): boolean => isStamp(column) || isCount(column);

/** All that one table's triggers can write in another is taken out of these tables. */
export function withoutTriggerWrites(tables: Snapshot, named: string[]): Snapshot {
  return mapTables(tables, (rows, table) => {
    if (!named.includes(table)) return rows;
    return table === "log" ? [] : rows.filter((row) => !isMade(row)).map((row) => without(row, isTriggers));
  });
}

/** Every value, by "tag column". */
export function cellsOf(tables: Snapshot): Map<string, string | null> {
  const rows = Object.entries(tables).flatMap(([table, own]) => (table === "log" ? [] : own));
  return new Map(rows.flatMap((row) => Object.entries(row).map(([column, value]) => [`${row.tag} ${column}`, value])));
}

export function withoutCells(tables: Snapshot, cells: string[]): Snapshot {
  return mapTables(tables, (rows) =>
    rows.map((row) => without(row, (column) => cells.includes(`${row.tag} ${column}`))),
  );
}
