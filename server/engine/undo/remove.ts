import { tableId } from "../../catalog/lookup";
import type { Column, ForeignKey } from "../../catalog/types";
import { cast, literal, qualified, type Sql, sql, trusted } from "../../kernel/fragment";
import { and, or, TRUE } from "../../kernel/logic";
import type { Change } from "../../sql/change";
import { differs, storedType } from "../../sql/comparable";
import { withoutInheritors } from "../../sql/planned";
import { inReferencedPartition, references } from "../../sql/references";
import { columnOf } from "../../sql/scope";
import type { Statement } from "../program";
import { addedColumns, type Copy, conflictsIn, mark, sameKey, sameRow, untilSettled, valueIn } from "./copy";
import type { UndoContext } from "./source";

const keyed = (copies: Copy[]): Copy[] => copies.filter((copy) => copy.key.length > 0);

/** Whether a column that was added since holds something else than its default, or than the migration gave the old rows. */
function filledIn({ table }: Copy, column: Column): Sql {
  const now = columnOf("target", column.name);
  const attribute = sql`attrelid = ${literal(qualified(table).text)}::regclass AND attname = ${literal(column.name)}`;
  const given = sql`(SELECT attmissingval::text FROM pg_catalog.pg_attribute WHERE ${attribute})`;
  const { expression = "NULL", steadiness = "constant" } = column.default ?? {};
  if (steadiness !== "constant") return sql`${given} <> ARRAY[${now}]::text COLLATE "C"`;
  const unlikeDefault = differs(now, cast(trusted(expression), storedType(column)), column.type);
  return sql`(${unlikeDefault} AND ${given} IS DISTINCT FROM ARRAY[${now}]::text COLLATE "C")`;
}

function edited(copy: Copy): Sql {
  return or([
    ...copy.fields.map(({ column }) =>
      differs(columnOf("target", column.name), valueIn("copied", column), column.type),
    ),
    ...addedColumns(copy).map((column) => filledIn(copy, column)),
  ]);
}

/** Whether `child` is itself among the rows to remove. */
function goesToo(copy: Copy): Sql {
  return sql`EXISTS (SELECT FROM ${copy.name} AS going WHERE NOT going.blocked AND ${sameRow(copy, "child", "going")})`;
}

function markChildren({ catalog, work }: UndoContext, copy: Copy, key: ForeignKey, copies: Copy[]): Sql[] {
  const child = catalog.tables.get(tableId(key.child));
  if (!child?.privileges.select || key.ofPartition) return [];
  const removed = copies.find(({ table }) => table === child);
  const points = references(
    key,
    key.parentColumns.map((name) => columnOf("target", name)),
    key.columns.map((name) => columnOf("child", name)),
  );
  const where = and([
    sameKey(copy),
    inReferencedPartition(key, copy.table, sql`target.tableoid`),
    removed ? sql`NOT ${goesToo(removed)}` : TRUE,
  ]);
  const stays = sql`EXISTS (SELECT FROM ${withoutInheritors(copy.table)} AS target JOIN ${withoutInheritors(child)} AS child ON ${points} WHERE ${where})`;
  return [mark(copy, "has-children", work.onConflict !== "overwrite", and([sql`copied.conflict IS NULL`, stays]))];
}

/** Statements that mark the inserted rows which cannot simply be removed. Locked, they can gain no more children. */
export function judgeInserted(undo: UndoContext, copies: Copy[], cyclic: boolean, lock: boolean): Sql[] {
  const own = keyed(copies).flatMap((copy) => {
    const row = sql`SELECT FROM ${withoutInheritors(copy.table)} AS target WHERE ${sameKey(copy)}`;
    const locking = sql`SELECT count(*) FROM (SELECT FROM ${withoutInheritors(copy.table)} AS target, ${copy.name} AS copied WHERE ${sameKey(copy)} FOR UPDATE OF target) AS locked`;
    return [
      ...(lock && copy.table.privileges.update ? [locking] : []),
      mark(copy, "gone", true, sql`NOT EXISTS (${row})`),
      mark(copy, "edited", undo.work.onConflict !== "overwrite", sql`EXISTS (${row} AND ${edited(copy)})`),
    ];
  });
  const childrenFirst = keyed(copies).toReversed();
  const children = childrenFirst.flatMap((copy) =>
    copy.table.referencedBy.flatMap((key) => markChildren(undo, copy, key, copies)),
  );
  return [...own, ...untilSettled(children, cyclic)];
}

/** Rows of a table with no key go as they went before: along with their parents. */
export function remove(copies: Copy[]): Statement[] {
  const changes = keyed(copies).map(
    (copy): Change => ({
      action: "delete",
      table: copy.table,
      alias: "target",
      joins: [],
      using: [sql`${copy.name} AS copied`],
      where: and([sameKey(copy), sql`NOT copied.blocked`]),
      assignments: [],
      dependents: copies.some((each) => each.key.length === 0),
    }),
  );
  return changes.length > 0 ? [{ changes, conflicts: keyed(copies).map(conflictsIn), undoes: true }] : [];
}
