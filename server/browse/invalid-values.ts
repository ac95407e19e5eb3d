import type { ColumnType } from "../catalog/types";
import { savepoint, type Transaction } from "../db/transaction";
import { databaseFailure } from "../kernel/database-failure";
import { cast, literal, sql, textArray } from "../kernel/fragment";
import { readDateLiteral } from "../plan/dates/literal";
import type { Cell } from "../plan/types";

const MOST_BY_HALVING = 20;

async function allReadable(tx: Transaction, values: Cell[], type: ColumnType): Promise<boolean> {
  try {
    await savepoint(tx, () =>
      tx.rows(sql`SELECT count(${cast(sql`v`, type.base)}) FROM unnest(${textArray(values)}) AS v`),
    );
    return true;
  } catch (error) {
    // Class 22 is "data exception".
    if (databaseFailure(error)?.code.startsWith("22")) return false;
    throw error;
  }
}

interface Invalid {
  positions: number[];
  complete: boolean;
}

/** Before PostgreSQL 16 they are found by halving, and only the first few. */
async function unreadable(tx: Transaction, serverVersion: number, values: Cell[], type: ColumnType): Promise<Invalid> {
  if (type.name === "text") return { positions: [], complete: true };
  if (serverVersion >= 160000) {
    const rows = await tx.rows(sql`
      SELECT position - 1 FROM unnest(${textArray(values)}) WITH ORDINALITY AS listed (value, position)
      WHERE NOT pg_input_is_valid(value, ${literal(type.base)}) ORDER BY 1`);
    return { positions: rows.map(([position]) => Number(position)), complete: true };
  }
  const positions: number[] = [];
  const search = async (from: number, to: number): Promise<void> => {
    if (positions.length >= MOST_BY_HALVING || (await allReadable(tx, values.slice(from, to), type))) return;
    if (to - from === 1) return void positions.push(from);
    const middle = (from + to) >> 1;
    await search(from, middle);
    await search(middle, to);
  };
  await search(0, values.length);
  return { positions, complete: positions.length < MOST_BY_HALVING };
}

/** Which of these texts the database's encoding cannot hold, or the type cannot read. `readable` has NULL for those. */
export async function invalidValues(
  tx: Transaction,
  serverVersion: number,
  values: string[],
  type: ColumnType,
): Promise<Invalid & { readable: Cell[] }> {
  const held = values.map((value) => {
    const { text, refused } = readDateLiteral(value, type);
    return refused.length === 0 && tx.encoding.findLacking(text) < 0 ? text : null;
  });
  const lacking = held.flatMap((value, position) => (value === null ? position : []));
  const { positions, complete } = await unreadable(tx, serverVersion, held, type);
  for (const position of positions) held[position] = null;
  return { positions: [...lacking, ...positions].sort((a, b) => a - b), complete, readable: held };
}
