import { keyColumns, tableLabel } from "../catalog/lookup";
import type { Table } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import { databaseFailure } from "../kernel/database-failure";
import { cast, literal, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { storedType } from "../sql/comparable";
import { keyWithIsoDates } from "../sql/dates/targets";

/** The key as the journal spells it. The transaction's zone must be UTC. */
export async function journalKey(tx: Transaction, table: Table, key: string[]): Promise<string[]> {
  const columns = keyColumns(table);
  const label = tableLabel(table);
  if (columns.length === 0)
    throw new Refusal("no-key", `${label} has no key, so its rows have no history of their own.`);
  if (columns.some((column) => column.masked || !column.audited)) {
    throw new Refusal(
      "masked-column",
      `The key of ${label} is masked or not audited, so its rows cannot be looked up.`,
    );
  }
  if (key.length !== columns.length) {
    throw new Refusal("invalid-key", `A row of ${label} is named by one value for each of: ${table.key.join(", ")}.`);
  }
  const typed = columns.map(
    (column, index) => sql`${cast(literal(keyWithIsoDates(key[index] ?? "", column)), storedType(column))}::text`,
  );
  const [spelled = []] = await tx.rows(sql`SELECT ${typed}`).catch((error: unknown) => {
    if (!databaseFailure(error)?.code.startsWith("22")) throw error;
    const types = columns.map((column) => `${column.name} (${column.type.declared})`).join(", ");
    throw new Refusal("invalid-key", `"${key.join(", ")}" is no value for the key of ${label}: ${types}.`);
  });
  return spelled.map(String);
}
