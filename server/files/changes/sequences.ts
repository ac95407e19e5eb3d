import type { Column } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { literal, type Sql, sql, textArray } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import { type ImportScope, rowValue } from "./terms";

/** The rising sequence that a column draws from, whether it owns it or not. */
async function sequenceOf(tx: Transaction, column: Column): Promise<{ sequence: Sql; movable: boolean } | null> {
  const named = /^nextval\('((?:[^']|'')+)'::regclass\)$/.exec(column.default?.expression ?? "")?.[1];
  const found = column.sequence ?? named?.replaceAll("''", "'");
  if (!found || column.type.family !== "number") return null;
  const sequence = literal(found);
  const [[movable] = []] = await tx.rows(sql`
    SELECT has_sequence_privilege(seqrelid, 'UPDATE') AND has_sequence_privilege(seqrelid, 'USAGE, SELECT')
    FROM pg_catalog.pg_sequence WHERE seqrelid = to_regclass(${sequence}) AND seqincrement > 0`);
  return movable ? { sequence, movable: movable === "t" } : null;
}

/** Never moves it back, whether it has been drawn from or was only restarted. */
function movePast(sequence: Sql, highest: Sql): Sql {
  const last = sql`coalesce(pg_sequence_last_value(${sequence}), nextval(${sequence}))`;
  return sql`SELECT CASE WHEN highest >= ${last} THEN setval(${sequence}, highest::bigint) END
    FROM (${highest}) AS given (highest) WHERE highest IS NOT NULL`;
}

export interface SequenceMove {
  column: Column;
  /** Moves the sequence past the file's values, before any is drawn for the lines that give none. */
  beforehand: Sql;
  /** Moves it past what the table holds of them. Null where the role may not. */
  afterwards: Sql | null;
}

/** For each column whose values the file gives, though the database would draw them. */
export async function sequenceMoves(tx: Transaction, scope: ImportScope): Promise<SequenceMove[]> {
  const moves: SequenceMove[] = [];
  for (const { column, value, staged, gaps } of scope.actions.includes("insert") ? scope.fields : []) {
    const found = staged.nulls < scope.staging.file.lines && (await sequenceOf(tx, column));
    if (!found) continue;
    if (gaps && !found.movable) {
      const message =
        `Some lines give ${column.name} and some do not, and the database role may not move its sequence past ` +
        `them. Ask its owner to grant USAGE and UPDATE on the sequence, or import the two kinds of line apart.`;
      throw new Refusal("missing-privilege", message, { path: scope.path });
    }
    const inFile = sql`SELECT max(${value}) FROM ${scope.source}`;
    const own = rowValue(scope, column);
    const inTable = sql`SELECT max(${own}) FROM ${scope.target} WHERE ${own} <= (${inFile})`;
    const afterwards = found.movable ? movePast(found.sequence, inTable) : null;
    moves.push({ column, beforehand: movePast(found.sequence, inFile), afterwards });
  }
  return moves;
}

/** An insert draws an identity by itself with no privilege on its sequence, but drawing it beforehand takes one. */
export async function mayDrawKeys(tx: Transaction, key: Column[]): Promise<boolean> {
  const sequences = key.flatMap((column) => column.sequence ?? []);
  if (sequences.length === 0) return true;
  const [[may] = []] = await tx.rows(sql`
    SELECT bool_and(has_sequence_privilege(name, 'USAGE, UPDATE')) FROM unnest(${textArray(sequences)}) AS name`);
  return may === "t";
}
