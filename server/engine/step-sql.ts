import type { Catalog } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import type { Sql } from "../kernel/fragment";
import { join, sql } from "../kernel/fragment";
import { shownSql } from "../sql/shown";
import type { ProgramStep } from "./program";

/** A step as psql would take it. */
export function stepSql(tx: Transaction, catalog: Catalog, step: ProgramStep): Sql {
  const texts = step.groups.flatMap(({ setup, statements, teardown = [] }) => [
    ...(setup?.(true) ?? []),
    ...statements.map(({ changes }) => shownSql(catalog, changes)),
    ...teardown,
  ]);
  return sql`${join([...tx.preamble, ...texts], ";\n")};`;
}
