import { findColumn, readableColumn, tableLabel } from "../../catalog/lookup";
import type { Catalog, Table } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import type { Question, StagedColumn, StagedFile } from "../../db/types/upload";
import { cast, join, literal, name, qualified, type Sql, sql, trusted } from "../../kernel/fragment";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { ImportStep } from "../../plan/types";
import { isCaseBlind } from "../../sql/comparable";
import { findUpload } from "../stage/find-upload";
import { findLookup, foldedName } from "../stage/lookups";
import { refuseOpen, withBlanks } from "../stage/question";
import { findStaging, freeName, isLost, markOf, stagedLines, stagingId } from "../stage/staging";
import { importTarget, MODE_ACTIONS } from "../stage/target";
import { letterCollation } from "./folded-key";
import { withNearKeys } from "./near-keys";
import { withParentLines } from "./parent-lines";
import { type Field, type ImportScope, orElse } from "./terms";

/** The questions about the file's lines, and about the columns that the step uses. */
export function stagedQuestions(step: ImportStep, table: Table, file: StagedFile): Question[] {
  const used = usedColumns(step, table, file);
  const own = file.questions.filter(
    ({ header }) => header === undefined || used.some((each) => each.header === header),
  );
  return [...(file.layout.question ? [file.layout.question] : []), ...own.map((each) => withBlanks(each, step.blank))];
}

function usedColumns(step: ImportStep, table: Table, { columns }: StagedFile): StagedColumn[] {
  return columns.filter(({ column }) => step.mode !== "delete" || (step.match ?? table.key).includes(column));
}

function typedField(step: ImportStep, read: Pick<Field, "column" | "staged" | "cell" | "cleared">): Field {
  const { column, staged, cell, cleared } = read;
  const textual = column.type.family === "text";
  let value = column.type.name === "money" ? cast(cell, "money") : cell;
  if (textual && step.blank === "empty") {
    return { ...read, value: staged.nulls > 0 ? orElse({ value, cleared }, sql`''`) : value, gaps: !!cleared };
  }
  const emptied = staged.empties > 0 && step.blank !== "exact";
  if (emptied) value = sql`nullif(${value}, '')`;
  return { ...read, value, gaps: emptied || staged.nulls > 0 };
}

function matchFields({ step, table, path }: Pick<ImportScope, "step" | "table" | "path">, fields: Field[]): Field[] {
  const at = [...path, "match"];
  return [...new Set(step.match ?? (step.mode === "insert" ? [] : table.key))].map((wanted) => {
    const column = readableColumn(table, wanted, at);
    const field = fields.find((each) => each.column === column);
    if (field && column.type.sortable) return field;
    const message = field
      ? `Rows cannot be matched on ${wanted}: values of type ${column.type.declared} cannot be compared.`
      : `Rows of ${tableLabel(table)} are matched on ${wanted}, which ${step.file} does not give. ` +
        `Add that column, or choose other columns to match on.`;
    throw new Refusal("no-match-column", message, { path: at });
  });
}

/** By the name of each column that has one. */
async function blindCollations(tx: Transaction, table: Table): Promise<Map<string | null | undefined, Sql>> {
  if (!table.columns.some(({ type }) => isCaseBlind(type) || type.element?.family === "text")) return new Map();
  const rows = await tx.rows(sql`
    SELECT attname, attcollation::regcollation
    FROM pg_catalog.pg_attribute JOIN pg_catalog.pg_collation AS c ON c.oid = attcollation
    WHERE attrelid = ${table.oid} AND NOT attisdropped AND NOT collisdeterministic`);
  return new Map(rows.map(([column, collation]) => [column, trusted(String(collation))]));
}

export async function importScope(
  tx: Transaction,
  catalog: Catalog,
  step: ImportStep,
  path: PlanPath,
): Promise<ImportScope> {
  const table = importTarget(catalog, step, path);
  const upload = await findUpload(tx.orm, step, [...path, "file"]);
  const staging = await findStaging(tx, stagingId(tx, table, step));
  if (!staging) {
    const message =
      `${step.file} has not been read in this way: it has already run, or ${tableLabel(table)} has been altered ` +
      `since. Import it again.`;
    throw new Refusal("not-staged", message, { path: [...path, "file"] });
  }
  if (await isLost(tx, staging)) {
    const message = `The lines of ${step.file} were lost when the database crashed or failed over. Import it again.`;
    throw new Refusal("not-staged", message, { path: [...path, "file"] });
  }

  const file = name(freeName("file", [table.name]));
  const items: Sql[] = [];
  const joined = (lines: Sql): Sql =>
    items.length > 0 ? sql`(${join([sql`${lines} AS ${file}`, ...items], "\n")})` : sql`${lines} AS ${file}`;
  const hasMark = (mark: string): Sql =>
    sql`((${literal(mark)} = ANY (${file}.${name(staging.file.own.marks)})) IS TRUE)`;
  const unicode = tx.encoding.name === "UTF8";
  refuseOpen(
    stagedQuestions(step, table, staging.file).filter(({ unlessHeld }) => !unlessHeld),
    path,
  );

  const used = usedColumns(step, table, staging.file);
  const fields = used.map((staged, index): Field => {
    const column = findColumn(table, staged.column, [...path, "columns"]);
    const cell = sql`${file}.${name(column.name)}`;
    const cleared = staged.nulled ? hasMark(markOf(staged.index, "null")) : undefined;
    if (!staged.lookup) return typedField(step, { column, staged, cell, cleared });

    const { parent, key, by } = findLookup(catalog, table, column.name, staged.lookup, path);
    const namesItself = parent.oid === table.oid && used.some((each) => each.column === by.name && !each.lookup);
    const inFile = namesItself && step.mode !== "delete";
    const named = (found: Sql, count: Sql): Field => {
      const value = cast(found, column.type.base);
      return { column, staged, cell, cleared, value, gaps: true, parents: { table: parent, key, count, inFile } };
    };
    // `withParentLines` looks it up, and needs the table's own answer only to tell which lines are new.
    if (inFile && !(step.match ?? table.key).includes(column.name)) return named(sql`NULL`, sql`NULL`);
    // Under its own name, the compiler sees when it is a key that an earlier step draws.
    const parentKey = name(freeName(key.name, ["parent_name", "parent_count"]));
    // A name as it is written goes before one that differs in case.
    const [exact, alike] = (["named", "alike"] as const).map((kind) => {
      const alias = name(freeName(`${kind}_${index + 1}`, [table.name]));
      const fold = (text: Sql): Sql => (kind === "alike" ? foldedName(text, unicode) : text);
      items.push(sql`LEFT JOIN (
  SELECT ${fold(cast(name(by.name), "text"))} AS parent_name, (array_agg(${name(key.name)}))[1] AS ${parentKey}, count(*) AS parent_count
  FROM ${qualified(parent)} GROUP BY 1) AS ${alias} ON ${alias}.parent_name = ${fold(cell)}`);
      return alias;
    }) as [Sql, Sql];
    const count = sql`coalesce(${exact}.parent_count, ${alike}.parent_count)`;
    const found = sql`CASE WHEN ${count} = 1 THEN coalesce(${exact}.${parentKey}, ${alike}.${parentKey}) END`;
    return named(found, count);
  });

  const collations = await blindCollations(tx, table);
  for (const field of fields) field.collation = collations.get(field.column.name);

  const scope: ImportScope = {
    catalog,
    encoding: tx.encoding,
    step,
    path,
    upload,
    staging,
    table,
    actions: MODE_ACTIONS[step.mode],
    target: qualified(table),
    source: joined(stagedLines(staging)),
    everyLine: joined(stagedLines(staging, true)),
    marked: ({ staged }, option) => hasMark(markOf(staged.index, option)),
    line: sql`${file}.${name(staging.file.own.line)}`,
    faults: sql`${file}.${name(staging.file.own.faults)}`,
    fields,
    match: matchFields({ step, table, path }, fields),
    parentLines: [],
    pins: [],
    letters: fields.some(({ column }) => column.type.family === "text") ? await letterCollation(tx) : null,
  };
  const unread = step.mode === "sync" && scope.match.find(({ staged }) => staged.unreadAside)?.staged;
  if (unread) {
    const message =
      `The key on the hidden line ${unread.unreadAside} of column "${unread.header}" is empty or in doubt, so a sync could ` +
      `delete that line's row. Show the line, and correct it.`;
    throw new Refusal("file-problems", message, { path: [...path, "file"] });
  }
  return withParentLines(tx, withNearKeys(scope));
}
