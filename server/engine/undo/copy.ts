import { findColumn, tableId } from "../../catalog/lookup";
import type { Column, ForeignKey } from "../../catalog/types";
import type { RowRange } from "../../journal/read";
import { cast, join, literal, name, qualified, type Sql, sql } from "../../kernel/fragment";
import { pairwise } from "../../kernel/logic";
import { parentsFirst } from "../../sql/cascade";
import { storedType } from "../../sql/comparable";
import { label } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import type { ConflictSource } from "../program";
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

/** The copy that holds rows of a key's parent table, or of one of its partitions. */
export function parentCopy(copies: Copy[], key: ForeignKey): Copy | undefined {
  return copies.find(({ table }) => [table, ...table.ancestors].some((each) => tableId(each) === tableId(key.parent)));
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

/** Copies of these sources, parents first. */
export function copiesOf(undo: UndoContext, sources: Source[]): { copies: Copy[]; cyclic: boolean } {
  const copies = sources.map((source) => ({ ...source, name: name(`setwise_undo_${++undo.copies}`) }));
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

/** Statements that fill the copies with the chosen rows, and with those that went along with them. */
export function fillCopies(undo: UndoContext, copies: Copy[], cyclic: boolean, range?: RowRange): Sql[] {
  const made = copies.flatMap((copy) => {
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
    // Not the marks, which are yet to be set: the planner would take their absence for a fact.
    const analyzed = [sql`position`, ...copy.key.map((column) => label("key", column))];
    return [
      sql`CREATE TEMPORARY TABLE ${copy.name} AS\nSELECT ${list}\nFROM ${journalOf(copy, range)}`,
      sql`ANALYZE ${copy.name} (${analyzed})`,
    ];
  });
  if (!undo.work.rows) return made;
  const along = linksAmong(copies)
    .filter(({ key }) => key.onDelete !== "set-null" && key.onDelete !== "set-default")
    .map(({ key, child, parent }) => {
      const same = pairwise(valuesIn("parent", parent, key.parentColumns), valuesIn("copied", child, key.columns));
      return sql`UPDATE ${child.name} AS copied SET chosen = true\nWHERE NOT chosen AND EXISTS (SELECT FROM ${parent.name} AS parent WHERE parent.chosen AND ${same})`;
    });
  return [
    ...made,
    ...untilSettled(along, cyclic),
    ...copies.map((copy) => sql`DELETE FROM ${copy.name} WHERE NOT chosen`),
  ];
}

export function dropCopies(copies: Copy[]): Sql[] {
  return copies.length > 0 ? [sql`DROP TABLE ${copies.map((copy) => sql`pg_temp.${copy.name}`)}`] : [];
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
  const columns = copy.fields.map(({ column }) => column);
  const texts = (value: (column: Column) => Sql): Sql[] => columns.map((column) => cast(value(column), "text"));
  const copied = texts((column) => valueIn("copied", column));
  const wasDeleted = first.action === "delete" ? sql`true` : sql`false`;
  const list = [
    sql`copied.conflict, ${wasDeleted}, NOT ${wasDeleted}, target.ctid IS NOT NULL`,
    ...key.map((column) => cast(sql`copied.${label("key", column)}`, "text")),
    ...copied,
    ...copied,
    ...texts((column) => columnOf("target", column.name)),
  ].map((each, at) => (at === 0 ? each : sql`${each} AS c${at}`));
  return {
    table,
    key,
    columns,
    rows: sql`SELECT ${list} FROM ${copy.name} AS copied LEFT JOIN ${qualified(table)} AS target ON ${sameKey(copy)} WHERE copied.conflict IS NOT NULL`,
  };
}
