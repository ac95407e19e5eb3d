import { findColumn, tableId } from "../../catalog/lookup";
import type { Column, ForeignKey } from "../../catalog/types";
import type { RowRange } from "../../journal/read";
import { cast, join, literal, name, type Sql, sql } from "../../kernel/fragment";
import { pairwise } from "../../kernel/logic";
import { storedType } from "../../sql/comparable";
import { label, withoutInheritors } from "../../sql/planned";
import { references } from "../../sql/references";
import { columnOf } from "../../sql/scope";
import { parentsFirst } from "../../sql/table-order";
import { conflictRows } from "../conflicts";
import type { ConflictSource, StatementGroup } from "../program";
import { scratchName } from "../scratch";
import type { ConflictKind } from "../types";
import { chosenRows } from "./chosen-rows";
import { journalOf, recorded, type Source, type UndoContext } from "./source";

/**
 * Whole journalled rows in a temporary table, where their conflicts can be worked out from one another's. `conflict`
 * names a row's conflict, and `blocked` says that it is left alone.
 */
export interface Copy extends Source {
  name: Sql;
}

export const valueIn = (alias: string, column: Column): Sql => sql`${name(alias)}.${label("old", column)}`;

export const valuesIn = (alias: string, copy: Copy, names: string[]): Sql[] =>
  names.map((each) => valueIn(alias, findColumn(copy.table, each)));

export function hasColumns(copy: Copy, names: string[]): boolean {
  return names.every((each) => copy.fields.some(({ column }) => column.name === each));
}

/** The copy that holds rows of a key's parent table, be it under the name of a partition or of the whole. */
export function parentCopy(copies: Copy[], key: ForeignKey): Copy | undefined {
  return copies.find(({ table }) => table.referencedBy.some(({ parent }) => tableId(parent) === tableId(key.parent)));
}

/** The foreign keys between copied tables. */
function linksAmong(copies: Copy[]): { key: ForeignKey; child: Copy; parent: Copy }[] {
  return copies.flatMap((child) =>
    child.table.foreignKeys.flatMap((key) => {
      const parent = parentCopy(copies, key);
      return parent && hasColumns(child, key.columns) && hasColumns(parent, key.parentColumns)
        ? [{ key, child, parent }]
        : [];
    }),
  );
}

function copyName({ table, first, key, fields }: Source): Sql {
  const now = [...key, ...fields.map(({ column }) => column)].map((column) => [column.name, column.type.sized]);
  return scratchName("setwise_undo", [table.schema, table.name, first.action, first.key, first.columns, now]);
}

/** Copies of these sources, parents first. */
export function copiesOf(sources: Source[]): { copies: Copy[]; cyclic: boolean } {
  const copies = sources.map((source) => ({ ...source, name: copyName(source) }));
  const links = linksAmong(copies);
  const { order, cyclic } = parentsFirst(copies, (copy) =>
    links.filter((link) => link.child === copy).map((link) => link.parent),
  );
  return { copies: order, cyclic };
}

/** The statements once; or where keys run in a circle, again and again until they find no more rows. */
export function untilSettled(statements: Sql[], cyclic: boolean): Sql[] {
  if (!cyclic || statements.length === 0) return statements;
  const body = join(
    statements.map((statement) => sql`${statement};\n  setwise_again := setwise_again OR found;`),
    "\n  ",
  );
  const block = sql`#variable_conflict use_column\nDECLARE setwise_again boolean := true;\nBEGIN WHILE setwise_again LOOP\n  setwise_again := false;\n  ${body}\nEND LOOP; END`;
  return [sql`DO ${literal(block.text)}`];
}

export function mark(copy: Copy, kind: ConflictKind, blocked: boolean, where: Sql): Sql {
  return sql`UPDATE ${copy.name} AS copied SET conflict = ${literal(kind)}, blocked = ${blocked ? sql`true` : sql`false`}\nWHERE NOT copied.blocked AND ${where}`;
}

/** The copies, each with the journal's rows. */
export function scratchOf(undo: UndoContext, copies: Copy[], range?: RowRange): StatementGroup["scratch"] {
  return copies.map((copy) => {
    const text = (at: number): Sql => recorded(copy, copy.first.action === "delete" ? "old" : "new", at);
    const values = copy.fields.map(
      ({ at, column }) => sql`${cast(text(at), storedType(column))} AS ${label("old", column)}`,
    );
    const key = copy.key.map(
      (column, at) => sql`${cast(recorded(copy, "key", at), column.type.base)} AS ${label("key", column)}`,
    );
    const list = [
      sql`position`,
      ...key,
      ...values,
      sql`${chosenRows(undo, copy) ?? sql`true`} AS chosen`,
      sql`NULL::text AS conflict, false AS blocked`,
    ];
    return { name: copy.name, rows: sql`SELECT ${list}\nFROM ${journalOf(copy, range)}` };
  });
}

/** Statements that leave in the copies the chosen rows, and those that went along with them. */
export function narrowCopies(undo: UndoContext, copies: Copy[], cyclic: boolean): Sql[] {
  // Not the marks, which are yet to be set: the planner would take their absence for a fact.
  const analyzed = copies.map(
    (copy) => sql`ANALYZE ${copy.name} (${[sql`position`, ...copy.key.map((column) => label("key", column))]})`,
  );
  if (!undo.work.rows) return analyzed;
  const along = linksAmong(copies)
    .filter(({ key }) => key.onDelete !== "set-null" && key.onDelete !== "set-default")
    .map(({ key, child, parent }) => {
      const same = references(
        key,
        valuesIn("parent", parent, key.parentColumns),
        valuesIn("copied", child, key.columns),
      );
      return sql`UPDATE ${child.name} AS copied SET chosen = true\nWHERE NOT chosen AND EXISTS (SELECT FROM ${parent.name} AS parent WHERE parent.chosen AND ${same})`;
    });
  return [
    ...analyzed,
    ...untilSettled(along, cyclic),
    ...copies.map((copy) => sql`DELETE FROM ${copy.name} WHERE NOT chosen`),
  ];
}

/** The columns whose values the journal lacks because they were added since. */
export function addedColumns({ table, fields }: Copy): Column[] {
  return table.columns.filter(
    (column) =>
      !column.generated &&
      column.audited &&
      column.privileges.select &&
      !fields.some((field) => field.column === column),
  );
}

/** Whether a row of the table is a copied one. With no key, that goes by all that it holds. */
export function sameRow({ key, fields }: Copy, row: string, copied: string): Sql {
  if (key.length > 0) {
    return pairwise(
      key.map((column) => columnOf(row, column.name)),
      key.map((column) => sql`${name(copied)}.${label("key", column)}`),
    );
  }
  const rowText = (value: (column: Column) => Sql): Sql =>
    cast(sql`ROW(${fields.map(({ column }) => value(column))})`, "text");
  return sql`${rowText((column) => columnOf(row, column.name))} = ${rowText((column) => valueIn(copied, column))}`;
}

/** Ties the table's row, as `target`, to the copied one. */
export function sameKey(copy: Copy): Sql {
  return copy.key.length > 0 ? sameRow(copy, "target", "copied") : sql`false`;
}

export function conflictsIn(copy: Copy): ConflictSource {
  const { table, key, first } = copy;
  const known = copy.fields.map(({ column }) => column);
  const added = first.action === "insert" ? addedColumns(copy) : [];
  const columns = [...known, ...added];
  const copied = [...known.map((column) => valueIn("copied", column)), ...added.map(() => sql`NULL`)];
  const wasDeleted = first.action === "delete" ? sql`true` : sql`false`;
  const list = conflictRows(
    sql`copied.conflict`,
    { before: wasDeleted, left: sql`NOT ${wasDeleted}`, now: sql`target.ctid IS NOT NULL` },
    [
      ...key.map((column) => sql`copied.${label("key", column)}`),
      ...copied,
      ...copied,
      ...columns.map((column) => columnOf("target", column.name)),
    ],
    [sql`copied.position`],
  );
  const rows = sql`${list} FROM ${copy.name} AS copied LEFT JOIN ${withoutInheritors(table)} AS target ON ${sameKey(copy)} WHERE copied.conflict IS NOT NULL`;
  return { table, key, columns, rows };
}
