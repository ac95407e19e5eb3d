import { whyUnsettable } from "../../catalog/changeable";
import { keyColumns } from "../../catalog/lookup";
import type { Column } from "../../catalog/types";
import { cast, join, literal, name, type Sql, sql, trusted } from "../../kernel/fragment";
import { TRUE } from "../../kernel/logic";
import { Refusal } from "../../kernel/refusal";
import type { Arguments } from "../../plan/parameters";
import type { Assignment, Change } from "../../sql/change";
import { isNotNull } from "../../sql/comparable";
import { compileSelection } from "../../sql/selection";
import { freeName } from "../stage/staging";
import { byDefault, withDrawnKeys } from "./drawn-keys";
import { keepingLineEnds } from "./line-ends";
import { asWritten } from "./near-keys";
import type { SequenceMove } from "./sequences";
import {
  agrees,
  fallsToDefault,
  hasRow,
  type ImportScope,
  isDrawn,
  orDefault,
  orElse,
  rowValue,
  whyUninsertable,
} from "./terms";

/** How many of a file's lines share one row of `inserted_keys`. */
export const STRETCH = 2000;

export function updates(scope: ImportScope): Assignment[] {
  const keep = (scope.step.blank ?? "keep") === "keep";
  return scope.fields
    .filter((field) => !scope.match.includes(field) && !whyUnsettable(field.column))
    .map((field) => {
      const { column, value, gaps, cleared } = field;
      const given = cleared ? sql`(${isNotNull(value, column.type)} OR ${cleared})` : isNotNull(value, column.type);
      return {
        column,
        value: keepingLineEnds(scope, field, keep && gaps ? orElse(field, rowValue(scope, column)) : value),
        steadiness: "constant",
        // Whether a row would change would tell what a masked column holds.
        ...(column.masked && { differs: keep && gaps ? given : TRUE }),
      };
    });
}

function inserts(scope: ImportScope, sequences: SequenceMove[]): Assignment[] {
  return scope.fields.flatMap((field): Assignment[] => {
    const { column, value, gaps, staged } = field;
    if (whyUninsertable(column)) return [];
    if (!gaps || !column.default || !fallsToDefault(scope, column)) return [{ column, value, steadiness: "constant" }];
    const outright = field.cleared && !isDrawn(scope.table, column);
    if (!outright && staged.nulls + staged.empties === scope.staging.file.lines) return [];
    const { expression, steadiness } = column.default;
    const fallback = cast(trusted(expression), column.type.base);
    const move = sequences.find((each) => each.column === column);
    const drawn = move ? sql`CASE WHEN coalesce((${move.beforehand}), 0) IS NOT NULL THEN ${fallback} END` : fallback;
    return [
      {
        column,
        value: orDefault(scope, field, drawn),
        steadiness,
        ...(steadiness === "volatile" && { inPreview: value }),
      },
    ];
  });
}

/**
 * Keeps each inserted line's key, so that the file can be downloaded again with it. `RETURNING` cannot tell which line
 * a row came from, so a key that the file leaves to its default is drawn beside the line.
 */
function withReceipt({ table, upload }: ImportScope, given: Assignment[]): Pick<Change, "assignments" | "receipt"> {
  const key = keyColumns(table);
  const drawn = key.flatMap((column) => (given.some((each) => each.column === column) ? [] : byDefault(column)));
  const assignments = [...given, ...drawn];
  const known = (column: Column): boolean =>
    !column.masked && column.audited && column.privileges.insert && assignments.some((each) => each.column === column);
  if (!key.every(known)) return { assignments: given };
  return {
    assignments,
    receipt: ({ relation, line, valueOf: inserted }) => sql`INSERT INTO setwise.inserted_keys (upload_id, stretch, keys)
    SELECT ${literal(upload.id)}, ${line} / ${STRETCH},
      json_agg(json_build_array(${line}, ${key.map((column) => cast(inserted(column), "text"))}))
    FROM ${relation} GROUP BY 2`,
  };
}

interface Extras {
  bound?: Arguments;
  sequences: SequenceMove[];
  keepKeys: boolean;
  /** Selects the lines that are left out. */
  without: Sql | null;
}

/** The statements of an import. No row, and no line, belongs to two of them. `draws` must run before the insert. */
export async function importChanges(
  scope: ImportScope,
  { bound, sequences, without, keepKeys }: Extras,
): Promise<{ changes: Change[]; draws: Sql[] }> {
  const { step, table, path, source, line, match, portion, near, late } = scope;
  const leftOut = name(freeName("left_out", [table.name]));
  const lines = (
    where: Sql,
    recheck?: Sql,
  ): Pick<Change, "table" | "alias" | "path" | "joins" | "using" | "where" | "recheck" | "with"> => {
    const narrowed = portion ? sql`${portion.key.cell} ${portion.between} AND ${where}` : where;
    const shared = { table, alias: table.name, path, joins: [], using: [source], where: narrowed, recheck };
    if (!without) return shared;
    return {
      ...shared,
      with: sql`${leftOut} AS MATERIALIZED (${without})`,
      where: sql`${where}\n  AND NOT EXISTS (SELECT FROM ${leftOut} WHERE ${leftOut}.line = ${line})`,
      recheck: recheck ?? where,
    };
  };

  const changes: Change[] = [];
  if (step.mode === "delete") changes.push({ ...lines(agrees(scope, match)), action: "delete", assignments: [] });
  if (step.mode === "sync" && !portion) {
    if (!step.where)
      throw new Refusal("no-filter", `A sync needs "where": the rows that the file stands for.`, { path });
    const { alias, joins, where, dates } = await compileSelection(
      scope.catalog,
      table,
      step.where,
      [...path, "where"],
      bound,
    );
    // Every line counts here, left out or not: a bad cell must not cost its row.
    const unclaimed = sql`NOT EXISTS (SELECT FROM ${scope.everyLine} WHERE ${agrees(scope, match)})`;
    const lacking = join([sql`(${where})`, unclaimed, ...(near ? [sql`NOT ${near.amongSeveral}`] : [])], "\n  AND ");
    changes.push({ action: "delete", table, alias, joins, using: [], where: lacking, assignments: [], dates, path });
  }
  let lateUpdate: Change | undefined;
  if (scope.actions.includes("update")) {
    const assignments = updates(scope);
    const same = agrees(scope, match);
    const namesLines = scope.fields.some(({ parents }) => parents?.inFile);
    const update = (only?: Sql): Change => ({
      ...(only ? lines(sql`${same} AND ${only}`, same) : lines(same)),
      action: "update",
      assignments,
      joinOnce: !!near || (namesLines && assignments.every(({ column }) => column.audited)),
    });
    if (assignments.length > 0) {
      changes.push(update(late && sql`NOT ${late}`));
      lateUpdate = late && update(late);
    } else if (step.mode === "update") {
      const why = scope.fields.flatMap((field) => (match.includes(field) ? [] : (whyUnsettable(field.column) ?? [])));
      const message = [`${step.file} has no column to set, beside those that rows are matched on.`, ...why].join(" ");
      throw new Refusal("no-setter", message, { path: [...path, "columns"] });
    }
  }
  if (!scope.actions.includes("insert")) return { changes, draws: [] };
  const written = asWritten(scope);
  const isNew = (within: ImportScope): Sql => (step.mode === "insert" ? sql`true` : sql`NOT ${hasRow(within)}`);
  const assignments = inserts(written, sequences);
  const adding: Change = { ...lines(isNew(scope), near && isNew(written)), action: "insert", line, assignments };
  const { insert, update, draws } = withDrawnKeys(scope, adding, lateUpdate);
  changes.push({ ...insert, ...(keepKeys && withReceipt(scope, insert.assignments)) }, ...(update ? [update] : []));
  return { changes, draws };
}
