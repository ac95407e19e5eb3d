import { toProblem } from "../../catalog/explain-failure";
import { findColumn, keyColumns, partitionRoot, tableId } from "../../catalog/lookup";
import type { Catalog, Column, Table } from "../../catalog/types";
import { savepoint, type Transaction } from "../../db/transaction";
import type { Diff } from "../../diffs/types";
import { type DatabaseFailure, databaseFailure, isStillReferenced } from "../../kernel/database-failure";
import { cast, literal, name, qualified, type Sql, sql, trusted } from "../../kernel/fragment";
import { and, or, pairwise, TRUE } from "../../kernel/logic";
import type { Change } from "../../sql/change";
import { isNotNull, isNull, storedType, tuple } from "../../sql/comparable";
import { own, plannedRows, readable, valueInPreview, wouldChange } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import type { Violation } from "../types";
import { plannedDiff } from "./measure";

const EXAMPLES = { offset: 0, limit: 10 };

/** A column as the change would leave it. */
function after(change: Change, column: Column): Sql {
  const assignment = change.assignments.find((each) => each.column === column);
  if (assignment) return cast(valueInPreview(assignment), storedType(column));
  if (change.action !== "insert") return own(change, column);
  return cast(
    trusted(column.default && column.default.steadiness !== "volatile" ? column.default.expression : "NULL"),
    storedType(column),
  );
}

/** Whether `table` has a row, other than the row itself, with these values in these columns. */
function hasRow(table: Table, columns: string[], values: Sql[], except: Sql = TRUE): Sql {
  // The values may be formulas, whose names the table's columns must not capture.
  const list = [...new Set([...columns, ...table.key])].map(
    (column) => sql`${name(column)} AS ${name(`setwise_${column}`)}`,
  );
  const same = pairwise(
    columns.map((column) => columnOf("setwise_other", `setwise_${column}`)),
    values,
  );
  return sql`EXISTS (SELECT FROM (SELECT ${list} FROM ${qualified(table)}) AS setwise_other WHERE ${and([same, except])})`;
}

function clashes(change: Change, columns: string[]): Sql {
  const { table } = change;
  const values = columns.map((column) => after(change, findColumn(table, column)));
  const labels = values.map((_, at) => sql`unique_${at}`);
  const planned = plannedRows(change, { more: values.map((value, at) => sql`${value} AS unique_${at}`) });
  const twice = sql`${tuple(values)} IN (SELECT ${labels} FROM (${planned}) AS planned GROUP BY ${labels} HAVING count(*) > 1)`;
  const key = keyColumns(table);
  const others = tuple(key.map((column) => columnOf("setwise_other", `setwise_${column.name}`)));
  const except =
    change.action === "insert" ? TRUE : sql`${others} <> ${tuple(key.map((column) => own(change, column)))}`;
  return or([twice, hasRow(table, columns, values, except)]);
}

/** Selects the rows of a change that break the constraint, where that can be said in SQL. */
async function breaking(
  tx: Transaction,
  catalog: Catalog,
  change: Change,
  failure: DatabaseFailure,
  at: Table,
): Promise<Sql | null> {
  const { table } = change;
  const pointing = table.referencedBy.find(
    (key) => key.name === failure.constraint && tableId(key.child) === tableId(at),
  );
  if (pointing && isStillReferenced(failure)) {
    return hasRow(
      at,
      pointing.columns,
      pointing.parentColumns.map((column) => own(change, findColumn(table, column))),
    );
  }
  if (partitionRoot(catalog, at) !== partitionRoot(catalog, table)) return null;
  const nulled = table.columns.find((column) => failure.code === "23502" && column.name === failure.column);
  if (nulled) return isNull(after(change, nulled), nulled.type);
  const unique = at.uniques.find((each) => each.name === failure.constraint);
  if (unique) return clashes(change, unique.columns);
  const key = table.foreignKeys.find((each) => each.name === failure.constraint);
  const parent = key && catalog.tables.get(tableId(key.parent));
  if (key && parent) {
    const columns = key.columns.map((column) => findColumn(table, column));
    const given = columns.map((column) => isNotNull(after(change, column), column.type));
    return and([
      ...given,
      sql`NOT ${hasRow(
        parent,
        key.parentColumns,
        columns.map((column) => after(change, column)),
      )}`,
    ]);
  }
  const [[check] = []] = await tx.rows(sql`
    SELECT pg_get_expr(conbin, conrelid) FROM pg_catalog.pg_constraint
    WHERE conrelid = ${at.oid} AND conname = ${literal(failure.constraint ?? "")}`);
  const row = readable(table).map((column) => sql`${after(change, column)} AS ${name(column.name)}`);
  return check ? sql`EXISTS (SELECT FROM (SELECT ${row}) AS setwise_row WHERE NOT (${trusted(check)}))` : null;
}

async function examplesOf(
  tx: Transaction,
  catalog: Catalog,
  change: Change,
  failure: DatabaseFailure,
): Promise<Diff | null> {
  const at = catalog.tables.get(tableId({ schema: failure.schema ?? "", name: failure.table ?? "" }));
  const only = at && (await breaking(tx, catalog, change, failure, at));
  if (!only) return null;
  const [[total] = []] = await tx.rows(
    sql`SELECT count(*) FROM (${plannedRows(change, { only: and([wouldChange(change), only]) })}) AS found`,
  );
  return Number(total) > 0 ? plannedDiff(tx, catalog, change, Number(total), EXAMPLES, only) : null;
}

/** The constraint that an error is about, with some of the rows that break it; null for any other error. */
export async function violationOf(
  tx: Transaction,
  catalog: Catalog,
  step: number,
  changes: Change[],
  error: unknown,
): Promise<Violation | null> {
  const failure = databaseFailure(error);
  if (!failure?.code.startsWith("23") || !failure.table) return null;
  let examples: Diff | null = null;
  for (const change of changes) {
    // The violation is worth reporting even where its rows cannot be found, as when the parent may not be read.
    examples ??= await savepoint(tx, () => examplesOf(tx, catalog, change, failure)).catch((again: unknown) =>
      databaseFailure(again) ? null : Promise.reject(again),
    );
  }
  const { message, detail } = toProblem(error, catalog);
  const hidden =
    catalog.tables.get(tableId({ schema: failure.schema ?? "", name: failure.table }))?.access === "hidden";
  return { step, constraint: hidden ? null : (failure.constraint ?? null), message, detail, examples };
}
