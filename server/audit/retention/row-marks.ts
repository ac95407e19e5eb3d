import { findColumn, keyColumns, tableId } from "../../catalog/lookup";
import type { Catalog, Table } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { cast, literal, name, qualified, sql } from "../../kernel/fragment";
import { pairwise } from "../../kernel/logic";
import type { Cell, TableName } from "../../plan/types";
import { planNodes, stepTable } from "../../plan/walk";
import type { PlanWork, Work } from "../../plan/work";
import { formerNames } from "../past-names";
import type { RowChange } from "../row-changes";

/** What a row can be recognised by, outside the journal. */
export interface RowMarks {
  table: Table;
  /** The ids of its table and that table's partitions, now and earlier. */
  tables: Set<string>;
  /** Its present key and its earlier ones. */
  keys: string[][];
  /** Keys and unique values that can mean nothing else wherever they stand, as an e-mail address or a UUID. */
  telling: string[][];
}

/** A number, a date or a plain word could mean anything. */
function isTelling(value: string): boolean {
  return value.length >= 6 && /\p{L}/u.test(value) && /[^\p{L}]/u.test(value);
}

/** The values that the row has, or had, in columns that are unique by themselves. */
async function uniqueValues(tx: Transaction, table: Table, key: string[], changes: RowChange[]): Promise<Cell[]> {
  const unique = table.uniques
    .flatMap(({ columns }) => (columns.length === 1 ? columns : []))
    .filter((column) => findColumn(table, column).privileges.select);
  const past = changes.flatMap(({ section, before, after }) =>
    section.columns.flatMap(({ current }, at) =>
      unique.includes(current?.name ?? "") ? [before?.[at], after?.[at]] : [],
    ),
  );
  const columns = keyColumns(table);
  const same = pairwise(
    columns.map((column) => name(column.name)),
    columns.map(({ type }, at) => cast(literal(key[at] ?? null), type.base)),
  );
  const readable = table.privileges.select && columns.every(({ privileges }) => privileges.select);
  const texts = unique.map((column) => cast(name(column), "text"));
  const present = readable ? await tx.rows(sql`SELECT ${texts} FROM ${qualified(table)} WHERE ${same}`) : [];
  return [...past.map((value) => value ?? null), ...present.flat()];
}

export async function marksOf(
  tx: Transaction,
  catalog: Catalog,
  table: Table,
  key: string[],
  changes: RowChange[],
): Promise<RowMarks> {
  const distinct = (lists: string[][]): string[][] => [
    ...new Map(lists.map((each) => [JSON.stringify(each), each])).values(),
  ];
  const root = tableId(table.partitionOf ?? table);
  const family = [...catalog.tables].flatMap(([id, each]) => (tableId(each.partitionOf ?? each) === root ? id : []));
  const keys = distinct([key, ...changes.map((change) => change.key.map(String))]);
  const unique = (await uniqueValues(tx, table, key, changes)).flatMap((value) => (value === null ? [] : [[value]]));
  return {
    table,
    tables: new Set(family.flatMap((id) => [id, ...formerNames(catalog, id, "sure")])),
    keys,
    telling: distinct([...keys, ...unique]).filter((parts) => parts.some(isTelling)),
  };
}

export function concerns({ tables }: RowMarks, named: TableName[]): boolean {
  return named.some((table) => tables.has(tableId(table)));
}

const escaped = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&").replaceAll("'", "'+");

/** The value where it is not a part of a longer one. */
function standingAlone(value: string): string {
  return String.raw`(?<![\p{L}\p{N}][._+-]?)${escaped(value)}(?![._-]?[\p{L}\p{N}])`;
}

/** Every string within some JSON, a line each. */
function textOf(value: unknown): string {
  if (typeof value === "object" && value !== null) return Object.values(value).map(textOf).join("\n");
  return typeof value === "string" ? value : "";
}

function tellingIn({ telling }: RowMarks, text: string): string[][] {
  return telling.filter((parts) => parts.every((part) => new RegExp(standingAlone(part), "iu").test(text)));
}

export function quotesRow(marks: RowMarks, json: unknown): boolean {
  return tellingIn(marks, textOf(json)).length > 0;
}

/** What someone typed, with the telling marks taken out. */
export function withoutMarks(marks: RowMarks, text: string): string {
  const parts = tellingIn(marks, text).flat().filter(isTelling);
  return parts.reduce((rest, part) => rest.replace(new RegExp(standingAlone(part), "giu"), "(erased)"), text);
}

/** The same for a message about these tables. PostgreSQL and Setwise put a key in brackets or quotes, or after `=`. */
export function messageQuotesRow(marks: RowMarks, tables: TableName[], message: unknown): boolean {
  const text = textOf(message);
  const cited = (part: string): boolean =>
    new RegExp(String.raw`(?:[("']|= ?|\([^()]*, )${standingAlone(part)}`, "u").test(text);
  return quotesRow(marks, text) || (concerns(marks, tables) && marks.keys.some((key) => key.every(cited)));
}

/** Whether a step on the row's table singles it out by its key, in a comparison or in a formula. */
function choosesRow(marks: RowMarks, { plan, parameters }: PlanWork): boolean {
  const steps = plan.steps.filter((step) => concerns(marks, [stepTable(step)]));
  const nodes = [...planNodes({ ...plan, steps })].map(({ node }) => node as Record<string, unknown>);
  const given = (value: unknown): unknown => parameters?.[Object(value).parameter] ?? value;
  const names = (column: string, part: string): boolean => {
    const written = new RegExp(
      String.raw`\b${escaped(column)}"?\s*(?:=\s*|in\s*\([^)]*?)'?${standingAlone(part)}`,
      "iu",
    );
    return nodes.some(
      (node) =>
        (node.column === column &&
          !node.via &&
          /^(eq|ne|in|not-in)$/.test(String(node.op)) &&
          [node.value].flat().map(given).includes(part)) ||
        (typeof node.formula === "string" && written.test(node.formula)),
    );
  };
  return marks.keys.some((key) => marks.table.key.every((column, at) => names(column, key[at] ?? "")));
}

export function workQuotesRow(marks: RowMarks, work: Work): boolean {
  return quotesRow(marks, work) || (work.kind === "plan" && choosesRow(marks, work));
}
