import { createHash } from "node:crypto";
import { and, eq } from "drizzle-orm";
import type { Table } from "../../catalog/types";
import { type Staging, stagings } from "../../db/schema/uploads";
import type { Transaction } from "../../db/transaction";
import type { Question, StagedColumn, StagedFile } from "../../db/types/upload";
import { LINES_LOST } from "../../kernel/database-failure";
import { join, literal, name, qualified, type Sql, sql } from "../../kernel/fragment";
import type { ImportStep } from "../../plan/types";

/** Stands for all that decides how a file is read, so that a step can only ever find the lines that it describes. */
export function stagingId(tx: Transaction, table: Table, step: ImportStep): string {
  const sorted = (record: object | undefined): string[] | undefined =>
    record &&
    Object.entries(record)
      .flatMap(([key, value]) =>
        value === undefined ? [] : JSON.stringify([key, typeof value === "object" ? sorted(value) : value]),
      )
      .sort();
  const used = table.columns.filter(({ name }) => !step.columns || Object.values(step.columns).includes(name));
  const reading = [
    step.upload,
    table.oid,
    used.map(({ name, type }) => [name, type.declared, type.sized, type.labels, type.zoned && tx.timeZone]),
    [step.columns, step.read ?? {}, step.lookups ?? {}].map(sorted),
    (step.match ?? []).filter((name) => !identifies(table, name)).sort(),
  ];
  return createHash("sha256").update(JSON.stringify(reading)).digest("hex").slice(0, 16);
}

/** Whether a column's values stand for rows, so that a lost digit means another row. */
export function identifies(table: Table, column: string): boolean {
  return [...table.uniques, ...table.foreignKeys].some(({ columns }) => columns.includes(column));
}

export function stagingTable(id: string): Sql {
  return qualified({ schema: "setwise", name: `staged_${id}` });
}

export async function findStaging(tx: Transaction, id: string): Promise<Staging | undefined> {
  const [staging] = await tx.orm
    .select()
    .from(stagings)
    .where(and(eq(stagings.id, id), eq(stagings.dropped, false)));
  return staging && { ...staging, file: withQuestions(staging.file) };
}

/** A file that an earlier release staged has each question with its column. */
function withQuestions(file: StagedFile): StagedFile {
  const columns: (StagedColumn & { question?: Question | null })[] = file.columns;
  const asked = columns.flatMap(({ question, header }) => (question ? { ...question, header } : []));
  return { ...file, questions: file.questions ?? asked };
}

/** A file has at least one line, and a crash empties an unlogged table wholly. */
export async function isLost(tx: Transaction, { id, file }: Staging): Promise<boolean> {
  return file.unlogged === true && (await tx.rows(sql`SELECT FROM ${stagingTable(id)} LIMIT 1`)).length === 0;
}

/**
 * As a `FROM` item, without the lines that are set aside unless `all` are wanted. Lines that are lost after a program
 * was compiled make it fail, and never pass for an empty file.
 */
export function stagedLines({ id, file }: Staging, all = false): Sql {
  const table = stagingTable(id);
  const answer = sql`CASE WHEN EXISTS (SELECT FROM ${table}) THEN 'true' ELSE ${literal(LINES_LOST)} END`;
  const conditions = [
    ...(file.unlogged ? [sql`(SELECT ${answer})::boolean`] : []),
    ...(file.aside && !all ? [sql`${name(file.own.line)} > 0`] : []),
  ];
  return conditions.length > 0 ? sql`(SELECT * FROM ${table} WHERE ${join(conditions, " AND ")})` : table;
}

/** What a line's marks hold for a cell that says NULL outright, or that raised a question. */
export function markOf(index: number, what: "null" | Question["option"]): string {
  return `${index}:${what}`;
}

export function freeName(wanted: string, taken: string[]): string {
  return taken.includes(wanted) ? freeName(`${wanted}_`, taken) : wanted;
}
