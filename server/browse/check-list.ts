import type { Caller } from "../auth/caller";
import { readableColumn } from "../catalog/lookup";
import { cast, name, qualified, type Sql, sql, textArray } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { LIMITS } from "../plan/limits";
import { plain } from "../sql/comparable";
import { invalidValues } from "./invalid-values";
import { readTable } from "./reading";
import { parseRequest } from "./requests";
import type { ListCheck } from "./types";

/** Says which of a pasted list's values the column's type cannot read, and which no row holds. */
export async function checkList(caller: Caller, input: unknown, signal?: AbortSignal): Promise<ListCheck> {
  const request = parseRequest("list", input);
  const { values, ignoreCase } = request;
  if (values.length > LIMITS.listedValues) {
    throw new Refusal("too-large", `A list may hold at most ${LIMITS.listedValues.toLocaleString("en")} values.`);
  }
  return readTable(caller, request, { seconds: 20, signal }, async ({ tx, catalog, table }) => {
    const column = readableColumn(table, request.column);
    const element = request.elements ? column.type.element : undefined;
    const type = element ?? column.type;
    const { positions: invalid, complete, readable } = await invalidValues(tx, catalog.serverVersion, values, type);
    if (!complete) return { invalid, unmatched: null };

    const compared = (value: Sql): Sql => {
      if (ignoreCase) return sql`lower(${cast(value, "text")})`;
      return type.sortable ? plain(value, type) : cast(value, "text");
    };
    const own = element ? sql`unnest(${name(column.name)})` : name(column.name);
    const rows = await tx.rows(sql`
      SELECT position - 1 FROM unnest(${textArray(readable)}) WITH ORDINALITY AS listed (value, position)
      WHERE listed.value IS NOT NULL AND NOT EXISTS (
        SELECT FROM (SELECT ${own} AS value FROM ${qualified(table)}) AS stored
        WHERE ${compared(sql`stored.value`)} = ${compared(cast(sql`listed.value`, type.base))}
      )
      ORDER BY 1`);
    return { invalid, unmatched: rows.map(([position]) => Number(position)) };
  });
}
