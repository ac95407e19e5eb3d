import { whyUnsettable } from "../../catalog/changeable";
import type { Catalog, Column, Table } from "../../catalog/types";
import type { Encoding } from "../../db/encoding";
import type { Staging, Upload } from "../../db/schema/uploads";
import type { Question, StagedColumn } from "../../db/types/upload";
import { join, name, type Sql, sql } from "../../kernel/fragment";
import type { PlanPath } from "../../kernel/refusal";
import type { Action, ImportStep } from "../../plan/types";
import { plain } from "../../sql/comparable";
import type { Pinned } from "./pinned";

/** A column of the file that the step uses. */
export interface Field {
  column: Column;
  staged: StagedColumn;
  /** As it was staged. */
  cell: Sql;
  /** What the line says for the column, once `blank` is applied. With `keep`, NULL says nothing. */
  value: Sql;
  /** `value` is NULL on some line. */
  gaps: boolean;
  /** Holds where the cell says NULL outright, which neither keeps the old value nor takes the default. */
  cleared?: Sql;
  /** Its column's collation, where that takes different texts for the same. */
  collation?: Sql;
  /** For a parent's name: how many parents have it, or NULL for none. `inFile`: other lines count as well. */
  parents?: { table: Table; key: Column; count: Sql; inFile?: boolean };
  /** Where `value` may be the key of a row that the line nearly matches: the line's own. */
  written?: Sql;
}

/** A foreign key from the table to itself, by which a line may point at a row that the same file inserts. */
export interface ParentLine {
  fields: Field[];
  /** The line of that row, or NULL. */
  line: Sql;
  /** A new line that has the name too, where a row has it. */
  rival?: Sql;
  /** What `line` needs joined, where `source` does not have it. */
  joined?: Sql;
  /** The parent's key, where the database may draw it. The field's `value` is then NULL. */
  drawn?: Column;
}

/** A staged file beside its table: the terms in which the changes and the checks are written. */
export interface ImportScope {
  catalog: Catalog;
  encoding: Encoding;
  step: ImportStep;
  path: PlanPath;
  upload: Upload;
  staging: Staging;
  table: Table;
  actions: Action[];
  /** The table as a `FROM` item, whose row is called by the table's name. */
  target: Sql;
  /** The staged lines as a `FROM` item. */
  source: Sql;
  /** The same with the lines that are set aside, whose rows a sync must not take for missing. */
  everyLine: Sql;
  line: Sql;
  faults: Sql;
  /** Holds for a line whose cell raised a question. */
  marked(field: Field, option: Question["option"]): Sql;
  fields: Field[];
  /** Empty for a plain insert. */
  match: Field[];
  /** Where lines stand for the rows that they nearly match: how many those are, and whether the row is one of several. */
  near?: { pairs: Pinned; found: Sql; amongSeveral: Sql };
  parentLines: ParentLine[];
  /** Holds for a line whose row gets a new line as its parent, and so is updated after the insert. */
  late?: Sql;
  /** What `source` reads of the table, each after those that it needs. */
  pins: Pinned[];
  /** A collation that knows the cases of all letters, where the database has one. */
  letters: Sql | null;
  /** Narrows the lines, and the rows that they may match, to a stretch of keys. */
  portion?: { key: Field; between: Sql };
}

export function rowValue({ table }: ImportScope, column: Column): Sql {
  return plain(sql`${name(table.name)}.${name(column.name)}`, column.type);
}

/** For comparing one line's value with another's: two that the column takes for the same stand for one row. */
export function asCompared({ value, collation }: Field): Sql {
  return collation ? sql`(${value}) COLLATE ${collation}` : value;
}

/** The row agrees with the line in these fields. */
export function agrees(scope: ImportScope, fields: Field[]): Sql {
  const { portion } = scope;
  const same = fields.map(({ column, value }) => sql`${rowValue(scope, column)} = ${value}`);
  const within =
    portion && fields.includes(portion.key) ? [sql`${rowValue(scope, portion.key.column)} ${portion.between}`] : [];
  return join([...same, ...within], " AND ");
}

export function hasRow(scope: ImportScope, ...conditions: Sql[]): Sql {
  return sql`EXISTS (SELECT FROM ${scope.target} WHERE ${join([agrees(scope, scope.match), ...conditions], " AND ")})`;
}

/** With `changed` in place of the fields of the same columns. */
export function withFields(scope: ImportScope, changed: Field[]): ImportScope {
  const current = (field: Field): Field => changed.find(({ column }) => column === field.column) ?? field;
  return { ...scope, fields: scope.fields.map(current), match: scope.match.map(current) };
}

/** With something joined to each line. */
export function withJoin(scope: ImportScope, joined: Sql): ImportScope {
  return { ...scope, source: sql`(${scope.source}\n${joined})`, everyLine: sql`(${scope.everyLine}\n${joined})` };
}

/** Why a new row cannot be given this column, or null if it can. */
export function whyUninsertable(column: Column): string | null {
  if (column.generated || column.locked) return whyUnsettable(column);
  return column.privileges.insert ? null : `The database role lacks the INSERT privilege on ${column.name}.`;
}

/** Whether an empty cell leaves a new row's column to its default. A key that the database draws is never NULL. */
export function fallsToDefault({ step, table }: ImportScope, column: Column): boolean {
  return column.default !== null && (isDrawn(table, column) || (step.blank ?? "keep") === "keep");
}

export function isDrawn(table: Table, column: Column): boolean {
  return column.identity !== null || column.sequence !== null || table.key.includes(column.name);
}

/** The field's value, or `fallback` where its cell is empty. */
export function orElse({ value, cleared }: Pick<Field, "value" | "cleared">, fallback: Sql): Sql {
  const either = sql`coalesce(${value}, ${fallback})`;
  return cleared ? sql`CASE WHEN NOT ${cleared} THEN ${either} END` : either;
}

/** A cell that says NULL outright asks for a drawn key, as in a dump, and for no other default. */
export function orDefault({ table }: ImportScope, field: Field, fallback: Sql): Sql {
  return orElse(isDrawn(table, field.column) ? { value: field.value } : field, fallback);
}
