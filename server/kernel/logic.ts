import { bracketed, join, type Sql, sql } from "./fragment";

export const TRUE: Sql = sql`true`;

/** Each part must be safe beside an `AND`, and so is the result. */
export function and(parts: readonly Sql[], separator = " AND "): Sql {
  const real = parts.filter((part) => part.text !== TRUE.text);
  return real.length === 0 ? TRUE : join(real, separator);
}

export function or(parts: readonly Sql[], separator = " OR "): Sql {
  if (parts.length === 0) return sql`false`;
  return parts.length === 1 ? sql`${parts}` : sql`(${join(parts, separator)})`;
}

/** Exactly the rows that `condition` does not select, those where it is NULL included. */
export function complement(condition: Sql): Sql {
  return sql`${bracketed(condition)} IS NOT TRUE`;
}

/** `a1 = b1 AND a2 = b2` */
export function pairwise(left: readonly Sql[], right: readonly Sql[]): Sql {
  return and(left.map((each, index) => sql`${each} = ${right[index] as Sql}`));
}
