import type { Column } from "../../catalog/types";
import { cast, type Sql, sql, trusted } from "../../kernel/fragment";
import { and, TRUE } from "../../kernel/logic";
import type { Assignment, Change } from "../../sql/change";
import { isNotNull, storedType } from "../../sql/comparable";
import { withoutInheritors } from "../../sql/planned";
import { references } from "../../sql/references";
import type { Statement } from "../program";
import { clashes, columnsBehind, exclusiveIndexes, isPlainIndexOn } from "./clashes";
import {
  type Copy,
  conflictsIn,
  hasColumns,
  mark,
  parentCopy,
  sameKey,
  sameRow,
  untilSettled,
  valueIn,
  valuesIn,
} from "./copy";
import { parentExists, parentsOf } from "./parents";
import type { UndoContext } from "./source";

/** What a row will hold in a column when it is back; null where that is yet to be drawn. */
function returningValue(copy: Copy, column: Column): Sql | null {
  if (hasColumns(copy, [column.name])) return valueIn("copied", column);
  if (column.default && column.default.steadiness !== "constant") return null;
  return cast(trusted(column.default?.expression ?? "NULL"), storedType(column));
}

/** Only a row that has taken the key itself can be overwritten. */
function markTakenKeys(copy: Copy, overwrite: boolean): Sql[] {
  const { table, key } = copy;
  const itself = key.length > 0 ? sql`NOT (${sameRow(copy, "other", "copied")})` : TRUE;
  const others = exclusiveIndexes(table)
    .filter(
      (index) =>
        !isPlainIndexOn(key, index) && columnsBehind(table, index).every((column) => returningValue(copy, column)),
    )
    .map((index) =>
      mark(
        copy,
        "key-taken",
        true,
        clashes(
          { ...table, key: key.map(({ name }) => name) },
          index,
          (column) => returningValue(copy, column) as Sql,
          itself,
        ),
      ),
    );
  const taken = sql`EXISTS (SELECT FROM ${withoutInheritors(table)} AS target WHERE ${sameRow(copy, "target", "copied")})`;
  return [mark(copy, "key-taken", !overwrite || key.length === 0, taken), ...others];
}

/** A row whose parent is left alone stays away too, rather than come back to a stranger who has that key now. */
function markMissingParents(undo: UndoContext, copy: Copy, copies: Copy[]): Sql[] {
  return parentsOf(undo, copy)
    .filter(({ key }) => hasColumns(copy, key.columns))
    .flatMap((parent) => {
      const { key, columns } = parent;
      const values = valuesIn("copied", copy, key.columns);
      const restored = parentCopy(copies, key);
      if (restored && !hasColumns(restored, key.parentColumns)) return [];
      const among = (where: Sql): Sql =>
        restored
          ? sql`EXISTS (SELECT FROM ${restored.name} AS parent WHERE ${and([where, references(key, valuesIn("parent", restored, key.parentColumns), values)])})`
          : sql`false`;
      const given = columns.map((column) => isNotNull(valueIn("copied", column), column.type));
      const missing = and([
        ...given,
        restored ? sql`NOT ${among(TRUE)}` : TRUE,
        sql`NOT ${parentExists(parent, values)}`,
      ]);
      return [missing, ...(restored ? [among(sql`parent.blocked`)] : [])].map((where) =>
        mark(copy, "parent-missing", true, where),
      );
    });
}

/** Statements that mark the deleted rows which cannot simply come back. */
export function judgeDeleted(undo: UndoContext, copies: Copy[], cyclic: boolean): Sql[] {
  return [
    ...copies.flatMap((copy) => markTakenKeys(copy, undo.work.onConflict === "overwrite")),
    ...untilSettled(
      copies.flatMap((copy) => markMissingParents(undo, copy, copies)),
      cyclic,
    ),
  ];
}

function changeFor(copy: Copy, action: "insert" | "update"): Change {
  const settable = copy.fields.filter(
    ({ column }) =>
      action === "insert" || (!copy.key.includes(column) && column.identity !== "always" && !column.locked),
  );
  const assignments = settable.map(
    ({ column }): Assignment => ({ column, value: valueIn("copied", column), steadiness: "constant" }),
  );
  const common = { table: copy.table, alias: "target", joins: [], using: [sql`${copy.name} AS copied`], assignments };
  return action === "insert"
    ? { ...common, action, line: sql`copied.position`, where: sql`copied.conflict IS NULL` }
    : { ...common, action, where: and([sameKey(copy), sql`copied.conflict IS NOT NULL AND NOT copied.blocked`]) };
}

/** A query has at most 1,664 columns, and an update reads the old and the new value of each that it sets. */
const MOST_SETTERS = 500;

function overwriting(copy: Copy): Statement[] {
  const change = changeFor(copy, "update");
  return Array.from({ length: Math.ceil(change.assignments.length / MOST_SETTERS) }, (_, at) => ({
    changes: [{ ...change, assignments: change.assignments.slice(at * MOST_SETTERS, (at + 1) * MOST_SETTERS) }],
    undoes: true,
  }));
}

/** All the tables in one statement, so that their keys may point at each other. */
export function reinsert(undo: UndoContext, copies: Copy[], restores: Statement["restores"]): Statement[] {
  const overwritten = undo.work.onConflict === "overwrite" ? copies.filter((copy) => copy.key.length > 0) : [];
  return [
    { changes: copies.map((copy) => changeFor(copy, "insert")), conflicts: copies.map(conflictsIn), restores },
    ...overwritten.flatMap(overwriting),
  ];
}
