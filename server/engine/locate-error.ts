import { savepoint, type Transaction } from "../db/transaction";
import { databaseFailure, noteOrigin } from "../kernel/database-failure";
import { cast, type Sql, sql } from "../kernel/fragment";
import type { Change } from "../sql/change";
import { assigned } from "../sql/comparable";
import { fromClause, valueInPreview, withClause } from "../sql/planned";

/** Each part of a change that can be evaluated by itself, cheapest first. */
function probes(change: Change): { origin: Parameters<typeof noteOrigin>[1]; probe: Sql }[] {
  const over = (counted: Sql): Sql =>
    sql`${withClause(change)}SELECT count(${counted}) FROM ${fromClause(change)} WHERE ${change.where}`;
  const values = change.assignments.map((assignment) => {
    const { column, path = [], untyped, value } = assignment;
    const stored = cast(assigned(valueInPreview(assignment), column), "text");
    const origin = { path, column: column.name, secret: value.spans.some((span) => span.secret) };
    return { origin, probe: untyped ? sql`SELECT ${stored}` : over(stored), untyped };
  });
  const filter = { origin: { path: [...(change.path ?? []), "where"] }, probe: over(sql`*`) };
  return [...values.filter((each) => each.untyped), filter, ...values.filter((each) => !each.untyped)];
}

/**
 * PostgreSQL says where an error is only if it finds it while reading the statement. For one that a value raises
 * later, this tries each part by itself, and notes on the error the first that fails in the same way.
 */
export async function locateError(tx: Transaction, changes: Change[], error: unknown): Promise<void> {
  const failure = databaseFailure(error);
  if (!failure || failure.origin || failure.table || failure.where || !/^2[123]/.test(failure.code)) return;
  for (const { origin, probe } of changes.flatMap(probes)) {
    const attempt = async (): Promise<void> => {
      await tx.rows(
        sql`SELECT set_config('transaction_read_only', 'on', true), set_config('statement_timeout', '10s', true)`,
      );
      await tx.rows(probe);
    };
    const code = await savepoint(tx, attempt, true).catch(
      (again: unknown) => databaseFailure(again)?.code ?? Promise.reject(again),
    );
    if (code === failure.code) return noteOrigin(failure, origin);
  }
  const [only, ...others] = changes.flatMap((change) => change.assignments);
  if (only?.path && others.length === 0) noteOrigin(failure, { path: only.path, column: only.column.name });
}

/** Runs `body` in a savepoint, and finds the field at fault if it fails. */
export function locatingErrors<T>(
  tx: Transaction,
  changes: Change[],
  body: () => Promise<T>,
  rollBack = false,
): Promise<T> {
  return savepoint(tx, body, rollBack).catch(async (error: unknown) => {
    await locateError(tx, changes, error);
    throw error;
  });
}
