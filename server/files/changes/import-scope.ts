import { whyUnsettable } from "../../catalog/changeable";
import { findColumn, readableColumn, tableLabel } from "../../catalog/lookup";
import type { Catalog, Column, Table } from "../../catalog/types";
import type { Encoding } from "../../db/encoding";
import type { Staging, Upload } from "../../db/schema/uploads";
import type { Transaction } from "../../db/transaction";
import type { StagedColumn } from "../../db/types/upload";
import { cast, join, name, qualified, type Sql, sql, trusted } from "../../kernel/fragment";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { Action, ImportStep } from "../../plan/types";
import { isCaseBlind, plain } from "../../sql/comparable";
import { findUpload } from "../stage/find-upload";
import { findLookup, foldedName } from "../stage/lookups";
import { questionRefusal } from "../stage/question";
import { findStaging, freeName, isLost, stagedLines, stagingId } from "../stage/staging";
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
  line: Sql;
  faults: Sql;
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
  const drawn = column.identity !== null || column.sequence !== null || table.key.includes(column.name);
  return column.default !== null && (drawn || (step.blank ?? "keep") === "keep");
}

function typedField(step: ImportStep, column: Column, staged: StagedColumn, cell: Sql): Field {
  const textual = column.type.family === "text";
  let value = column.type.name === "money" ? cast(cell, "money") : cell;
  if (textual && step.blank === "empty") {
    return { column, staged, cell, value: staged.nulls > 0 ? sql`coalesce(${value}, '')` : value, gaps: false };
  }
  const emptied = staged.empties > 0 && step.blank !== "exact";
  if (emptied) value = sql`nullif(${value}, '')`;
  return { column, staged, cell, value, gaps: emptied || staged.nulls > 0 };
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
  const items = [sql`${stagedLines(staging)} AS ${file}`];
  const unicode = tx.encoding.name === "UTF8";
  const matched = step.match ?? table.key;
  const used = staging.file.columns.filter(({ column }) => step.mode !== "delete" || matched.includes(column));

  const fields = used.map((staged, index): Field => {
    if (staged.question) throw questionRefusal(staged.question, path);
    const column = findColumn(table, staged.column, [...path, "columns"]);
    const cell = sql`${file}.${name(column.name)}`;
    if (!staged.lookup) return typedField(step, column, staged, cell);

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
    source: items.length > 1 ? sql`(${join(items, "\n")})` : join(items),
    line: sql`${file}.${name(staging.file.own.line)}`,
    faults: sql`${file}.${name(staging.file.own.faults)}`,
    fields,
    match: matchFields({ step, table, path }, fields),
  };
}
