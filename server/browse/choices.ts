import type { Caller } from "../auth/caller";
import { readableColumn } from "../catalog/lookup";
import type { Column, Table } from "../catalog/types";
import { textStart } from "../db/text-start";
import type { Transaction } from "../db/transaction";
import { cast, join, literal, NOTHING, name, qualified, type Sql, sql, trusted } from "../kernel/fragment";
import { plain } from "../sql/comparable";
import { invalidValues } from "./invalid-values";
import { type Parent, parentOf } from "./parent";
import { readTable } from "./reading";
import { parseRequest } from "./requests";
import type { Choice, Choices } from "./types";

const SHOWN = 30;
/** About how many rows are read to find a column's common values, however big its table. */
const SAMPLE = 10_000;
const LONGEST = 200;

function holds(text: Sql, search: string): Sql {
  return sql`strpos(lower(${text}::text COLLATE "default"), lower(${literal(search)})) > 0`;
}

function parentRows(tx: Transaction, { table, column, display }: Parent, where: Sql, limit: number): Sql {
  const label = display ? textStart(sql`${name(display.name)}::text`, LONGEST, tx.encoding) : sql`NULL::text`;
  return sql`SELECT ${name(column.name)} AS value, ${label} AS label FROM ${qualified(table)} WHERE ${where} LIMIT ${limit}`;
}

async function read(tx: Transaction, statement: Sql): Promise<Choice[]> {
  const rows = await tx.rows(statement);
  return rows.flatMap(([value, label]) => (typeof value === "string" ? { value, label: label ?? undefined } : []));
}

/** By the index that every referenced column has. */
async function parentsWithKeys(tx: Transaction, version: number, parent: Parent, keys: string[]): Promise<Choice[]> {
  const { name: column, type } = parent.column;
  const { readable, complete } = await invalidValues(tx, version, keys, type);
  const valid = readable.filter((key) => key !== null);
  if (!complete || valid.length === 0) return [];
  const listed = valid.map((key) => cast(literal(key), type.base));
  const rows = parentRows(tx, parent, sql`${plain(name(column), type)} IN (${listed})`, valid.length);
  return read(tx, sql`SELECT value::text, label FROM (${rows}) AS found`);
}

/** Sorts only the first matches, so that a parent of millions of rows is not read whole to fill a short list. */
function parentsLike(tx: Transaction, parent: Parent, search: string): Promise<Choice[]> {
  const searchable = [parent.column, ...(parent.display ? [parent.display] : [])];
  const tests = searchable.map((column) => holds(name(column.name), search));
  const rows = parentRows(tx, parent, search ? join(tests, " OR ") : sql`true`, 1000);
  const first = search ? sql`strpos(lower(label COLLATE "default"), lower(${literal(search)})) <> 1, ` : NOTHING;
  return read(
    tx,
    sql`SELECT value::text AS text, label FROM (${rows}) AS found ORDER BY ${first}label, value LIMIT ${SHOWN + 1}`,
  );
}

function sampled(table: Table): Sql {
  const rows = table.estimate ?? 0;
  if (rows <= SAMPLE || table.kind === "view" || table.kind === "foreign") return qualified(table);
  // The same pages each time, so that the list does not jump about while someone types.
  return sql`${qualified(table)} TABLESAMPLE SYSTEM (${trusted(((100 * SAMPLE) / rows).toFixed(8))}) REPEATABLE (1)`;
}

function commonValues(tx: Transaction, table: Table, column: Column, search: string): Promise<Choice[]> {
  const own = name(column.name);
  const value = column.type.element ? sql`unnest(value)` : sql`value`;
  // The stored size is known without unpacking a value, which keeps huge ones out at no cost.
  return read(
    tx,
    sql`
      SELECT text FROM (
        SELECT ${value}::text AS text
        FROM (SELECT ${own} AS value FROM ${sampled(table)} LIMIT ${SAMPLE * 2}) AS sample
        WHERE pg_column_size(value) <= 1000
      ) AS texts
      WHERE text <> '' AND length(text) <= ${LONGEST} AND ${holds(sql`text`, search)}
      GROUP BY text ORDER BY count(*) DESC, text LIMIT ${SHOWN + 1}`,
  );
}

/**
 * What an editor offers for a column: its parent's rows or else its common values (for an array, its elements). With
 * `only`, just the parents with those keys, to name values that are already chosen.
 */
export async function readChoices(caller: Caller, input: unknown, signal?: AbortSignal): Promise<Choices> {
  const request = parseRequest("choices", input);
  const search = request.search ?? "";
  return readTable(caller, request, { seconds: 5, signal }, async ({ tx, catalog, table }) => {
    const column = readableColumn(table, request.column);
    const parent = parentOf(catalog, table, column);
    const byKeys = (keys: string[]): Promise<Choice[]> | Choice[] =>
      parent && keys.length > 0 ? parentsWithKeys(tx, catalog.serverVersion, parent, keys) : [];
    if (request.only !== undefined) return { choices: await byKeys(request.only), more: false };

    if (tx.encoding.findLacking(search) >= 0) return { choices: [], more: false };
    const exact = await byKeys(search ? [search] : []);
    // A column that is not audited holds secrets, which are better not put on screen unasked.
    const others = parent
      ? await parentsLike(tx, parent, search)
      : column.audited
        ? await commonValues(tx, table, column, search)
        : [];
    const choices = [...exact, ...others.filter((choice) => choice.value !== exact[0]?.value)];
    return { choices: choices.slice(0, SHOWN), more: choices.length > SHOWN };
  });
}
