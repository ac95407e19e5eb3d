import { loadCatalog } from "../../catalog/load";
import { distinctTables } from "../../catalog/lookup";
import type { Catalog } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { tableNow } from "../../journal/current-tables";
import { findSections } from "../../journal/read";
import { sql, textArray, trusted } from "../../kernel/fragment";
import type { TableName } from "../../plan/types";
import { stepTable } from "../../plan/walk";
import type { Work } from "../../plan/work";

async function tablesOf(tx: Transaction, work: Work, known: Catalog | undefined): Promise<TableName[]> {
  if (work.kind === "plan") return work.plan.steps.map(stepTable);
  const catalog = known ?? (await loadCatalog(tx));
  return (await findSections(tx, work.run)).flatMap((section) => tableNow(catalog, section) ?? []);
}

/** Takes the lock that a write would. A role that may update only some columns gets it by planning an update. */
async function lockTables(tx: Transaction, tables: TableName[]): Promise<void> {
  const statements = await tx.rows(sql`
    SELECT CASE WHEN has_table_privilege(c.oid, 'INSERT, UPDATE, DELETE')
      THEN format('LOCK TABLE ONLY %s IN ROW EXCLUSIVE MODE', c.oid::regclass)
      ELSE (
        SELECT format('EXPLAIN UPDATE ONLY %s SET %I = DEFAULT WHERE false', c.oid::regclass, attname)
        FROM pg_catalog.pg_attribute
        WHERE attrelid = c.oid AND attnum > 0 AND has_column_privilege(c.oid, attnum, 'UPDATE') LIMIT 1) END
    FROM unnest(${textArray(tables.map(({ schema }) => schema))}, ${textArray(tables.map(({ name }) => name))}) AS named (schema, name)
    JOIN pg_catalog.pg_namespace n ON n.nspname = named.schema::name
    JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid AND c.relname = named.name::name
    WHERE c.relkind IN ('r', 'p') AND has_schema_privilege(n.oid, 'USAGE') ORDER BY c.oid`);
  for (const [statement] of statements) if (statement) await tx.execute(trusted(statement));
}

/**
 * The catalog as it is once the tables that the work names are locked, so that no migration can come between it and the
 * statements. Tables that a cascade leads to are checked before the commit. `known` is an earlier reading.
 */
export async function lockedCatalog(tx: Transaction, work: Work, known?: Catalog): Promise<Catalog> {
  await lockTables(tx, distinctTables(await tablesOf(tx, work, known)));
  return loadCatalog(tx);
}
