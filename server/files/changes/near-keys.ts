import { join, NOTHING, name, type Sql, sql } from "../../kernel/fragment";
import { answersFor, type ColumnAnswers } from "../../plan/import-options";
import { isNotNull } from "../../sql/comparable";
import { freeName } from "../stage/staging";
import { foldedKey } from "./folded-key";
import { isAmong, type Pinned, pinned } from "./pinned";
import { agrees, asCompared, type Field, type ImportScope, rowValue, withFields, withJoin } from "./terms";

/** Bounds the memory in which a long file's keys are looked up. It only lets a few more rows through to be sorted. */
const HASH_MASK = 2 ** 22 - 1;

export const isText = ({ column, parents }: Field): boolean => column.type.family === "text" && !parents;

export function nearAnswer({ step }: ImportScope, { staged }: Field): ColumnAnswers["nearKeys"] {
  return answersFor(step.read, staged.header).nearKeys;
}

/** One answer holds for all of a key's text columns, but for those that have their own. */
function looseFields(scope: ImportScope, key: Field[]): Field[] {
  const texts = key.filter(isText);
  const matched = key === scope.match && texts.some((field) => nearAnswer(scope, field) === "match");
  return matched ? texts.filter((field) => nearAnswer(scope, field) !== "apart") : texts;
}

function folded(scope: ImportScope, key: Field[], value: (field: Field) => Sql): Sql[] {
  const loose = looseFields(scope, key);
  return key.map((field) => (loose.includes(field) ? foldedKey(scope, value(field)) : value(field)));
}

/** The row agrees with the line in these fields, or nearly does. */
export function nearlyAgrees(scope: ImportScope, key: Field[]): Sql {
  const own = folded(scope, key, ({ column }) => rowValue(scope, column));
  return sql`(${own}) = (${folded(scope, key, ({ value }) => value)})`;
}

/**
 * The lines whose `key` no row has, but which nearly match something. `found` rows are near, of which the first has
 * `key_0` and so on. Where there is none, those are the key of the line `other`. It reads the table once, and only if
 * some line has no row.
 */
export function nearPairs(scope: ImportScope, key: Field[], purpose: string, withRows = true): Pinned {
  const { step, target, line } = scope;
  const loose = looseFields(scope, key);
  const [keys = [], folds = []] = ["key", "fold"].map((kind) => key.map((_, at) => name(`${kind}_${at}`)));
  const own = ({ column }: Field): Sql => rowValue(scope, column);
  const hash = (value: (field: Field) => Sql): Sql =>
    sql`hashtext(${join(
      loose.map((field) => foldedKey(scope, value(field))),
      " || ",
    )})`;
  const lines = step.mode === "sync" && key === scope.match ? scope.everyLine : scope.source;
  const given = key.map(({ value, column }) => isNotNull(value, column.type));
  const masked = (hashed: Sql): Sql => sql`(${hashed} & ${HASH_MASK})`;
  const rows = sql`
    UNION ALL
    SELECT * FROM (SELECT NULL::integer, ${hash(own)}, ${key.map(own)} FROM ${target}) AS own (line, hash, ${keys})
    WHERE EXISTS (SELECT FROM loose) AND ${isAmong(masked(sql`own.hash`), sql`SELECT ${masked(sql`hash`)} FROM loose`)}`;
  const keyOf = (field: Field): Sql => keys[key.indexOf(field)] as Sql;
  const firsts = keys.map((each, at) => sql`first_value(${each}) OVER alike AS ${name(`first_${at}`)}`);
  const chosen = key.map((_, at) => name(`first_${at}`));
  const inserts = scope.actions.includes("insert") || key !== scope.match;
  const query = sql`
  WITH loose (line, hash, ${keys}) AS MATERIALIZED (
    SELECT ${line}, ${hash(({ value }) => value)}, ${key.map(asCompared)} FROM ${lines}
    WHERE ${join(given, " AND ")} AND NOT EXISTS (SELECT FROM ${target} WHERE ${agrees(scope, key)})),
  keyed AS MATERIALIZED (SELECT * FROM loose${withRows ? rows : NOTHING})
  SELECT line, found, other, ${chosen} FROM (
    SELECT line, ${keys}, count(*) FILTER (WHERE line IS NULL) OVER alike AS found, first_value(line) OVER alike AS other, ${firsts}
    FROM (SELECT *, ${folded(scope, key, keyOf).map((each, at) => sql`${each} AS ${folds[at] as Sql}`)} FROM keyed
      WHERE ${isAmong(sql`hash`, sql`SELECT hash FROM (SELECT hash, lag(hash) OVER (ORDER BY hash) AS before FROM keyed) AS sorted WHERE hash = before`)}) AS shared
    WINDOW alike AS (PARTITION BY hash, ${folds} ORDER BY line < 0 NULLS FIRST, line, ${keys})) AS classes
  WHERE line IS NOT NULL AND (found > 0${inserts ? sql` OR line > 0 AND (${keys}) <> (${chosen})` : NOTHING})`;
  const numbers = ["line", "found", "other"].map((column): [string, string] => [column, "integer"]);
  const types = key.map(({ column }, at): [string, string] => [`key_${at}`, column.type.base]);
  return pinned(scope.path, purpose, [...numbers, ...types], query);
}

/**
 * Where the step says so, a line takes the key of the one row that it nearly matches. Two new lines that nearly match
 * each other get one key, and so are repeats.
 */
export function withNearKeys(scope: ImportScope): ImportScope {
  const { match, table, line } = scope;
  if (!match.some((field) => isText(field) && nearAnswer(scope, field) === "match")) return scope;
  const pairs = nearPairs(scope, match, "near_keys");
  const near = name(freeName("near", [table.name]));
  const resolved = looseFields(scope, match).map((field) => {
    const key = sql`${near}.${name(`key_${match.indexOf(field)}`)}`;
    return {
      ...field,
      written: field.value,
      value: sql`CASE WHEN ${near}.found < 2 THEN ${key} ELSE ${field.value} END`,
    };
  });
  const joined = withJoin(scope, sql`LEFT JOIN ${pairs.rows} AS ${near} ON ${near}.line = ${line}`);
  const stored = folded(scope, match, (field) => sql`${near}.${name(`key_${match.indexOf(field)}`)}`);
  const own = folded(scope, match, ({ column }) => rowValue(scope, column));
  const several = sql`FROM ${pairs.rows} AS ${near} WHERE ${near}.found > 1`;
  return {
    ...withFields(joined, resolved),
    pins: [...scope.pins, pairs],
    near: {
      pairs,
      found: sql`${near}.found`,
      amongSeveral: sql`(((${own}) IN (SELECT ${stored} ${several})) IS TRUE)`,
    },
  };
}

/** With the keys that the lines themselves have. */
export function asWritten(scope: ImportScope): ImportScope {
  return withFields(
    scope,
    scope.match.map((field) => (field.written ? { ...field, value: field.written } : field)),
  );
}
