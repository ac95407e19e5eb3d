import { whyUnsettable } from "../../catalog/changeable";
import { findColumn, readableColumn, tableLabel } from "../../catalog/lookup";
import type { Catalog, Column, Table } from "../../catalog/types";
import type { Encoding } from "../../db/encoding";
import type { Staging, Upload } from "../../db/schema/uploads";
import type { Transaction } from "../../db/transaction";
import type { Question, StagedColumn, StagedFile } from "../../db/types/upload";
import { cast, join, literal, name, qualified, type Sql, sql, trusted } from "../../kernel/fragment";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { Action, ImportStep } from "../../plan/types";
import { isCaseBlind, plain } from "../../sql/comparable";
import { findUpload } from "../stage/find-upload";
import { findLookup, foldedName } from "../stage/lookups";
import { refuseOpen } from "../stage/question";
import { findStaging, freeName, isLost, markOf, stagedLines, stagingId } from "../stage/staging";
import { importTarget, MODE_ACTIONS } from "../stage/target";

/** A column of the file that the step uses. */
export interface Field {
  column: Column;
  staged: StagedColumn;
  /** As it was staged. */
  cell: Sql;
  /** What the line says for the column, once `blank` is applied. With `keep`, NULL says nothing. */
  value: Sql;
  /** `value` is NULL on some line. */
  gaps: boolean;
  /** Holds where the cell says NULL outright, which neither keeps the old value nor takes the default. */
  cleared?: Sql;
  /** Its column's collation, where that takes different texts for the same. */
  collation?: Sql;
  /** For a parent's name: how many parents have it, or NULL for none. */
  parents?: { table: Table; count: Sql };
}

/** A staged file beside its table: the terms in which the changes and the checks are written. */
export interface ImportScope {
  catalog: Catalog;
  encoding: Encoding;
  step: ImportStep;
  path: PlanPath;
  upload: Upload;
  staging: Staging;
  table: Table;
  actions: Action[];
  /** The table as a `FROM` item, whose row is called by the table's name. */
  target: Sql;
  /** The staged lines as a `FROM` item. */
  source: Sql;
  /** The same with the lines that are set aside, whose rows a sync must not take for missing. */
  everyLine: Sql;
  line: Sql;
  faults: Sql;
  /** Holds for a line whose cell raised a question. */
  marked(field: Field, option: Question["option"]): Sql;
  fields: Field[];
  /** Empty for a plain insert. */
  match: Field[];
  /** Narrows the lines, and the rows that they may match, to a stretch of keys. */
  portion?: { key: Field; between: Sql };
}

export function rowValue({ table }: ImportScope, column: Column): Sql {
  return plain(sql`${name(table.name)}.${name(column.name)}`, column.type);
}

/** For comparing one line's value with another's: two that the column takes for the same stand for one row. */
export function asCompared({ value, collation }: Field): Sql {
  return collation ? sql`(${value}) COLLATE ${collation}` : value;
}

/** The row agrees with the line in these fields. */
export function agrees(scope: ImportScope, fields: Field[]): Sql {
  const { portion } = scope;
  const same = fields.map(({ column, value }) => sql`${rowValue(scope, column)} = ${value}`);
  const within =
    portion && fields.includes(portion.key) ? [sql`${rowValue(scope, portion.key.column)} ${portion.between}`] : [];
  return join([...same, ...within], " AND ");
}

export function hasRow(scope: ImportScope, ...conditions: Sql[]): Sql {
  return sql`EXISTS (SELECT FROM ${scope.target} WHERE ${join([agrees(scope, scope.match), ...conditions], " AND ")})`;
}

/** Why a new row cannot be given this column, or null if it can. */
export function whyUninsertable(column: Column): string | null {
  if (column.generated || column.locked) return whyUnsettable(column);
  return column.privileges.insert ? null : `The database role lacks the INSERT privilege on ${column.name}.`;
}

/** Whether an empty cell leaves a new row's column to its default. A key that the database draws is never NULL. */
export function fallsToDefault({ step, table }: ImportScope, column: Column): boolean {
  return column.default !== null && (isDrawn(table, column) || (step.blank ?? "keep") === "keep");
}

export function isDrawn(table: Table, column: Column): boolean {
  return column.identity !== null || column.sequence !== null || table.key.includes(column.name);
}

/** The field's value, or `fallback` where its cell is empty. */
export function orElse({ value, cleared }: Pick<Field, "value" | "cleared">, fallback: Sql): Sql {
  const either = sql`coalesce(${value}, ${fallback})`;
  return cleared ? sql`CASE WHEN NOT ${cleared} THEN ${either} END` : either;
}

/** A cell that says NULL outright asks for a drawn key, as in a dump, and for no other default. */
export function orDefault({ table }: ImportScope, field: Field, fallback: Sql): Sql {
  return orElse(isDrawn(table, field.column) ? { value: field.value } : field, fallback);
}

/** The questions about the file's lines, and about the columns that the step uses. */
export function stagedQuestions(step: ImportStep, table: Table, file: StagedFile): Question[] {
  const used = usedColumns(step, table, file);
  const own = file.questions.filter(
    ({ header }) => header === undefined || used.some((each) => each.header === header),
  );
  return [...(file.layout.question ? [file.layout.question] : []), ...own];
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

  const fields = usedColumns(step, table, staging.file).map((staged, index): Field => {
    const column = findColumn(table, staged.column, [...path, "columns"]);
    const cell = sql`${file}.${name(column.name)}`;
    const cleared = staged.nulled ? hasMark(markOf(staged.index, "null")) : undefined;
    if (!staged.lookup) return typedField(step, { column, staged, cell, cleared });

    const { parent, key, by } = findLookup(catalog, table, column.name, staged.lookup, path);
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
    return {
      column,
      staged,
      cell,
      cleared,
      value: cast(found, column.type.base),
      gaps: true,
      parents: { table: parent, count },
    };
  });

  const collations = await blindCollations(tx, table);
  for (const field of fields) field.collation = collations.get(field.column.name);

  return {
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
  };
}
