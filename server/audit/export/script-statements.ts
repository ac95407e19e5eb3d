import type { Column } from "../../catalog/types";
import { asWrittenNow } from "../../journal/money";
import { join, literal, name, qualified, type Sql, sql, trusted } from "../../kernel/fragment";
import { storedType } from "../../sql/comparable";
import type { ShownColumn, ShownSection } from "../shown-section";

// The statements of an exported undo script. They read the rows that the script has put into `setwise_undo`.

/** A section whose rows are in `setwise_undo`. */
export interface Staged {
  section: ShownSection;
  rows: number;
  /** The positions of the columns in which some row changed. */
  changed: Set<number>;
}

/** A column that still exists, with its old and new text in the staged row `j`. */
interface Known {
  column: Column;
  set: boolean;
  index: number;
  before: Sql;
  after: Sql;
}

function known(columns: ShownColumn[]): Known[] {
  return columns.flatMap(({ current, withheld, set = false, type }, index) => {
    const text = (side: Sql): Sql => asWrittenNow(sql`${side}[${index + 1}]`, { type });
    return current && !withheld
      ? [{ column: current, set, index, before: text(sql`j.before`), after: text(sql`j.after`) }]
      : [];
  });
}

function typed(text: Sql, column: Column): Sql {
  return sql`${text}::${trusted(storedType(column))}`;
}

function holds(column: Column, text: Sql): Sql {
  return sql`t.${name(column.name)}::text COLLATE "C" IS NOT DISTINCT FROM ${typed(text, column)}::text`;
}

function keyMatches(section: ShownSection, moved: Known[]): Sql[] {
  return known(section.key).map(({ column, index }) => {
    const text = moved.find((each) => each.column === column)?.after ?? sql`j.key[${index + 1}]`;
    return sql`t.${name(column.name)} = ${typed(text, column)}`;
  });
}

/** Fails the script unless the statement finds every row as the run left it. */
function guarded(statement: Sql, { section, rows }: Staged): string {
  const message = literal(`Rows of ${section.name.name} have changed since run ${section.runId}. Nothing was undone.`);
  const body = sql`
DECLARE touched bigint;
BEGIN
  ${statement};
  GET DIAGNOSTICS touched = ROW_COUNT;
  IF touched <> ${rows} THEN RAISE EXCEPTION USING MESSAGE = ${message}; END IF;
END `.text;
  let quote = "$undo$";
  while (body.includes(quote)) quote = `${quote.slice(0, -1)}_$`;
  return `DO ${quote}${body}${quote};\n`;
}

/** One statement for all the tables, so that foreign keys are checked only when every row is back. */
export function reinsert(staged: Staged[]): string {
  const inserts = staged.map(({ section }) => {
    const columns = known(section.columns).filter(({ column }) => column.generated === null);
    return sql`INSERT INTO ${qualified(section.name)} (${columns.map(({ column }) => name(column.name))}) OVERRIDING SYSTEM VALUE
  SELECT ${columns.map(({ column, before }) => typed(before, column))}
  FROM setwise_undo j WHERE j.section = ${section.section}`;
  });
  const last = inserts.pop();
  const earlier = inserts.map((insert, index) => sql`restored_${index} AS (\n  ${insert}\n)`);
  return last ? `${earlier.length > 0 ? sql`WITH ${earlier}\n`.text : ""}${last.text};\n` : "";
}

export function removeInserted(staged: Staged): string {
  const { section } = staged;
  const untouched = known(section.columns)
    .filter(({ set }) => set)
    .map(({ column, after }) => holds(column, after));
  const conditions = [sql`j.section = ${section.section}`, ...keyMatches(section, []), ...untouched];
  return guarded(
    sql`DELETE FROM ${qualified(section.name)} t USING setwise_undo j\n  WHERE ${join(conditions, "\n    AND ")}`,
    staged,
  );
}

/** With `followed`, a parent's key has just been put back, and its cascade may have done the work already. */
export function restoreValues(staged: Staged, followed: boolean): string {
  const { section } = staged;
  const changed = known(section.columns).filter(({ index }) => staged.changed.has(index));
  const settable = changed.filter(({ column }) => column.generated === null && column.identity !== "always");
  if (settable.length === 0) return "";
  const setters = settable.map(
    ({ column, before, after }) =>
      sql`${name(column.name)} = CASE WHEN ${before} IS DISTINCT FROM ${after} THEN ${typed(before, column)} ELSE t.${name(column.name)} END`,
  );
  const update = sql`UPDATE ${qualified(section.name)} t\n  SET ${join(setters, ",\n    ")}\n  FROM `;
  const untouched = settable
    .filter(({ set }) => set)
    .map(({ column, before, after }) => {
      const back = followed ? sql` OR ${holds(column, before)}` : sql``;
      return sql`(${before} IS NOT DISTINCT FROM ${after} OR ${holds(column, after)}${back})`;
    });
  const conditions = [
    sql`j.section = ${section.section}`,
    ...keyMatches(section, followed ? [] : changed),
    ...untouched,
  ];
  return guarded(sql`${update}setwise_undo j\n  WHERE ${join(conditions, "\n    AND ")}`, staged);
}
