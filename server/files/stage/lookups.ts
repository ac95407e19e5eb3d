import { findParentKey, findTable, readableColumn, tableId } from "../../catalog/lookup";
import type { Catalog, Column, Table } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { name, qualified, type Sql, sql, textArray } from "../../kernel/fragment";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { ImportStep, TableName } from "../../plan/types";
import type { Row } from "../read/source";
import type { MappedColumn } from "./mapping";

export interface Lookup {
  parent: Table;
  key: Column;
  by: Column;
}

export function findLookup(catalog: Catalog, table: Table, column: string, by: string, path: PlanPath): Lookup {
  const at = [...path, "lookups", column];
  const foreignKey = findParentKey(table, column, at);
  if (foreignKey.columns.length > 1 || foreignKey.columns[0] !== column) {
    throw new Refusal("unknown-relation", `"${column}" is not a column that is a foreign key by itself.`, { path: at });
  }
  const parent = findTable(catalog, foreignKey.parent, at);
  const key = readableColumn(parent, foreignKey.parentColumns[0] ?? "", at);
  return { parent, key, by: readableColumn(parent, by, at) };
}

export function readableTable(catalog: Catalog, wanted: TableName): Table | undefined {
  const table = catalog.tables.get(tableId(wanted));
  return table && table.access !== "hidden" && table.privileges.select ? table : undefined;
}

/** The parent of a column that is a foreign key by itself, where the operator may read it. */
export function parentOf(catalog: Catalog, table: Table, column: string): { parent: Table; key: string } | null {
  const [foreignKey] = table.foreignKeys.filter((key) => key.columns.length === 1 && key.columns[0] === column);
  const parent = foreignKey && readableTable(catalog, foreignKey.parent);
  if (!parent) return null;
  return { parent, key: foreignKey.parentColumns[0] ?? "" };
}

/** Names are compared without regard to case, outer spaces, or how an accent is encoded. */
export function foldedName(text: Sql, unicode: boolean): Sql {
  return unicode ? sql`lower(normalize(btrim(${text})))` : sql`lower(btrim(${text}))`;
}

/**
 * The parent's column that a file's column holds in place of keys. Where the step does not say, it is the parent's
 * name if none of the first cells is a key and some are names.
 */
export async function judgeLookup(
  tx: Transaction,
  catalog: Catalog,
  table: Table,
  step: ImportStep,
  { column, index }: MappedColumn,
  sample: { columns: MappedColumn[]; rows: Row[] },
  path: PlanPath,
): Promise<string | null> {
  const given = Object.entries(step.lookups ?? {}).find(([each]) => each === column.name)?.[1];
  if (given !== undefined) {
    return findLookup(catalog, table, column.name, given, path).key.name === given ? null : given;
  }
  const found = parentOf(catalog, table, column.name);
  const by = found?.parent.displayColumn;
  const cellsAt = (at = -1): string[] => sample.rows.flatMap((row) => row.cells[at]?.trim() || []);
  const cells = [...new Set(cellsAt(index))];
  if (!found || !by || by === found.key || cells.length === 0) return null;
  if (found.parent.columns.some((each) => each.masked && [by, found.key].includes(each.name))) return null;
  if (column.type.family === "number")
    return cells.every((cell) => /\p{L}/u.test(cell) && !/^\d[\d.,]*e/i.test(cell)) ? by : null;
  if (column.type.family === "uuid") return cells.some((cell) => /^\{?[\da-f-]{32,}\}?$/i.test(cell)) ? null : by;
  if (column.type.family !== "text") return null;

  // In a table that points at itself, the parents may all be lines of the file.
  const inFile = (wanted: string, fold = (text: string) => text): boolean => {
    const own = new Set(cellsAt(sample.columns.find((each) => each.column.name === wanted)?.index).map(fold));
    return found.parent.oid === table.oid && cells.some((cell) => own.has(fold(cell)));
  };
  if (inFile(found.key)) return null;
  const values = textArray(
    cells.filter((cell) => !cell.includes("\0") && cell.isWellFormed() && tx.encoding.findLacking(cell) < 0),
  );
  const parent = qualified(found.parent);
  const [[names] = []] = await tx.rows(sql`
    SELECT CASE WHEN EXISTS (SELECT FROM ${parent} WHERE ${name(found.key)} = ANY (${values})) THEN NULL
      ELSE EXISTS (SELECT FROM ${parent} WHERE lower(${name(by)}::text) IN (SELECT lower(unnest(${values})))) END`);
  return names === "t" || (names === "f" && inFile(by, (text) => text.toLowerCase())) ? by : null;
}
