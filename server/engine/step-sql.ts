import type { Catalog } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import type { Sql } from "../kernel/fragment";
import { join, sql } from "../kernel/fragment";
import { shownSql } from "../sql/shown";
import type { ProgramStep } from "./program";

/** A step as psql would take it. */
export function stepSql(tx: Transaction, catalog: Catalog, step: ProgramStep): Sql {
  const statements = step.units.flatMap(({ setup, moves, teardown = [] }) => [
    ...(setup?.(true) ?? []),
    ...moves.map((move) => shownSql(catalog, move.changes)),
    ...teardown,
  ]);
  return sql`${join([...tx.preamble, ...statements], ";\n")};`;
}
