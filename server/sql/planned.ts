import { expressionsOf, keyColumns } from "../catalog/lookup";
import type { Column, Table } from "../catalog/types";
import { cast, from, join, NOTHING, name, qualified, type Sql, sql, trusted } from "../kernel/fragment";
import { and, or, pairwise, TRUE } from "../kernel/logic";
import type { Assignment, Change } from "./change";
import { differs, isNotNull, limitsLength, storedType } from "./comparable";
import { columnOf, tableAs } from "./scope";

/** What the planned rows call a column's key, old or new value. */
export function label(side: "key" | "old" | "new" | "preview", column: Pick<Column, "name" | "number">): Sql {
  return name(Buffer.byteLength(column.name) < 50 ? `${side}_${column.name}` : `${side}${column.number}`);
}

/** A foreign key binds its own table and that table's partitions, but not tables that inherit from it. */
export function withoutInheritors(table: Table): Sql {
  return sql`${table.inherited ? sql`ONLY ` : NOTHING}${qualified(table)}`;
}

/** The table that a change writes, under its alias. */
export function targetOf({ table, alias }: Change): Sql {
  return sql`${table.inherited ? sql`ONLY ` : NOTHING}${tableAs(table, alias)}`;
}

export function own(change: Change, column: Column): Sql {
  return columnOf(change.alias, column.name);
}

export function keyOf(change: Change): Column[] {
  return change.action === "insert" ? [] : keyColumns(change.table);
}

/** The columns whose old values a change replaces. */
export function replaced(change: Change): Column[] {
  return change.action === "delete"
    ? change.table.columns
    : change.action === "update"
      ? change.assignments.map((a) => a.column)
      : [];
}

/** The columns that a change sets for their own sake. */
export function setColumns(change: Change): Set<Column> {
  return new Set(
    change.assignments.filter((assignment) => !assignment.incidental).map((assignment) => assignment.column),
  );
}

export function readable(table: Table): Column[] {
  return table.columns.filter((column) => column.privileges.select);
}

/** A value that is drawn by chance can only be compared once it is drawn. */
export function drawsRandomValues(change: Change): boolean {
  return change.action === "update" && change.assignments.some((a) => a.steadiness === "volatile" && !a.differs);
}

/** Whether `value`, once assigned, would be other than `old`. */
export function wouldDiffer(old: Sql, value: Sql, { column, untyped }: Pick<Assignment, "column" | "untyped">): Sql {
  const { type } = column;
  if (untyped && value.text === "NULL") return isNotNull(old, type);
  const readAsStored = untyped && type.exact && (type.modifier < 0 || limitsLength(type));
  return differs(old, readAsStored ? value : cast(value, storedType(column)), type);
}

/** Whether a matched row would change. */
export function wouldChange(change: Change): Sql {
  if (change.action !== "update") return TRUE;
  const tests = change.assignments
    .filter((assignment) => !assignment.incidental)
    .map((assignment) => {
      const { column, value, path } = assignment;
      const bare = change.using.length === 0 && column.name !== change.alias;
      const test = assignment.differs ?? wouldDiffer(bare ? name(column.name) : own(change, column), value, assignment);
      return path ? from({ path, column: column.name }, test) : test;
    });
  return tests.some((test) => test.text === TRUE.text) ? TRUE : or(tests, "\n    OR ");
}

/** Row-level security lets a role see rows that it may not change. A write leaves those out by itself; a preview must. */
export function permitted(change: Change): Sql {
  const { table, action } = change;
  if (!table.rowSecurity || action === "insert") return TRUE;
  const allowed = change.alias === "allowed" ? "allowed_rows" : "allowed";
  const key = keyColumns(table);
  const rows = sql`SELECT ${key.map((column) => name(column.name))} FROM ${qualified(table)} WHERE ${trusted(expressionsOf(table).policies[action])}`;
  const same = pairwise(
    key.map((column) => columnOf(allowed, column.name)),
    key.map((column) => own(change, column)),
  );
  return sql`EXISTS (SELECT FROM (${rows}) AS ${name(allowed)} WHERE ${same})`;
}

export function withClause(change: Change): Sql {
  return change.with ? sql`WITH ${change.with}\n` : NOTHING;
}

export function fromClause(change: Change): Sql {
  const target = join([targetOf(change), ...change.joins], "\n  ");
  return join(change.action === "insert" ? change.using : [target, ...change.using]);
}

/** The new value with a type of its own, still to meet the assignment cast. */
function typedValue({ column, untyped }: Assignment, value: Sql): Sql {
  return untyped || column.type.composite ? cast(value, storedType(column)) : value;
}

export function valueInPreview(assignment: Assignment): Sql {
  return assignment.inPreview
    ? cast(assignment.inPreview, storedType(assignment.column))
    : typedValue(assignment, assignment.value);
}

/** Locking takes the UPDATE privilege, which a role that only deletes may lack. */
function lockClause(change: Change, lock: Planning["lock"]): Sql {
  if (!lock || change.action === "insert" || !change.table.privileges.update) return NOTHING;
  return sql`\nFOR ${change.action === "delete" || lock === "keys" ? sql`UPDATE` : sql`NO KEY UPDATE`} OF ${name(change.alias)}`;
}

export interface Planning {
  /** Columns whose old values are wanted. */
  olds?: Column[];
  /** `real`: as they will be written. `preview`: only what can be known without writing. */
  news?: "real" | "preview";
  more?: Sql[];
  /** Narrows the matched rows. */
  only?: Sql;
  /** `keys` also keeps new children away. */
  lock?: boolean | "keys";
}

/** The rows that a change matches, each once, with their key or line and whatever else is asked for. */
export function plannedRows(change: Change, { olds = [], news, more = [], only = TRUE, lock }: Planning): Sql {
  const key = keyOf(change);
  const values = (news ? change.assignments : []).flatMap((assignment) => {
    const { column, inPreview, value } = assignment;
    if (news === "preview") return sql`${valueInPreview(assignment)} AS ${label("new", column)}`;
    // Where it is written as DEFAULT, evaluating it here too would draw twice.
    const real =
      assignment.isDefault && inPreview ? [] : [sql`${typedValue(assignment, value)} AS ${label("new", column)}`];
    const counts = inPreview && assignment.steadiness === "constant";
    return counts ? [...real, sql`${valueInPreview(assignment)} AS ${label("preview", column)}`] : real;
  });
  const list = [
    ...(change.line ? [sql`${change.line} AS line`] : []),
    ...key.map((column) => sql`${own(change, column)} AS ${label("key", column)}`),
    ...olds.map((column) => sql`${own(change, column)} AS ${label("old", column)}`),
    ...values,
    ...more,
  ];
  const order = change.line && news === "real" ? sql`\nORDER BY 1` : NOTHING;
  const where = and([change.where, only], "\n  AND ");
  const rows = sql`${withClause(change)}SELECT ${join(list, ",\n  ")}\nFROM ${fromClause(change)}\nWHERE ${where}${order}${lockClause(change, lock)}`;
  if (!change.repeats) return rows;
  return sql`SELECT DISTINCT ON (${key.map((column) => label("key", column))}) * FROM (\n${rows}\n) AS found`;
}

/** The rows that a run locks: those that would change, as far as that can be told beforehand. */
export function chosen(change: Change): Sql {
  return drawsRandomValues(change) ? TRUE : wouldChange(change);
}

/** Finds a row to which a join gives different new values. */
export function ambiguousRow(change: Change): Sql {
  const steady = change.assignments.filter((assignment) => assignment.steadiness !== "volatile");
  const values = steady.map(({ column }) => cast(cast(label("new", column), storedType(column)), "text"));
  const key = keyOf(change).map((column) => label("key", column));
  return sql`
    SELECT ${key} FROM (${plannedRows({ ...change, repeats: false }, { news: "preview" })}) AS found
    GROUP BY ${key} HAVING count(DISTINCT ARRAY[${values.map((value) => sql`${value} COLLATE "C"`)}]::text[]) > 1 LIMIT 1`;
}
