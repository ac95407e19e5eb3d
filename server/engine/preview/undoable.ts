import { loadExpressions } from "../../catalog/expressions";
import { expressionsOf, findColumn, tableId, tableLabel } from "../../catalog/lookup";
import type { Catalog, Column, Table } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { counted } from "../../kernel/counted";
import { name, type Sql, sql, trusted } from "../../kernel/fragment";
import { and } from "../../kernel/logic";
import type { AffectedTable } from "../../sql/cascade";
import type { Change } from "../../sql/change";
import { isNotNull } from "../../sql/comparable";
import { chosen, label, plannedRows, readable, replaced, withoutInheritors } from "../../sql/planned";
import { references } from "../../sql/references";
import { columnOf } from "../../sql/scope";
import { type CascadeCopies, CHOSEN, copyOf } from "../cascade/copy-rows";

// A constraint that is NOT VALID lets old rows stay that it would not let in, so an undo could not put those back.

const old = (column: Column): Sql => sql`was.${label("old", column)}`;

/** Each such constraint that writing these columns would meet, with the test for a row that breaks it. */
function unmet(catalog: Catalog, table: Table, written: string[]): [constraint: string, breaks: Sql][] {
  const columnsOf = (names: string[]): Column[] => names.map((each) => findColumn(table, each));
  const orphans = table.foreignKeys.flatMap((key): [string, Sql][] => {
    const parent = catalog.tables.get(tableId(key.parent));
    if (
      key.validated ||
      !key.checked ||
      !parent?.privileges.select ||
      !key.columns.some((each) => written.includes(each))
    )
      return [];
    const columns = columnsOf(key.columns);
    const points = references(
      key,
      key.parentColumns.map((each) => columnOf("parent", each)),
      columns.map(old),
    );
    const given = columns.map((column) => isNotNull(old(column), column.type));
    return [
      [key.name, and([...given, sql`NOT EXISTS (SELECT FROM ${withoutInheritors(parent)} AS parent WHERE ${points})`])],
    ];
  });
  const checks = expressionsOf(table).unvalidatedChecks.map(
    ({ name: constraint, columns, expression }): [string, Sql] => {
      const row = columnsOf(columns).map((column) => sql`${old(column)} AS ${name(column.name)}`);
      return [constraint, sql`(SELECT NOT (${trusted(expression)}) FROM (SELECT ${row}) AS ${name(table.name)})`];
    },
  );
  return [...orphans, ...checks];
}

async function aboutRows(
  tx: Transaction,
  catalog: Catalog,
  table: Table,
  written: string[],
  rows: Sql,
): Promise<Notice[]> {
  if (readable(table).length < table.columns.length) return [];
  const notices: Notice[] = [];
  for (const [constraint, breaks] of unmet(catalog, table, written)) {
    const count = Number((await tx.rows(sql`SELECT count(*) FROM (${rows}) AS was WHERE ${breaks}`))[0]?.[0]);
    const message = `${counted(count, "row")} of ${tableLabel(table)} could not be put back by an undo: the old values break ${constraint}, which is NOT VALID.`;
    if (count > 0) notices.push({ level: "warning", code: "not-undoable", message });
  }
  return notices;
}

export function aboutChosenRows(tx: Transaction, catalog: Catalog, change: Change): Promise<Notice[]> {
  const { table, action } = change;
  if (action === "insert") return Promise.resolve([]);
  const written = replaced(change).map((column) => column.name);
  return aboutRows(tx, catalog, table, written, plannedRows(change, { olds: readable(table), only: chosen(change) }));
}

export async function aboutCascadedRows(
  tx: Transaction,
  catalog: Catalog,
  copies: CascadeCopies,
  affected: AffectedTable,
): Promise<Notice[]> {
  const { table, operation, columns } = affected;
  await loadExpressions(tx, [table]);
  const written = operation === "delete" ? table.columns.map((column) => column.name) : [...columns];
  return aboutRows(tx, catalog, table, written, sql`SELECT * FROM ${copyOf(copies, affected)} WHERE NOT ${CHOSEN}`);
}
