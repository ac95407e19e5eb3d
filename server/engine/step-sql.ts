import type { Catalog } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import { join, type Sql, sql } from "../kernel/fragment";
import { shownSql } from "../sql/shown";
import { parentsInTurns, shownStatement } from "../sql/statement";
import type { ProgramStep, Statement } from "./program";

const MENDED = sql`-- Triggers fire as these rows come back. Setwise then removes the children that they made, and writes back the
-- values that they altered. These statements alone do not.`;

function statementSql(catalog: Catalog, { changes, restores }: Statement): Sql {
  if (!restores) return shownSql(catalog, changes);
  return sql`${MENDED}\n${join(parentsInTurns(changes).map(shownStatement), ";\n")}`;
}

/** A step as psql would take it. */
export function stepSql(tx: Transaction, catalog: Catalog, step: ProgramStep): Sql {
  const texts = step.groups.flatMap(({ scratch = [], setup, statements }) => [
    ...scratch.map(({ name, rows }) => sql`CREATE TEMPORARY TABLE ${name} AS\n${rows}`),
    ...(setup?.(true) ?? []),
    ...statements.map((statement) => statementSql(catalog, statement)),
    ...(scratch.length > 0 ? [sql`DROP TABLE ${scratch.map(({ name }) => sql`pg_temp.${name}`)}`] : []),
  ]);
  return sql`${join([...tx.preamble, ...texts], ";\n")};`;
}
