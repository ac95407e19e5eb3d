import { whyUnsettable } from "../../catalog/changeable";
import { tableLabel } from "../../catalog/lookup";
import { textStart } from "../../db/text-start";
import { cast, join, literal, NOTHING, name, type Sql, sql, textArray } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import { differs, isNotNull, isNull, storedType } from "../../sql/comparable";
import { isSecret } from "../cells/readers";
import { keepingLineEnds } from "../changes/line-ends";
import {
  agrees,
  asCompared,
  type Field,
  fallsToDefault,
  hasRow,
  type ImportScope,
  rowValue,
  whyUninsertable,
} from "../changes/terms";

/** `nameless`: the line does not say which row it stands for. */
type Kind = "faulty" | "nameless" | "unmatched";

interface Finding {
  fields: Field[];
  message: string | Sql;
  where: Sql[];
  kind?: Kind;
  /** Joined to the lines. */
  joined?: Sql;
}

/** Every check is a query with these columns: line, header, value, message and kind. */
export function finding(scope: ImportScope, { fields, message, where, kind = "faulty", joined }: Finding): Sql {
  const { encoding } = scope;
  const header = fields.length > 0 ? encoding.spell(fields.map(({ staged }) => staged.header).join(", ")) : null;
  const cells = fields.map(({ cell }) => cast(cell, "text"));
  const value =
    header === null || fields.some(isSecret) ? sql`NULL` : textStart(sql`concat_ws(', ', ${cells})`, 100, encoding);
  const words = typeof message === "string" ? literal(encoding.spell(message)) : message;
  return sql`SELECT ${scope.line}, ${literal(header)}::text, ${value}::text, ${words}::text, ${literal(kind)}::text
  FROM ${scope.source}${joined ?? NOTHING} WHERE ${join(where, " AND ")}`;
}

export const given = ({ value, column }: Field): Sql => isNotNull(value, column.type);

/** The cell was empty in the file, and not merely staged so because it was bad. */
export function wasEmpty({ faults, encoding }: ImportScope, field: Field): Sql {
  const marks = [encoding.spell(field.staged.header), null].map(
    (header) => sql`${faults} @> ${literal(JSON.stringify([{ header }]))}`,
  );
  const empty = field.parents ? sql`${field.cell} IS NULL` : isNull(field.value, field.column.type);
  return sql`${empty} AND (${join(marks, " OR ")}) IS NOT TRUE`;
}

/** The line would become a new row. */
export function isNew(scope: ImportScope): Sql {
  if (scope.step.mode === "insert") return sql`true`;
  const known = scope.match.map((field) => sql`(${given(field)} OR ${wasEmpty(scope, field)})`);
  return sql`${join(known, " AND ")} AND NOT ${hasRow(scope)}`;
}

function badCells(scope: ImportScope): Sql[] {
  if (scope.staging.file.faulty === 0) return [];
  const among = (fields: Field[]): Sql =>
    sql`fault.header = ANY (${textArray(fields.map(({ staged }) => scope.encoding.spell(staged.header)))})`;
  return [
    sql`SELECT ${scope.line}, fault.header, CASE WHEN NOT ${among(scope.fields.filter(isSecret))} THEN fault.value END,
    fault.message, CASE WHEN fault.header IS NULL OR ${among(scope.match)} THEN 'nameless' ELSE 'faulty' END
  FROM ${scope.source}, jsonb_to_recordset(${scope.faults}) AS fault (header text, value text, message text)
  WHERE ${scope.faults} IS NOT NULL AND (fault.header IS NULL OR ${among(scope.fields)})`,
  ];
}

function emptyKeys(scope: ImportScope): Sql[] {
  const drawn = (field: Field): boolean => scope.actions.includes("insert") && fallsToDefault(scope, field.column);
  const message = "It is empty, and rows are matched on it.";
  return scope.match
    .filter((field) => field.gaps && !drawn(field))
    .map((field) => finding(scope, { fields: [field], message, kind: "nameless", where: [wasEmpty(scope, field)] }));
}

function parentNames(scope: ImportScope): Sql[] {
  return scope.fields.flatMap((field) => {
    if (!field.parents) return [];
    const { table, count, inFile } = field.parents;
    const which = `${tableLabel(table)} with this ${field.staged.lookup}`;
    return finding(scope, {
      fields: [field],
      message: sql`coalesce('There are ' || ${cast(count, "text")} || ${literal(` ${inFile ? "rows or lines" : "rows"} of ${which}.`)}, ${literal(`There is no row of ${which}.`)})`,
      kind: scope.match.includes(field) ? "nameless" : "faulty",
      where: [sql`${field.cell} IS NOT NULL`, sql`${count} IS DISTINCT FROM 1`],
    });
  });
}

function keylessParents(scope: ImportScope): Sql[] {
  return scope.parentLines.flatMap(({ fields, line, drawn }) => {
    const [field] = fields;
    if (drawn || !field?.parents) return [];
    const why = `, whose ${field.parents.key.name} cannot be known beforehand. Give it there, or import that line first.`;
    const message = sql`concat('Its parent is the new line ', ${line}, ${literal(scope.encoding.spell(why))})`;
    return finding(scope, { fields, message, where: [sql`${line} IS NOT NULL`, sql`${field.value} IS NULL`] });
  });
}

/** The sets of fields in which no two rows may agree, other than those that rows are matched on. */
export function uniqueSets({ table, fields, match }: ImportScope): Field[][] {
  return table.uniques
    .map(({ columns }) => columns.flatMap((wanted) => fields.find(({ column }) => column.name === wanted) ?? []))
    .filter(
      (set, at) => set.length === table.uniques[at]?.columns.length && set.every(({ column }) => column.type.sortable),
    )
    .filter((set) => match.length === 0 || !match.every((field) => set.includes(field)));
}

function repeats(scope: ImportScope): Sql[] {
  const { source, line } = scope;
  // A parent whose key is yet to be drawn is told by its line.
  const compared = (field: Field): Sql => {
    const parent = scope.parentLines.find(({ fields, drawn }) => drawn && fields.includes(field));
    return parent
      ? sql`coalesce('line ' || ${cast(parent.line, "text")}, ${cast(field.value, "text")})`
      : asCompared(field);
  };
  return [scope.match, ...uniqueSets(scope)]
    .filter((fields) => fields.length > 0 && !fields.some(({ staged }) => staged.rising))
    .map((fields) => {
      const keys = fields.map((field, at) => sql`${compared(field)} AS ${name(`key_${at}`)}`);
      const same = fields.map((field, at) => sql`twice.${name(`key_${at}`)} = ${compared(field)}`);
      const other = sql`CASE ${line} WHEN twice.first THEN twice.last ELSE twice.first END`;
      return finding(scope, {
        fields,
        message: sql`('It is also given on line ' || ${cast(other, "text")} || '.')`,
        joined: sql`, (SELECT ${keys}, min(${line}) AS first, max(${line}) AS last FROM ${source}
    GROUP BY ${fields.map((_, at) => sql`${at + 1}`)} HAVING count(*) > 1) AS twice`,
        where: same,
      });
    });
}

function matches(scope: ImportScope): Sql[] {
  const { match: fields, table, step, source, line, near } = scope;
  const label = tableLabel(table);
  if (fields.length === 0) return [];
  const found: Sql[] = [];
  if (near) {
    const message = sql`concat('It nearly matches ', ${near.found}, ${literal(` rows of ${label}.`)})`;
    found.push(finding(scope, { fields, message, where: [sql`${near.found} > 1`] }));
  }
  if (step.mode === "insert") {
    return [
      ...found,
      finding(scope, { fields, message: `${label} already has a row with this.`, where: [hasRow(scope)] }),
    ];
  }
  const names = fields.map(({ column }) => column.name);
  if (!table.uniques.some(({ columns }) => columns.every((column) => names.includes(column)))) {
    const joined = sql`, (SELECT ${line} AS line, count(*) AS found FROM ${source}
    JOIN ${scope.target} ON ${agrees(scope, fields)} GROUP BY 1 HAVING count(*) > 1) AS several`;
    const message = sql`('It matches ' || several.found::text || ${literal(` rows of ${label}.`)})`;
    found.push(finding(scope, { fields, message, joined, where: [sql`several.line = ${line}`] }));
  }
  if (!scope.actions.includes("insert")) {
    const where = [...fields.map(given), sql`NOT ${hasRow(scope)}`, ...(near ? [sql`${near.found} IS NULL`] : [])];
    found.push(finding(scope, { fields, message: `It matches no row of ${label}.`, kind: "unmatched", where }));
  }
  return found;
}

/** An export holds columns that cannot be set. They may come back, as long as nobody has edited them. */
function fixedColumns(scope: ImportScope): Sql[] {
  const { actions, match } = scope;
  return scope.fields.flatMap((field) => {
    const { column } = field;
    const found: Sql[] = [];
    const [unsettable, uninsertable] = [whyUnsettable(column), whyUninsertable(column)];
    if (unsettable && actions.includes("update") && !match.includes(field)) {
      if (column.masked || !column.privileges.select) {
        throw new Refusal("unsettable-column", unsettable, { path: [...scope.path, "columns"] });
      }
      const edited = differs(
        rowValue(scope, column),
        cast(keepingLineEnds(scope, field), storedType(column)),
        column.type,
      );
      const said =
        (scope.step.blank ?? "keep") === "keep" ? given(field) : sql`(${given(field)} OR ${wasEmpty(scope, field)})`;
      const where = [said, sql`EXISTS (SELECT FROM ${scope.target} WHERE ${agrees(scope, match)} AND ${edited})`];
      found.push(finding(scope, { fields: [field], message: `It differs from the row's value. ${unsettable}`, where }));
    }
    // A new line that was copied from an exported one carries computed values along, and those do no harm.
    if (uninsertable && actions.includes("insert") && (!column.generated || match.includes(field))) {
      found.push(finding(scope, { fields: [field], message: uninsertable, where: [given(field), isNew(scope)] }));
    }
    return found;
  });
}

/** What can be wrong with a line whatever constraints its table has. */
export function lineChecks(scope: ImportScope): Sql[] {
  return [badCells, emptyKeys, parentNames, keylessParents, repeats, matches, fixedColumns].flatMap((check) =>
    check(scope),
  );
}
