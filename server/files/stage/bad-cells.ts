import type { Column } from "../../catalog/types";
import { textStart } from "../../db/text-start";
import { savepoint, type Transaction } from "../../db/transaction";
import type { StagedFile } from "../../db/types/upload";
import { databaseFailure } from "../../kernel/database-failure";
import { literal, name, type Sql, sql, trusted } from "../../kernel/fragment";

/** Trouble with the connection, the server's resources or a cancel, as against something wrong with a value. */
const NOT_THE_DATA = /^(?:08|25|40|53|55|57|58)/;

/** Whether `body` got through. If PostgreSQL refused a value, the transaction is as it was before. */
export async function accepted(tx: Transaction, body: () => Promise<unknown>): Promise<boolean> {
  try {
    await savepoint(tx, body);
    return true;
  } catch (error) {
    const code = databaseFailure(error)?.code;
    if (!code || NOT_THE_DATA.test(code)) throw error;
    return false;
  }
}

/**
 * Tries each cell of a staged column as its type, and turns those that fail into faults. It is slow, and so only for
 * a file that is known to hold some. Returns how many it found.
 */
export async function markBadCells(
  tx: Transaction,
  relation: Sql,
  own: StagedFile["own"],
  { column, header }: { column: Column; header: string },
): Promise<number> {
  const [cell, faults] = [name(column.name), name(own.faults)];
  const count = async (): Promise<number> =>
    Number((await tx.rows(sql`SELECT count(${cell}) FROM ${relation} WHERE ${name(own.line)} > 0`))[0]?.[0]);
  const before = await count();
  const message = literal(`It is not a valid ${column.type.declared}.`);
  const start = textStart(sql`setwise_cell.value::text`, 100, tx.encoding);
  const body = sql`
    #variable_conflict use_variable
    DECLARE setwise_cell record;
    BEGIN
      FOR setwise_cell IN SELECT s.ctid AS place, s.${cell} AS value FROM ${relation} AS s WHERE num_nonnulls(s.${cell}) = 1 LOOP
        BEGIN
          DECLARE tried ${trusted(column.type.declared)} := setwise_cell.value; BEGIN END;
        EXCEPTION WHEN OTHERS THEN
          UPDATE ${relation} AS s SET ${cell} = NULL, ${faults} = coalesce(s.${faults}, '[]') || jsonb_build_object(
            'header', ${literal(tx.encoding.spell(header))}, 'value', ${start}, 'message', ${message})
          WHERE s.ctid = setwise_cell.place;
        END;
      END LOOP;
    END`;
  await tx.execute(sql`DO ${literal(body.text)}`);
  return before - (await count());
}
