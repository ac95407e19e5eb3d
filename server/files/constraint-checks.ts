import { tableLabel } from "../catalog/lookup";
import type { Column } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import { Refusal } from "../plan/refusal";
import { storedType } from "../sql/comparable";
import { cast, name, qualified, type Sql, sql, textArray, trusted } from "../sql/fragment";
import { agrees, type Field, fallsToDefault, hasRow, type ImportScope, rowValue } from "./import-scope";
import { finding, given, isNew, uniqueSets, wasEmpty } from "./line-checks";
import { parentOf } from "./lookups";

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
    if (actions.includes("update") && (step.blank ?? "keep") !== "keep") when(hasRow(scope));
    if (actions.includes("insert") && !fallsToDefault(scope, field.column)) when(isNew(scope));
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

function orphans(scope: ImportScope, field: Field): Sql[] {
  const found = parentOf(scope.catalog, scope.table, field.column.name);
  const key = found?.parent.columns.find((column) => column.name === found.key);
  // A foreign key sees the parents that row-level security hides from this role.
  if (!found || !key || key.masked || found.parent.rowSecurity || field.parents) return [];
  const isSelf = found.parent.oid === scope.table.oid;
  const parent = isSelf ? rowValue(scope, key) : sql`parent.${name(key.name)}`;
  const from = isSelf ? scope.target : sql`${qualified(found.parent)} AS parent`;
  const where = [given(field), sql`NOT EXISTS (SELECT FROM ${from} WHERE ${parent} = ${field.value})`];
  if (isSelf) {
    const own = scope.fields.find(({ column }) => column.name === key.name);
    if (!own) return [];
    where.push(
      sql`NOT EXISTS (SELECT FROM (SELECT ${own.value} FROM ${scope.source}) AS added (key) WHERE added.key = ${field.value})`,
    );
  }
  const message = `There is no row of ${tableLabel(found.parent)} with this ${key.name}.`;
  return [finding(scope, { fields: [field], message, where: [...where, ...writes(scope)] })];
}

/**
 * The table's own constraints, as far as one cell decides them, so that their failures come by line with the rest.
 * PostgreSQL still has the last word.
 */
export async function constraintChecks(tx: Transaction, scope: ImportScope): Promise<Sql[]> {
  if (scope.step.mode === "delete") return [];
  const { table } = scope;
  const untouched = await beyondTriggers(tx, scope);
  const constraints = await tx.rows(sql`
    SELECT conkey[1], conname, pg_get_expr(conbin, conrelid) FROM pg_catalog.pg_constraint
    WHERE conrelid = ${table.oid} AND contype IN ('c', 'f') AND cardinality(conkey) = 1
      AND convalidated AND NOT condeferred AND conparentid = 0 ORDER BY conname`);
  const byCell = constraints.flatMap(([number, constraint, condition]) => {
    const field = scope.fields.find(({ column }) => column.number === Number(number));
    if (!field || field.column.generated || !untouched(field.column)) return [];
    if (!condition) return orphans(scope, field);
    const cell = sql`SELECT ${cast(field.value, storedType(field.column))} AS ${name(field.column.name)}`;
    const broken = sql`(SELECT ${trusted(condition)} FROM (${cell}) AS cell) IS FALSE`;
    const message = `It breaks the rule ${constraint}: ${condition}.`;
    return finding(scope, { fields: [field], message, where: [given(field), broken, ...writes(scope)] });
  });
  return [...required(scope, untouched), ...taken(scope, untouched), ...byCell];
}
