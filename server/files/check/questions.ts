import type { Transaction } from "../../db/transaction";
import type { Question } from "../../db/types/upload";
import { cast, sql } from "../../kernel/fragment";
import { differs, storedType } from "../../sql/comparable";
import { hasRow, type ImportScope, rowValue, stagedQuestions } from "../changes/import-scope";

/** An export gives back what the table holds, be that the word NULL or garbled letters, and that is no mistake. */
async function isHeld(tx: Transaction, scope: ImportScope, { header, option }: Question): Promise<boolean> {
  const field = scope.fields.find(({ staged }) => staged.header === header);
  if (scope.step.blank === "exact" && option === "noValue") return true;
  if (!field || field.parents || scope.match.length === 0) return false;
  const { column, value } = field;
  if (column.masked || !column.privileges.select) return false;
  const same = sql`NOT (${differs(rowValue(scope, column), cast(value, storedType(column)), column.type)})`;
  const others = await tx.rows(
    sql`SELECT FROM ${scope.source} WHERE ${scope.marked(field, option)} AND NOT ${hasRow(scope, same)} LIMIT 1`,
  );
  return others.length === 0;
}

/** All that is in doubt, or has been settled: what the file's cells raised, and what shows only beside the table. */
export async function questionsOf(tx: Transaction, scope: ImportScope): Promise<Question[]> {
  const questions: Question[] = [];
  for (const question of stagedQuestions(scope.step, scope.table, scope.staging.file)) {
    if (!question.unlessHeld || !(await isHeld(tx, scope, question))) questions.push(question);
  }
  return questions;
}
