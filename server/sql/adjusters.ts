import type { ColumnType } from "../catalog/types";
import { arrayText, cast, literal, type Sql, sql, trusted } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import type { AdjusterName } from "../plan/adjusters";
import { BLIND_SEARCH_SINCE, isCaseBlind } from "./comparable";

type Render = (old: Sql, inputs: [string, string], type: ColumnType, serverVersion: number) => Sql;

function decimal(text: string): { digits: bigint; scale: number } {
  const [, sign = "", whole = "", fraction = ""] = /^\s*([+-]?)(\d*)(?:\.(\d*))?\s*$/.exec(text) ?? [];
  if (whole + fraction === "") throw new Refusal("invalid-value", `"${text}" is not a number such as 12 or 0.5.`);
  return { digits: BigInt(sign + whole + fraction), scale: fraction.length };
}

function constant({ digits, scale }: ReturnType<typeof decimal>): Sql {
  const text = (digits < 0n ? -digits : digits).toString().padStart(scale + 1, "0");
  const number = scale === 0 ? text : `${text.slice(0, -scale)}.${text.slice(-scale)}`;
  return trusted(digits < 0n ? `(-${number})` : number);
}

const number = (text: string): Sql => constant(decimal(text));
const amount = (text: string, type: ColumnType): Sql =>
  type.name === "money" ? cast(number(text), "money") : number(text);

/** Worked out here, exactly: dividing by 100 in SQL would add twenty decimal places. */
function percentFactor(text: string, sign: bigint): Sql {
  const { digits, scale } = decimal(text);
  return constant({ digits: 10n ** BigInt(scale + 2) + sign * digits, scale: scale + 2 });
}

const jsonPath = (text: string): string[] => text.split(/(?<!\\)\./).map((key) => key.replaceAll("\\.", "."));
const pathLiteral = (path: string[]): Sql => literal(arrayText(path));
const asJsonb = (old: Sql, type: ColumnType): Sql => (type.name === "jsonb" ? old : cast(old, "jsonb"));

/** `jsonb_set` makes only the last key of a path, so each level is set by itself. */
function withKey(document: Sql, path: string[], value: Sql, depth = 0): Sql {
  if (depth === path.length) return value;
  const here = depth === 0 ? document : sql`${document} #> ${pathLiteral(path.slice(0, depth))}`;
  const key = pathLiteral(path.slice(depth, depth + 1));
  return sql`jsonb_set(coalesce(nullif(${here}, 'null'), '{}'), ${key}, ${withKey(document, path, value, depth + 1)})`;
}

const element = (text: string, type: ColumnType): Sql => cast(literal(text), (type.element ?? type).base);

/** For a function that cannot search in a case-blind collation. The database's own is never one. */
const searchable = (old: Sql, type: ColumnType): Sql => (isCaseBlind(type) ? sql`${old} COLLATE "default"` : old);

export const ADJUSTER_SQL: Record<AdjusterName, Render> = {
  add: (old, [by], type) => sql`${old} + ${amount(by, type)}`,
  subtract: (old, [by], type) => sql`${old} - ${amount(by, type)}`,
  multiply: (old, [by]) => sql`${old} * ${number(by)}`,
  "increase-percent": (old, [by]) => sql`${old} * ${percentFactor(by, 1n)}`,
  "decrease-percent": (old, [by]) => sql`${old} * ${percentFactor(by, -1n)}`,
  round: (old, [places], type) =>
    sql`round(${type.name === "numeric" ? old : cast(old, "numeric")}, ${cast(literal(places), "integer")})`,
  append: (old, [text]) => sql`coalesce(${old}, '') || ${literal(text)}`,
  prepend: (old, [text]) => sql`${literal(text)} || coalesce(${old}, '')`,
  replace: (old, [find, by], type, serverVersion) =>
    sql`replace(${serverVersion >= BLIND_SEARCH_SINCE ? old : searchable(old, type)}, ${literal(find)}, ${literal(by)})`,
  "replace-pattern": (old, [find, by], type) =>
    sql`regexp_replace(${searchable(old, type)}, ${literal(find)}, ${literal(by)}, 'g')`,
  trim: (old) => sql`btrim(${old}, E' \\t\\r\\n')`,
  upper: (old) => sql`upper(${old})`,
  lower: (old) => sql`lower(${old})`,
  title: (old) => sql`initcap(${old})`,
  now: (_old, _inputs, type) => (type.family === "date" ? sql`current_date` : sql`now()`),
  later: (old, [by]) => sql`${old} + interval ${literal(by)}`,
  earlier: (old, [by]) => sql`${old} - interval ${literal(by)}`,
  flip: (old) => sql`NOT ${old}`,
  "add-element": (old, [text], type) =>
    sql`CASE WHEN ${element(text, type)} = ANY (${old}) THEN ${old} ELSE array_append(${old}, ${element(text, type)}) END`,
  "remove-element": (old, [text], type) => sql`array_remove(${old}, ${element(text, type)})`,
  "set-key": (old, [key, json], type) => {
    const [document, path, value] = [asJsonb(old, type), jsonPath(key), cast(literal(json), "jsonb")];
    if (type.name === "jsonb") return withKey(document, path, value);
    // Going through jsonb respells a json value, so one that is right already is left alone.
    return sql`CASE WHEN ${document} #> ${pathLiteral(path)} = ${value} THEN ${old} ELSE ${withKey(document, path, value)}::json END`;
  },
  "remove-key": (old, [key], type) => {
    const [document, path] = [asJsonb(old, type), pathLiteral(jsonPath(key))];
    return sql`CASE WHEN ${document} #> ${path} IS NULL THEN ${old} ELSE ${cast(sql`${document} #- ${path}`, type.base)} END`;
  },
};
