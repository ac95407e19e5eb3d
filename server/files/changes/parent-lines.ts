import { whyUnsettable } from "../../catalog/changeable";
import { tableId } from "../../catalog/lookup";
import type { Column, ForeignKey } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { cast, join, name, type Sql, sql } from "../../kernel/fragment";
import { foldedName } from "../stage/lookups";
import { freeName } from "../stage/staging";
import { isAmong, pinned } from "./pinned";
import { mayDrawKeys } from "./sequences";
import {
  agrees,
  asCompared,
  type Field,
  hasRow,
  type ImportScope,
  isDrawn,
  rowValue,
  whyUninsertable,
  withFields,
  withJoin,
} from "./terms";

// In a table that points at itself, a line's parent may be another line of the same file.

function fieldOf({ fields }: ImportScope, wanted: string | null): Field | undefined {
  return fields.find(({ column, parents }) => column.name === wanted && !parents);
}

function newLines(scope: ImportScope): Sql {
  return scope.match.length > 0 ? sql`${scope.source} WHERE NOT ${hasRow(scope)}` : scope.source;
}

/** Every name that a parent may go by: a row's own, the one that the file gives it, and a new line's. */
function namesOf(scope: ImportScope, field: Field, by: Field, key: Column): Sql[] {
  const { target, source, actions, match } = scope;
  const [own, given] = [cast(rowValue(scope, by.column), "text"), cast(by.value, "text")];
  const row = sql`${rowValue(scope, key)}, NULL::integer`;
  const names = [sql`SELECT ${own}, ${row} FROM ${target}`];
  // Which row a line renames cannot be told while that depends on its parent.
  if (actions.includes("update") && !match.includes(by) && !match.includes(field) && !whyUnsettable(by.column)) {
    const renamed = sql`${agrees(scope, match)} AND ${own} IS DISTINCT FROM ${given}`;
    names.push(sql`SELECT ${given}, ${row} FROM ${source} JOIN ${target} ON ${renamed}`);
  }
  if (actions.includes("insert")) {
    const value = cast(fieldOf(scope, key.name)?.value ?? sql`NULL`, key.type.base);
    names.push(sql`SELECT ${given}, ${value}, ${scope.line} FROM ${newLines(scope)}`);
  }
  return names;
}

/** Whether some new line leaves this key to the database, and it can be drawn before the insert. */
async function isDrawable(tx: Transaction, scope: ImportScope, key: Column): Promise<boolean> {
  const field = fieldOf(scope, key.name);
  if (field && !(field.gaps && isDrawn(scope.table, key))) return false;
  return key.default?.steadiness === "volatile" && !whyUninsertable(key) && mayDrawKeys(tx, [key]);
}

async function byName(tx: Transaction, scope: ImportScope, field: Field, by: Field, key: Column): Promise<ImportScope> {
  const { table, source } = scope;
  const { cell, staged, column } = field;
  const folded = (text: Sql): Sql => foldedName(text, scope.encoding.name === "UTF8");
  // A name as it is written goes before one that differs in case. Grouped, since the planner knows nothing of these rows.
  const counted = (fold: (text: Sql) => Sql, rank: number): Sql => sql`
    SELECT cell, ${rank} AS rank, rows, row_key, lines, line, line_key FROM (
      SELECT array_agg(name) FILTER (WHERE asked) AS cells, count(DISTINCT key) FILTER (WHERE line IS NULL) AS rows,
        (array_agg(key) FILTER (WHERE line IS NULL AND key IS NOT NULL))[1] AS row_key,
        count(line) AS lines, min(line) AS line, (array_agg(key) FILTER (WHERE line IS NOT NULL))[1] AS line_key
      FROM names GROUP BY ${fold(sql`name`)}) AS grouped, unnest(cells) AS cell WHERE rows + lines > 0`;
  const query = sql`
  WITH names (name, key, line, asked) AS MATERIALIZED (
    SELECT *, false FROM (${join(namesOf(scope, field, by, key), "\n    UNION ALL ")}) AS known
    UNION ALL SELECT DISTINCT ${cell}, ${cast(sql`NULL`, key.type.base)}, NULL::integer, true FROM ${source} WHERE ${cell} IS NOT NULL)
  SELECT DISTINCT ON (1) cell COLLATE "C", rows, row_key, lines, line, line_key
  FROM (${counted((text) => text, 1)} UNION ALL ${counted(folded, 2)}) AS found ORDER BY 1, rank`;
  // Under its own name, the compiler sees when it is a key that an earlier step draws.
  const rowKey = freeName(key.name, ["cell", "rows", "lines", "line", "line_key"]);
  const purpose = `parent_${staged.index + 1}`;
  const names = pinned(
    scope.path,
    purpose,
    [
      ["cell", "text"],
      ["rows", "integer"],
      [rowKey, key.type.base],
      ["lines", "integer"],
      ["line", "integer"],
      ["line_key", key.type.base],
    ],
    query,
  );
  const found = name(freeName(purpose, [table.name]));
  const count = sql`coalesce(nullif(${found}.rows, 0), ${found}.lines)`;
  const value = sql`CASE WHEN ${count} = 1 THEN coalesce(${found}.${name(rowKey)}, ${found}.line_key) END`;
  const resolved = { ...field, value: cast(value, column.type.base), parents: { table, key, count, inFile: true } };
  const parentLine = {
    fields: [resolved],
    line: sql`CASE WHEN ${found}.rows = 0 AND ${found}.lines = 1 THEN ${found}.line END`,
    rival: sql`CASE WHEN ${found}.rows = 1 THEN ${found}.line END`,
    ...((await isDrawable(tx, scope, key)) && { drawn: key }),
  };
  return {
    ...withFields(withJoin(scope, sql`LEFT JOIN ${names.rows} AS ${found} ON ${found}.cell = ${cell}`), [resolved]),
    pins: [...scope.pins, names],
    parentLines: [...scope.parentLines, ...(scope.actions.includes("insert") ? [parentLine] : [])],
  };
}

function byKey(scope: ImportScope, { columns, parentColumns }: ForeignKey, at: number): ImportScope {
  const { table, target, source, line } = scope;
  const [fields = [], keys = []] = [columns, parentColumns].map((names) =>
    names.flatMap((each) => fieldOf(scope, each) ?? []),
  );
  if (fields.length + keys.length < 2 * columns.length) return scope;
  if (keys.some(({ column }) => column.masked || !column.privileges.select)) return scope;
  const held = keys.map(({ column }, place) => sql`${rowValue(scope, column)} = ${(fields[place] as Field).value}`);
  const parts = keys.map((_, place) => name(`key_${place}`));
  const query = sql`
  SELECT unnest(children), parent FROM (
    SELECT array_agg(child) FILTER (WHERE child IS NOT NULL) AS children, min(parent) AS parent FROM (
      SELECT NULL::integer, ${line}, ${keys.map(asCompared)} FROM ${newLines(scope)}
      UNION ALL SELECT ${line}, NULL, ${fields.map(({ value }) => value)} FROM ${source}
      WHERE NOT EXISTS (SELECT FROM ${target} WHERE ${join(held, " AND ")})) AS sides (child, parent, ${parts})
    WHERE num_nulls(${parts}) = 0 GROUP BY ${parts}) AS families WHERE parent IS NOT NULL`;
  const purpose = `parent_line_${at + 1}`;
  const numbers = ["line", "parent"].map((column): [string, string] => [column, "integer"]);
  const links = pinned(scope.path, purpose, numbers, query);
  const found = name(freeName(purpose, [table.name]));
  const joined = sql`LEFT JOIN ${links.rows} AS ${found} ON ${found}.line = ${line}`;
  return {
    ...scope,
    pins: [...scope.pins, links],
    parentLines: [...scope.parentLines, { fields, line: sql`${found}.parent`, joined }],
  };
}

/** The scope in which each of `parentLines` can be read. */
export function withParentJoins(scope: ImportScope): ImportScope {
  return scope.parentLines.flatMap(({ joined }) => joined ?? []).reduce(withJoin, scope);
}

function withLateLines(scope: ImportScope): ImportScope {
  const { source, line, match, actions } = withParentJoins(scope);
  const set = scope.parentLines.filter(({ fields }) => fields.some((field) => !match.includes(field)));
  if (set.length === 0 || !actions.includes("update")) return scope;
  const query = sql`SELECT ${line} FROM ${source} WHERE num_nonnulls(${set.map((each) => each.line)}) > 0 AND ${hasRow(scope)}`;
  const late = pinned(scope.path, "late", [["line", "integer"]], query);
  return { ...scope, pins: [...scope.pins, late], late: isAmong(line, sql`SELECT line FROM ${late.rows} AS late`) };
}

export async function withParentLines(tx: Transaction, start: ImportScope): Promise<ImportScope> {
  const { table, actions } = start;
  let scope = start;
  for (const field of start.fields) {
    const by = fieldOf(scope, field.staged.lookup);
    if (by && field.parents?.inFile) scope = await byName(tx, scope, field, by, field.parents.key);
  }
  for (const [at, key] of actions.includes("insert") ? table.foreignKeys.entries() : []) {
    if (key.checked && tableId(key.parent) === tableId(table)) scope = byKey(scope, key, at);
  }
  return withLateLines(scope);
}
