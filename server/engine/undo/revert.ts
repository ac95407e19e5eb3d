import { findColumn, seemsToWrite } from "../../catalog/lookup";
import type { Column, ExclusiveIndex } from "../../catalog/types";
import type { RowRange } from "../../journal/read";
import { cast, join, literal, type Sql, sql } from "../../kernel/fragment";
import { and, or, pairwise, TRUE } from "../../kernel/logic";
import type { Assignment, Change } from "../../sql/change";
import { differs, isNotNull, storedType, tuple } from "../../sql/comparable";
import { label, withoutInheritors } from "../../sql/planned";
import { pointsAt } from "../../sql/references";
import { columnOf } from "../../sql/scope";
import { conflictRows } from "../conflicts";
import type { ConflictSource, Statement } from "../program";
import type { ConflictKind } from "../types";
import { chosenRows } from "./chosen-rows";
import { clashes, columnsBehind, exclusiveIndexes } from "./clashes";
import { type Copy, hasColumns, parentCopy } from "./copy";
import { parentExists, parentsOf } from "./parents";
import { type Field, journalOf, recorded, type Source, type UndoContext } from "./source";

/** An update's undo, as expressions over the table's row, `target`, and the journal's, `journal`. */
interface Reversal {
  source: Source;
  journal: Sql;
  /** The row's key as the run left it. */
  leftKey: Sql[];
  /** Whether the run changed this field of the row, and it is to be put back. */
  wanted(field: Field): Sql;
  /** A column as the undo would leave it. */
  restored(column: Column): Sql;
}

const now = (column: Column): Sql => columnOf("target", column.name);
const text = (side: "old" | "new", { was }: Field): Sql => sql`journal.${label(side, was)}`;
const before = (field: Field): Sql => cast(text("old", field), storedType(field.column));
const left = (field: Field): Sql => cast(text("new", field), storedType(field.column));
const moved = (field: Field): Sql => differs(now(field.column), left(field), field.column.type);

function leftKey(source: Source): Sql[] {
  const { first, key } = source;
  return key.map((column, index) => {
    const at = first.columns.findIndex(({ number }) => number === first.key[index]?.number);
    // A key that only followed its parent's has followed it back by now.
    const own = at >= 0 && (first.columns[at]?.set || first.cause === "step");
    return cast(
      own
        ? sql`coalesce(${recorded(source, "new", at)}, ${recorded(source, "key", index)})`
        : recorded(source, "key", index),
      column.type.base,
    );
  });
}

/** Whether a field's old value points at a copied row that `where` selects. */
function pointsInto(source: Source, field: Field, copies: Copy[], where: Sql): Sql[] {
  return source.table.foreignKeys.flatMap((key) => {
    const parent = parentCopy(copies, key);
    if (!parent || !key.columns.includes(field.column.name) || !hasColumns(parent, key.parentColumns)) return [];
    const values = key.columns.map((name) => {
      const own = source.fields.find(({ column }) => column.name === name);
      const keyAt = source.key.findIndex((column) => column.name === name);
      const column = findColumn(source.table, name);
      return own ? before(own) : keyAt >= 0 ? cast(recorded(source, "key", keyAt), column.type.base) : now(column);
    });
    const columns = key.parentColumns.map((name) => label("old", findColumn(parent.table, name)));
    return pointsAt(key, values, { relation: parent.name, columns, where });
  });
}

function reversalOf(undo: UndoContext, source: Source, copies: Copy[], range?: RowRange): Reversal {
  const chosen = chosenRows(undo, source);
  const touched = (field: Field): Sql => sql`${text("old", field)} IS DISTINCT FROM ${text("new", field)}`;
  const set = source.fields.filter((field) => field.set);
  const wanted = (field: Field): Sql =>
    and([
      touched(field),
      chosen && field.set ? sql`(${or([chosen, ...pointsInto(source, field, copies, TRUE)])}) IS TRUE` : TRUE,
    ]);
  const restored = (column: Column): Sql => {
    const field = source.fields.find((each) => each.column === column);
    if (!field) return now(column);
    if (field.set && set.length === 1) return before(field);
    // What a trigger changed along the way is put back only where nobody has changed it since.
    const when = and([wanted(field), field.set ? TRUE : sql`NOT (${moved(field)})`]);
    return sql`CASE WHEN ${when} THEN ${before(field)} ELSE ${cast(now(column), storedType(column))} END`;
  };
  return { source, journal: journalOf(source, range), leftKey: leftKey(source), wanted, restored };
}

/** The unique indexes and exclusion constraints that the old values have to pass again. */
function indexesMet({ table, fields }: Source): ExclusiveIndex[] {
  return exclusiveIndexes(table).filter((index) =>
    columnsBehind(table, index).some((column) => fields.some((field) => field.set && field.column === column)),
  );
}

/** Conflicts that no overwriting could settle. */
function obstacles(
  undo: UndoContext,
  { source, journal, leftKey, wanted, restored }: Reversal,
  copies: Copy[],
): [ConflictKind, Sql][] {
  const { table, key, fields } = source;
  const affects = (names: string[]): Field[] =>
    fields.filter((field) => field.set && names.includes(field.column.name));
  const values = (names: string[]): Sql[] => names.map((name) => restored(findColumn(table, name)));
  const otherKey = tuple(key.map(({ name }) => columnOf("other", name)));
  // A row that is being put back too is about to let go of the value.
  const stays = sql`${otherKey} NOT IN (SELECT ${leftKey} FROM ${journal} WHERE ${chosenRows(undo, source) ?? TRUE})`;
  const another = sql`CASE WHEN ${otherKey} <> ${tuple(key.map(now))} THEN ${stays} END`;
  const keyed = { ...table, key: key.map(({ name }) => name) };
  const taken = indexesMet(source).map((index) => clashes(keyed, index, restored, another));
  const orphaned = parentsOf(undo, source)
    .filter(
      ({ key: link, table: parent }) =>
        affects(link.columns).length > 0 && !(parent === table && affects(link.parentColumns).length > 0),
    )
    .map((parent) => {
      const given = parent.columns.map((column) => isNotNull(restored(column), column.type));
      return sql`(${and([or(affects(parent.key.columns).map(wanted)), ...given, sql`NOT ${parentExists(parent, values(parent.key.columns))}`])})`;
    });
  const parentLeftAlone = fields
    .filter((field) => field.set)
    .flatMap((field) =>
      pointsInto(source, field, copies, sql`blocked`).map((test) => sql`(${wanted(field)} AND ${test})`),
    );
  return [
    ...taken.map((test): [ConflictKind, Sql] => ["key-taken", test]),
    ...[...orphaned, ...parentLeftAlone].map((test): [ConflictKind, Sql] => ["parent-missing", test]),
  ];
}

function conflictsOf(
  { source, journal, leftKey }: Reversal,
  eligible: Sql,
  tests: [ConflictKind, Sql][],
): ConflictSource {
  const { table, key } = source;
  const fields = source.fields.filter((field) => field.set);
  const kind = sql`CASE WHEN target.ctid IS NULL THEN 'gone' ${join(
    tests.map(([name, test]) => sql`WHEN ${test} THEN ${literal(name)}`),
    " ",
  )} END`;
  const list = conflictRows(
    kind,
    { before: TRUE, left: TRUE, now: sql`target.ctid IS NOT NULL` },
    [
      ...key.map((column, at) => cast(recorded(source, "key", at), column.type.base)),
      ...fields.map(before),
      ...fields.map(left),
      ...fields.map(({ column }) => now(column)),
    ],
    [sql`journal.position`],
  );
  const rows = sql`${list}
    FROM ${journal} LEFT JOIN ${withoutInheritors(table)} AS target ON ${pairwise(key.map(now), leftKey)}
    WHERE ${eligible} AND ${kind} IS NOT NULL`;
  return { table, key, columns: fields.map(({ column }) => column), rows };
}

/**
 * Where a trigger keeps up one row from others, as with a count of children, that value is right again only once all of
 * the rows are back. For an undo of some of them, it is left to the trigger.
 */
function withoutTallies({ work }: UndoContext, source: Source, range?: RowRange): Source {
  const { table } = source;
  const partial = range || work.rows || work.onConflict === "skip";
  const tallies = table.triggers.some((trigger) => trigger.timing === "after" && seemsToWrite(trigger, table));
  return partial && tallies ? { ...source, fields: source.fields.filter((field) => field.set) } : source;
}

/** Puts back the old values of updated rows, in one statement that reads the journal. `copies` are rows that come back with them. */
export function revert(undo: UndoContext, whole: Source, copies: Copy[], range?: RowRange): Statement {
  const source = withoutTallies(undo, whole, range);
  const reversal = reversalOf(undo, source, copies, range);
  const { journal, wanted, restored } = reversal;
  const set = source.fields.filter((field) => field.set);
  const eligible = or(set.map(wanted));
  const edited = or(
    set.map((field) => (set.length === 1 ? moved(field) : sql`(${wanted(field)} AND ${moved(field)})`)),
  );
  const hard = obstacles(undo, reversal, copies);
  const overwrite = undo.work.onConflict === "overwrite";
  const leftAlone = [...hard.map(([, test]) => test), ...(overwrite ? [] : [edited])];
  const assignments = source.fields.map(
    ({ column, set: own }): Assignment => ({
      column,
      value: restored(column),
      steadiness: "constant",
      incidental: !own,
      // A row that holds what the run left differs from what it held before.
      differs: overwrite ? undefined : TRUE,
    }),
  );
  const where = and(
    [pairwise(source.key.map(now), reversal.leftKey), eligible, ...leftAlone.map((test) => sql`(${test}) IS NOT TRUE`)],
    "\n  AND ",
  );
  const most = range ? (range.to ?? source.total) - (range.from ?? 0) : source.total;
  const reading = (rows: Sql): Change[] => [
    { action: "update", table: source.table, alias: "target", joins: [], using: [rows], where, assignments },
  ];
  const orders = indexesMet(source).length > 0 ? [sql`DESC`, sql`ASC`] : [];
  return {
    changes: reading(journal),
    undoes: true,
    ordered: orders.map((order) =>
      reading(sql`(SELECT * FROM ${journal} ORDER BY position ${order} OFFSET 0) AS journal`),
    ),
    conflicts: [conflictsOf(reversal, eligible, [...hard, ["edited", edited]])],
    // Whether a row is wanted can depend on the table where it points at rows that come back.
    expected: copies.length === 0 ? { most, count: sql`SELECT count(*) FROM ${journal} WHERE ${eligible}` } : undefined,
  };
}
