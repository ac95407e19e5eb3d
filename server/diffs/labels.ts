import { findColumn, keyColumns, tableId } from "../catalog/lookup";
import type { Catalog, Column, Table } from "../catalog/types";
import { textStart } from "../db/text-start";
import { savepoint, type TextRow, type Transaction } from "../db/transaction";
import { databaseFailure } from "../kernel/database-failure";
import { cast, name, qualified, type Sql, sql, textArray } from "../kernel/fragment";
import { pairwise } from "../kernel/logic";
import type { Cell } from "../plan/types";
import type { DiffColumn } from "./types";

const NAME_LENGTH = 120;

/**
 * An old value no longer fits the key's type, or the table's row-level security raises an error: over a privilege, a
 * setting that only the application makes, or in a function of its own.
 */
const UNREADABLE = /^(22|42501|42704|P0)/;

/** The names of the rows with these values in these columns, in the same order. */
async function lookUp(tx: Transaction, table: Table, columns: Column[], keys: Cell[][]): Promise<Cell[]> {
  if (!table.displayColumn || keys.length === 0 || !columns.every((column) => column.privileges.select)) return [];
  const given = columns.map((_, index) => sql`k${index}`);
  const same = pairwise(
    columns.map((column) => sql`named.${name(column.name)}`),
    columns.map((column, index) => cast(sql`given.k${index}`, column.type.base)),
  );
  const start = textStart(sql`named.${name(table.displayColumn)}::text`, NAME_LENGTH, tx.encoding);
  const query: Sql = sql`
    SELECT (SELECT ${start} FROM ${qualified(table)} AS named WHERE ${same} LIMIT 1)
    FROM unnest(${columns.map((_, index) => textArray(keys.map((key) => key[index] ?? null)))})
      WITH ORDINALITY AS given (${given}, position) ORDER BY position`;
  // Names are a courtesy, and the values are shown all the same.
  const rows = await savepoint(tx, () => tx.rows(query)).catch((error: unknown): TextRow[] => {
    if (UNREADABLE.test(databaseFailure(error)?.code ?? "")) return [];
    throw error;
  });
  return rows.map(([label]) => label ?? null);
}

/** What people call the rows that have these keys now. */
export function rowLabels(tx: Transaction, table: Table, keys: Cell[][]): Promise<Cell[]> {
  const named = table.key.length > 0 && !table.key.includes(table.displayColumn ?? "");
  return lookUp(tx, table, keyColumns(table), named ? keys : []);
}

export async function describeColumn(
  tx: Transaction,
  catalog: Catalog,
  table: Table,
  column: Column,
  cells: Cell[],
): Promise<DiffColumn> {
  const described: DiffColumn = { name: column.name, type: column.type.declared, family: column.type.family };
  if (column.masked) return { ...described, withheld: "masked" };
  if (column.format) described.format = column.format;
  const values = [...new Set(cells)].filter((cell) => cell !== null);
  const labels = Object.entries(column.valueLabels ?? {}).filter(([value]) => values.includes(value));

  const key = table.foreignKeys.find(({ columns }) => columns.length === 1 && columns[0] === column.name);
  const parent = key && catalog.tables.get(tableId(key.parent));
  const target = parent && findColumn(parent, key.parentColumns[0] ?? "");
  if (parent && target && parent.access !== "hidden" && !target.masked) {
    described.parent = { schema: parent.schema, name: parent.name, column: target.name };
    const names = await lookUp(
      tx,
      parent,
      [target],
      parent.displayColumn === target.name ? [] : values.map((value) => [value]),
    );
    labels.unshift(...values.flatMap((value, at): [string, string][] => (names[at] ? [[value, names[at]]] : [])));
  }
  return labels.length > 0 ? { ...described, labels: Object.fromEntries(labels) } : described;
}

/** How to show these columns: with their parents' names and the admin's labels for the values on a page. */
export async function describeColumns(
  tx: Transaction,
  catalog: Catalog,
  table: Table,
  columns: { column: Column; values: Cell[] }[],
): Promise<DiffColumn[]> {
  const described: DiffColumn[] = [];
  for (const { column, values } of columns) described.push(await describeColumn(tx, catalog, table, column, values));
  return described;
}
