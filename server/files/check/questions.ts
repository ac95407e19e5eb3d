import { textStart } from "../../db/text-start";
import type { Transaction } from "../../db/transaction";
import type { Question } from "../../db/types/upload";
import { counted } from "../../kernel/counted";
import { cast, sql } from "../../kernel/fragment";
import { answersFor } from "../../plan/import-options";
import { differs, storedType } from "../../sql/comparable";
import { isSecret } from "../cells/readers";
import { stagedQuestions } from "../changes/import-scope";
import { keepingLineEnds, sameButLineEnds } from "../changes/line-ends";
import { pinAll } from "../changes/pinned";
import { type Field, hasRow, type ImportScope, rowValue } from "../changes/terms";
import { nearKeyQuestions } from "./near-key-questions";

/** An export gives back what the table holds, be that the word NULL or garbled letters, and that is no mistake. */
async function isHeld(tx: Transaction, scope: ImportScope, { header, option }: Question): Promise<boolean> {
  const field = scope.fields.find(({ staged }) => staged.header === header);
  if (!field || field.parents || scope.match.length === 0) return false;
  const { column } = field;
  if (column.masked || !column.privileges.select) return false;
  const value = cast(keepingLineEnds(scope, field), storedType(column));
  const same = sql`NOT (${differs(rowValue(scope, column), value, column.type)})`;
  // With a LIMIT, the planner would count on an early find, and search the table anew for each line.
  const [[others] = []] = await tx.rows(
    sql`SELECT count(*) FROM ${scope.source} WHERE ${scope.marked(field, option)} AND NOT ${hasRow(scope, same)}`,
  );
  return others === "0";
}

async function lineEndQuestions(tx: Transaction, scope: ImportScope, field: Field): Promise<Question[]> {
  const same = sameButLineEnds(scope, field);
  if (!same || !scope.actions.includes("update") || scope.match.includes(field)) return [];
  const { column, value, staged } = field;
  const other = differs(rowValue(scope, column), cast(value, storedType(column)), column.type);
  const text = isSecret(field) ? sql`NULL` : textStart(cast(value, "text"), 100, scope.encoding);
  const rows = await tx.rows(sql`
    WITH found AS MATERIALIZED (SELECT ${scope.line}, ${text} FROM ${scope.source} WHERE ${hasRow(scope, other, same)})
    SELECT count(*) OVER (), * FROM found ORDER BY 2 LIMIT 5`);
  const cells = rows.map(([, line, cell = null]) => ({ line: Number(line), text: cell }));
  if (!cells[0]) return [];
  const count = Number(rows[0]?.[0]);
  const answer = answersFor(scope.step.read, staged.header).lineEnds;
  return [
    {
      option: "lineEnds",
      header: staged.header,
      message:
        `In "${staged.header}", first on line ${cells[0].line}, ${counted(count, "cell")} ` +
        `${count === 1 ? "differs from its row" : "differ from their rows"} only by line endings.`,
      cells,
      count,
      choices: [
        { value: "ignore", label: "That is no edit", gives: cells.map(() => "no change") },
        { value: "written", label: "Write the file's line endings", gives: cells.map(() => "a change") },
      ],
      state: answer ? "answered" : "judged",
      value: answer ?? "ignore",
    },
  ];
}

/**
 * All that is in doubt, or has been settled: what the file's cells raised, and what shows only beside the table. It
 * starts by pinning what the scope reads of the table, for the rest of the transaction.
 */
export async function questionsOf(tx: Transaction, scope: ImportScope): Promise<Question[]> {
  await pinAll(tx, scope.pins);
  const questions: Question[] = [];
  for (const question of stagedQuestions(scope.step, scope.table, scope.staging.file)) {
    if (!question.unlessHeld || !(await isHeld(tx, scope, question))) questions.push(question);
  }
  questions.push(...(await nearKeyQuestions(tx, scope)));
  for (const field of scope.fields) questions.push(...(await lineEndQuestions(tx, scope, field)));
  return questions;
}
