import { tableLabel } from "../../catalog/lookup";
import type { Column, ForeignKey } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { join, name, qualified, type Sql, sql, textArray } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import {
  agrees,
  asCompared,
  type Field,
  fallsToDefault,
  hasRow,
  type ImportScope,
  isDrawn,
  rowValue,
} from "../changes/terms";
import { readableTable } from "../stage/lookups";
import { brokenRule } from "./check-rules";
import { finding, given, isNew, uniqueSets, wasEmpty } from "./line-checks";

type Untouched = (column: Column) => boolean;

/** A function that may replace the whole row, or keep it from being written. */
const TAKES_OVER = /\bnew\s*:?=|\binto\s+(?:strict\s+)?new\b(?!\.)|\breturn\s+(?!\s|new\b)/;

/** A `BEFORE` trigger may fill in or correct what a line says, in the columns that its source or its arguments name. */
async function beyondTriggers(tx: Transaction, { table, actions }: ImportScope): Promise<Untouched> {
  const names = table.triggers
    .filter(
      ({ timing, eachRow, events }) =>
        timing === "before" && eachRow && events.some((event) => actions.includes(event)),
    )
    .map((trigger) => trigger.name);
  if (names.length === 0) return () => true;
  const rows = await tx.rows(sql`
    SELECT prosrc, encode(tgargs, 'escape') FROM pg_catalog.pg_trigger JOIN pg_catalog.pg_proc AS p ON p.oid = tgfoid
    WHERE tgrelid = ${table.oid} AND tgname = ANY (${textArray(names)})`);
  const source = rows.flat().join(" ").toLowerCase();
  return (column) => !TAKES_OVER.test(source) && !source.includes(column.name.toLowerCase());
}

/** The line would be written, were nothing wrong with it. */
function writes(scope: ImportScope): Sql[] {
  return scope.actions.includes("insert") ? [] : [hasRow(scope)];
}

function required(scope: ImportScope, untouched: Untouched): Sql[] {
  const { table, step, actions, fields, match } = scope;
  const needed = table.columns.filter((column) => !column.nullable && !column.generated && untouched(column));
  const isMissing = (column: Column): boolean => !column.default && !fields.some((field) => field.column === column);
  const missing = actions.includes("insert") ? needed.filter(isMissing).map((column) => column.name) : [];
  const found: Sql[] = [];
  if (missing.length > 0) {
    const message = `A new row of ${tableLabel(table)} needs ${missing.join(", ")}, which ${step.file} does not give.`;
    if (step.mode === "insert") throw new Refusal("missing-column", message, { path: [...scope.path, "columns"] });
    found.push(finding(scope, { fields: match, message: `It matches no row. ${message}`, where: [isNew(scope)] }));
  }
  for (const field of fields.filter((each) => each.gaps && needed.includes(each.column) && !match.includes(each))) {
    const message = `It is empty, and ${field.column.name} cannot be NULL.`;
    const when = (where: Sql): number =>
      found.push(finding(scope, { fields: [field], message, where: [wasEmpty(scope, field), where] }));
    const outright = (where: Sql): void => {
      const words = `It says NULL, and ${field.column.name} cannot be NULL.`;
      if (field.cleared) found.push(finding(scope, { fields: [field], message: words, where: [field.cleared, where] }));
    };
    if (actions.includes("update")) ((step.blank ?? "keep") === "keep" ? outright : when)(hasRow(scope));
    if (!actions.includes("insert")) continue;
    if (!fallsToDefault(scope, field.column)) when(isNew(scope));
    else if (!isDrawn(table, field.column)) outright(isNew(scope));
  }
  return found;
}

/** A row that the file itself changes may be giving the value up, and one that a sync lacks may be deleted. */
function taken(scope: ImportScope, untouched: Untouched): Sql[] {
  const { step, target, source, match } = scope;
  if (step.mode === "sync") return [];
  const outside =
    step.mode === "insert" ? sql`true` : sql`NOT EXISTS (SELECT FROM ${source} WHERE ${agrees(scope, match)})`;
  return uniqueSets(scope)
    .filter((fields) => fields.every(({ column }) => !column.masked && !column.generated && untouched(column)))
    .map((fields) => {
      const message = `Another row of ${tableLabel(scope.table)} already has this.`;
      const other = sql`EXISTS (SELECT FROM ${target} WHERE ${agrees(scope, fields)} AND ${outside})`;
      return finding(scope, { fields, message, where: [other, ...writes(scope)] });
    });
}

function orphans(scope: ImportScope, { parent: parentName, columns, parentColumns }: ForeignKey): Sql[] {
  const parent = readableTable(scope.catalog, parentName);
  // A foreign key sees the parents that row-level security hides from this role.
  if (!parent || parent.rowSecurity) return [];
  const fieldOf = (wanted: string | undefined): Field | undefined =>
    scope.fields.find(({ column }) => column.name === wanted);
  const pairs = columns.flatMap((column, at) => {
    const [field, key] = [fieldOf(column), parent.columns.find((each) => each.name === parentColumns[at])];
    // A key over a period is met by any range that covers it, and ranges are of no family.
    const period = columns.length > 1 && key?.type.family === "other";
    return field && key && !key.masked && !period ? [{ field, key, own: fieldOf(key.name) }] : [];
  });
  // A parent that is given by its name has been looked for already.
  if (pairs.length < columns.length || pairs.every(({ field }) => field.parents)) return [];

  const isSelf = parent.oid === scope.table.oid;
  const noneIn = (from: Sql, keyOf: (key: Column) => Sql): Sql => {
    const same = pairs.map(({ field, key }) => sql`${keyOf(key)} = ${field.value}`);
    return sql`NOT EXISTS (SELECT FROM ${from} WHERE ${join(same, " AND ")})`;
  };
  const fields = pairs.map(({ field }) => field);
  const where = [
    ...fields.map(given),
    isSelf
      ? noneIn(scope.target, (key) => rowValue(scope, key))
      : noneIn(sql`${qualified(parent)} AS parent`, (key) => sql`parent.${name(key.name)}`),
  ];
  if (isSelf) {
    const added = pairs.flatMap(({ key, own }) => (own ? sql`${asCompared(own)} AS ${name(key.name)}` : []));
    if (added.length < pairs.length) return [];
    where.push(noneIn(sql`(SELECT ${added} FROM ${scope.source}) AS added`, (key) => sql`added.${name(key.name)}`));
  }
  const message = `There is no row of ${tableLabel(parent)} with this ${parentColumns.join(" and ")}.`;
  return [finding(scope, { fields, message, where: [...where, ...writes(scope)] })];
}

/** The table's own constraints, so that their failures come by line with the rest. PostgreSQL still has the last word. */
export async function constraintChecks(tx: Transaction, scope: ImportScope): Promise<Sql[]> {
  if (scope.step.mode === "delete") return [];
  const { table } = scope;
  const untouched = await beyondTriggers(tx, scope);
  const constraints = await tx.rows(sql`
    SELECT to_json(conkey), conname, pg_get_expr(conbin, conrelid), to_json(ARRAY(
      SELECT nullif(nullif(attcollation, 0), 'default'::regcollation)::regcollation::text FROM pg_catalog.pg_attribute
      WHERE attrelid = conrelid AND attnum = ANY (conkey) ORDER BY array_position(conkey, attnum)))
    FROM pg_catalog.pg_constraint
    WHERE conrelid = ${table.oid} AND contype IN ('c', 'f') AND cardinality(conkey) > 0
      AND convalidated AND NOT condeferred AND conparentid = 0 ORDER BY conname`);
  const declared = constraints.flatMap(([numbers, constraint, condition, collated]) => {
    const columns = (JSON.parse(numbers ?? "") as number[]).map((number) =>
      table.columns.find((column) => column.number === number),
    );
    if (!columns.every((column): column is Column => !!column && !column.generated && untouched(column))) return [];
    const collations = JSON.parse(collated ?? "") as (string | null)[];
    if (condition) return brokenRule(scope, { name: constraint ?? "", condition, columns, collations }, writes(scope));
    const key = table.foreignKeys.find((each) => each.name === constraint);
    return key ? orphans(scope, key) : [];
  });
  return [...required(scope, untouched), ...taken(scope, untouched), ...declared];
}
