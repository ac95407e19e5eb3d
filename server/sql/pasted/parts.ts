import type { Node } from "libpg-query";
import type { Column, ColumnType } from "../../catalog/types";
import { literal, name } from "../../kernel/fragment";
import { printExpression } from "../formula/print";
import { as, Fault } from "../formula/tree";

/** `SET column[…] = value` */
export interface PartAssignment {
  path: Node[];
  value: Node;
  location?: number;
}

function subscripts({ path }: PartAssignment): (Node | undefined)[] {
  return path.map((step) => (as(step, "A_Indices")?.is_slice ? undefined : as(step, "A_Indices")?.uidx));
}

function refuse(column: Column, { location }: PartAssignment, how: string): never {
  throw new Fault("unsupported-sql", `Setwise cannot set this part of ${column.name} alone. ${how}`, location);
}

/** As PostgreSQL does, it makes the objects that are missing on the way, and stores NULL as JSON's null. */
function withKey(document: string, [key, ...deeper]: string[], value: string): string {
  if (key === undefined) return value;
  const inner = withKey(`(${document} -> ${literal(key).text})`, deeper, value);
  return `jsonb_set(COALESCE(${document}, '{}'), ARRAY[${literal(key).text}], ${inner})`;
}

const LONGEST_FORMULA = 100_000;

function jsonWith(column: Column, old: string, parts: PartAssignment[]): string {
  const how = "Set the whole column, with jsonb_set.";
  return parts.reduce((document, part) => {
    const keys = subscripts(part).map((key) => as(key, "A_Const")?.sval?.sval);
    // A number may be a place in an array, which PostgreSQL would pad out to it.
    if (!keys.every((key): key is string => key !== undefined && !/^\s*[+-]?\d+$/.test(key))) refuse(column, part, how);
    if (document.length * keys.length > LONGEST_FORMULA) refuse(column, part, how);
    return withKey(document, keys, `COALESCE(${printExpression(part.value)}, 'null'::jsonb)`);
  }, old);
}

/** As PostgreSQL does, it keeps the lower bound, pads with NULLs, and fails on an array of several dimensions. */
function arrayWith(column: Column, element: ColumnType, old: string, parts: PartAssignment[]): string {
  const cases = parts.map((part) => {
    const [subscript, ...others] = subscripts(part);
    const place = as(subscript, "A_Const")?.ival;
    if (!place || others.length > 0)
      refuse(column, part, "Give one whole number as the subscript, or set the whole array.");
    return { place: place.ival ?? 0, value: printExpression(part.value) };
  });
  let index = "place";
  while ([old, ...cases.map(({ value }) => value)].some((text) => text.includes(index))) index += "_";
  const places = cases.map(({ place }) => place).join(", ");
  const whens = cases.toReversed().map(({ place, value }) => `WHEN ${place} THEN CAST(${value} AS ${element.base})`);
  const item = `CASE ${index} ${whens.join(" ")} ELSE (array_append(${old}, NULL))[${index}] END`;
  const series = `generate_series(LEAST(array_lower(${old}, 1), ${places}), GREATEST(array_upper(${old}, 1), ${places})) AS ${index}`;
  const built = `SELECT array_agg(${item} ORDER BY ${index}) AS items, min(${index}) AS low FROM ${series}`;
  return `(SELECT array_fill(items[1], ARRAY[1], ARRAY[low]) || items[2:] FROM (${built}) AS built)`;
}

/** A formula for the whole of a column, some parts of which a statement sets. */
export function wholeFromParts(column: Column, row: string, parts: [PartAssignment, ...PartAssignment[]]): string {
  const old = `${name(row).text}.${name(column.name).text}`;
  if (column.type.name === "jsonb") return jsonWith(column, old, parts);
  if (column.type.element) return arrayWith(column, column.type.element, old, parts);
  return refuse(column, parts[0], "Set the whole column, such as with ROW(…).");
}
