import { firing, tableLabel } from "../../catalog/lookup";
import { qualified, type Sql, sql } from "../../kernel/fragment";
import { and, pairwise, TRUE } from "../../kernel/logic";
import type { Assignment, Change } from "../../sql/change";
import { isNotNull } from "../../sql/comparable";
import { columnOf } from "../../sql/scope";
import type { Statement } from "../program";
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

/** Only a row that has taken the key itself can be overwritten. */
function markTakenKeys(copy: Copy, overwrite: boolean): Sql[] {
  const target = sql`SELECT FROM ${qualified(copy.table)} AS target`;
  const isKey = (columns: string[]): boolean => columns.join() === copy.key.map(({ name }) => name).join();
  const others = copy.table.uniques
    .filter(({ columns }) => !isKey(columns) && hasColumns(copy, columns))
    .map(({ columns }) => {
      const same = pairwise(
        columns.map((name) => columnOf("target", name)),
        valuesIn("copied", copy, columns),
      );
      return mark(copy, "key-taken", true, sql`EXISTS (${target} WHERE ${same} AND NOT (${sameKey(copy)}))`);
    });
  const taken = sql`EXISTS (${target} WHERE ${sameRow(copy, "target", "copied")})`;
  return [mark(copy, "key-taken", !overwrite || copy.key.length === 0, taken), ...others];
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
          ? sql`EXISTS (SELECT FROM ${restored.name} AS parent WHERE ${and([where, pairwise(valuesIn("parent", restored, key.parentColumns), values)])})`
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

/** All the tables in one statement, so that their keys may point at each other. */
export function reinsert(undo: UndoContext, copies: Copy[]): Statement[] {
  for (const { table } of copies) {
    if (!firing(table, "insert").some((trigger) => trigger.timing === "before" && trigger.eachRow)) continue;
    const message = `Rows that come back to ${tableLabel(table)} pass through its insert triggers, which may alter them.`;
    undo.notices.push({ level: "warning", code: "trigger", message });
  }
  const overwritten = undo.work.onConflict === "overwrite" ? copies.filter((copy) => copy.key.length > 0) : [];
  return [
    { changes: copies.map((copy) => changeFor(copy, "insert")), conflicts: copies.map(conflictsIn) },
    ...overwritten
      .map((copy) => changeFor(copy, "update"))
      .flatMap((change) => (change.assignments.length > 0 ? [{ changes: [change] }] : [])),
  ];
}
