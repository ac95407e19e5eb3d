import type { Column, ColumnType } from "../catalog/types";
import { bracketed, cast, name, type Sql, sql } from "../kernel/fragment";

/** An expression that can be ordered and grouped, whatever its type. */
export function sortable(expression: Sql, type: ColumnType): Sql {
  if (type.name === "json") return cast(expression, "jsonb");
  return type.sortable ? expression : cast(expression, "text");
}

/** As the underlying type, where a domain would hide its operators. */
export function plain(expression: Sql, type: ColumnType): Sql {
  return type.family === "enum" && type.declared !== type.sized ? cast(expression, type.base) : expression;
}

/** Text of a nondeterministic collation, whose `=` overlooks case, accents or punctuation. */
export function isCaseBlind(type: ColumnType): boolean {
  return !type.exact && ["text", "varchar", "bpchar"].includes(type.name);
}

/** From this version on, `LIKE` and `replace` follow such a collation. `ILIKE` and regular expressions never do. */
export const BLIND_SEARCH_SINCE = 180000;

/** Whether two values of one type would be stored differently. `=` does not say so for every type. */
export function differs(a: Sql, b: Sql, type: ColumnType): Sql {
  if (type.exact) return sql`${plain(a, type)} IS DISTINCT FROM ${bracketed(plain(b, type))}`;
  const collation = (type.element ?? type).family === "text" ? sql` COLLATE "C"` : sql``;
  return sql`${cast(a, "text")} IS DISTINCT FROM ${cast(b, "text")}${collation}`;
}

/** `row(NULL, NULL) IS NULL` is true, though the value is not NULL. */
export function isNull(expression: Sql, type: ColumnType): Sql {
  return type.composite ? sql`${expression} IS NOT DISTINCT FROM NULL` : sql`${expression} IS NULL`;
}

export function isNotNull(expression: Sql, type: ColumnType): Sql {
  return type.composite ? sql`${expression} IS DISTINCT FROM NULL` : sql`${expression} IS NOT NULL`;
}

const LENGTH_LIMITED = new Set(["varchar", "bpchar", "bit", "varbit"]);

export function limitsLength(type: ColumnType): boolean {
  return LENGTH_LIMITED.has((type.element ?? type).name) && (type.element ?? type).modifier >= 0;
}

/** The type to cast a value to, to see it as the column would hold it: rounded, but never cut short. */
export function storedType({ type }: Column): string {
  if (!limitsLength(type)) return type.sized;
  return type.element ? `${type.element.base}[]` : type.base;
}

/** The value as assigning it would leave it, or the error that assigning it would raise. */
export function assigned(value: Sql, column: Column): Sql {
  const { type } = column;
  const loose = cast(value, storedType(column));
  if (type.element && limitsLength(type)) return loose;
  const fitted = limitsLength(type) ? sql`pg_catalog.${name(type.name)}(${loose}, ${type.modifier}, false)` : loose;
  return type.declared === type.sized ? fitted : cast(fitted, type.declared);
}

/** `(a, b)`, or just `a`. */
export function tuple(parts: Sql[]): Sql {
  return parts.length === 1 ? sql`${parts}` : sql`(${parts})`;
}
