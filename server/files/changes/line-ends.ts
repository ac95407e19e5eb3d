import { cast, type Sql, sql } from "../../kernel/fragment";
import { answersFor } from "../../plan/import-options";
import { type Field, type ImportScope, rowValue } from "./terms";

/** Holds where a cell is its row's value but for how its lines end. Null where that cannot be, or may not be known. */
export function sameButLineEnds(scope: ImportScope, { column, staged, value, parents }: Field): Sql | null {
  const { family, name } = column.type.element ?? column.type;
  if (!staged.breaks || parents || column.masked || !column.privileges.select) return null;
  if (family !== "text" && name !== "json" && name !== "xml") return null;
  const unified = (text: Sql): Sql =>
    sql`replace(replace(${cast(text, "text")} COLLATE "C", E'\\r\\n', E'\\n'), E'\\r', E'\\n')`;
  return sql`${unified(rowValue(scope, column))} = ${unified(value)}`;
}

/** A spreadsheet changes the line endings in the cells that it saves, and that is no edit unless the step says so. */
export function keepingLineEnds(scope: ImportScope, field: Field, value = field.value): Sql {
  const same = sameButLineEnds(scope, field);
  if (!same || answersFor(scope.step.read, field.staged.header).lineEnds === "written") return value;
  return sql`CASE WHEN ${same} THEN ${rowValue(scope, field.column)} ELSE ${value} END`;
}
