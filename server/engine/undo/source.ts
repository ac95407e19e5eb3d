import { whyUnchangeable } from "../../catalog/changeable";
import { nameFromId } from "../../catalog/follow-names";
import { tableLabel } from "../../catalog/lookup";
import type { Catalog, Column, Table } from "../../catalog/types";
import type { JournalColumn, Section } from "../../db/schema/journal";
import type { Notice } from "../../db/types/run";
import { columnNow, tableNow, traceColumn, traceTable } from "../../journal/current-tables";
import { movedColumns, type RowRange, sectionRows } from "../../journal/read";
import { indented, type Sql, sql } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import type { Action } from "../../plan/types";
import type { UndoWork } from "../../plan/work";
import { label } from "../../sql/planned";
import { type Relabel, relabelling } from "./relabel";

/** What all the parts of one undo share. */
export interface UndoContext {
  catalog: Catalog;
  work: UndoWork;
  notices: Notice[];
  /** All of the run's sections. */
  sections: Section[];
  /** Those that have been matched to their tables so far. */
  sources: Source[];
}

/** A journalled column that can be put back. */
export interface Field {
  /** Its position in the journal. */
  at: number;
  /** The column as the run knew it, and as it is now. */
  was: JournalColumn;
  column: Column;
  set: boolean;
}

/** Sections of one shape, matched to their table as it is now. */
export interface Source {
  sections: Section[];
  first: Section;
  table: Table;
  key: Column[];
  fields: Field[];
  total: number;
  /** By their journalled names, the columns in which an enum's label has been renamed since. */
  relabelled: Map<string, Relabel>;
}

const REVERSE: Record<Action, Action> = { insert: "delete", update: "update", delete: "insert" };

/** The decimal places that an exact type of number keeps; NaN for any other type. */
function scaleOf(type: string): number {
  if (/^(smallint|integer|bigint)$/.test(type)) return 0;
  return type === "numeric" ? Number.POSITIVE_INFINITY : Number(/^numeric\(\d+,(-?\d+)\)$/.exec(type)?.[1]);
}

/** Whether every value of the old type reads as the same value in the new one, or is refused by it. */
function holdsOldValues(was: JournalColumn, { type }: Column): boolean {
  if (was.type === type.sized || type.family === "text") return true;
  if (was.family !== type.family) return was.family === "text" && type.family === "enum";
  return type.family === "enum" || scaleOf(type.sized) >= scaleOf(was.type);
}

function unsafe(message: string): Refusal {
  return new Refusal("schema-changed", `${message} The run cannot be undone safely.`);
}

/** Why a column cannot be found, where it may still be there under another name. */
function whyLost(catalog: Catalog, table: Table, section: Section, was: JournalColumn): string | null {
  const { state, name, maybe } = traceColumn(catalog, section, was);
  if (state !== "lost") return null;
  return `Setwise cannot tell whether ${tableLabel(table)}.${name} was dropped or is now ${maybe.join(" or ")}, since the table was restored or made anew.`;
}

function tableOf(catalog: Catalog, section: Section): Table {
  const table = tableNow(catalog, section);
  if (table) return table;
  const { state, name } = traceTable(catalog, section);
  const last = tableLabel(nameFromId(name));
  if (state !== "lost") throw unsafe(`The table ${last} has been dropped.`);
  const message = `Setwise cannot tell whether the table ${last} was dropped or renamed, since the database was restored.`;
  throw new Refusal("name-lost", `${message} The run cannot be undone safely.`);
}

function keyNow(catalog: Catalog, table: Table, first: Section): Column[] {
  const key = first.key.map((was) => {
    const column = columnNow(catalog, first, was);
    const lost = column ? null : whyLost(catalog, table, first, was);
    if (lost) throw new Refusal("name-lost", `${lost} The run cannot be undone safely.`);
    if (!column || !holdsOldValues(was, column))
      throw unsafe(`The key column ${was.name} of ${tableLabel(table)} has been dropped, or has another type.`);
    return column;
  });
  const identifies = table.uniques.some(({ columns }) =>
    columns.every((name) => key.some((column) => column.name === name)),
  );
  if (key.length > 0 && !identifies)
    throw unsafe(`${key.map(({ name }) => name).join(", ")} no longer identifies a row of ${tableLabel(table)}.`);
  return key;
}

function fieldsNow({ catalog, work, notices }: UndoContext, table: Table, sections: Section[]): Field[] {
  const first = sections[0] as Section;
  const { action } = first;
  return movedColumns(sections).flatMap((at): Field[] => {
    const was = first.columns[at] as JournalColumn;
    const column = columnNow(catalog, first, was);
    const name = `${tableLabel(table)}.${column?.name ?? was.name}`;
    if (work.columns && !work.columns.includes(was.name) && !work.columns.includes(column?.name ?? was.name)) return [];
    const set = action !== "update" || was.set === true || work.columns !== undefined;
    const lost = !column && set && !was.unaudited && whyLost(catalog, table, first, was);
    if (lost && !work.acceptDifferences) {
      const remedy = "If it was renamed, give it its old name for the undo. If it was dropped, accept the differences.";
      throw new Refusal("differences", `${lost} ${remedy}`);
    }
    if (lost) {
      notices.push({ level: "warning", code: "name-lost", message: `${lost} It is left out.` });
      return [];
    }
    if (!column || was.unaudited) {
      const message = column
        ? `${name} is not audited, so its old values are not known.`
        : `${name} has been dropped since, so it cannot be put back.`;
      if (set && action !== "insert")
        notices.push({ level: "warning", code: column ? "not-audited" : "schema-changed", message });
      return [];
    }
    if (column.generated) return [];
    const writable =
      action !== "update" || (!column.locked && column.privileges.update && column.identity !== "always");
    if (!set && !(writable && holdsOldValues(was, column))) return [];
    if (!holdsOldValues(was, column))
      throw unsafe(
        `${name} was of type ${was.type} and is now ${column.type.declared}, which may not hold its old values.`,
      );
    if (!writable)
      throw new Refusal(
        "unsettable-column",
        `${name} is locked, or the database role may not update it, so it cannot be put back.`,
      );
    return [{ at, was, column, set }];
  });
}

export function sourceOf(undo: UndoContext, sections: Section[]): Source {
  const first = sections[0] as Section;
  const { catalog } = undo;
  const table = tableOf(catalog, first);
  if (table.access === "hidden")
    throw new Refusal("unchangeable-table", "The run changed a table that an admin has since hidden.");
  // Only a cascade reaches a table with no key, or one that others inherit from. Its rows can be put back all the same.
  const reached = { ...table, inherited: false, key: first.key.length > 0 ? table.key : [""] };
  const obstacle = whyUnchangeable(reached, REVERSE[first.action]);
  if (obstacle) throw new Refusal("unchangeable-table", obstacle);
  const total = sections.reduce((sum, section) => sum + section.rows, 0);
  const key = keyNow(catalog, table, first);
  const fields = fieldsNow(undo, table, sections);
  const relabelled = new Map<string, Relabel>();
  for (const { was, column } of [...first.key.map((was, at) => ({ was, column: key[at] as Column })), ...fields]) {
    const relabel = relabelling(catalog, sections, table, was, column);
    if (relabel) relabelled.set(was.name, relabel);
  }
  const source = { sections, first, table, key, fields, total, relabelled };
  undo.sources.push(source);
  return source;
}

/** A text of `journalOf`, by its position among the section's key or columns. It is named for whoever reads the SQL. */
export function recorded({ first }: Source, side: "key" | "old" | "new", at: number): Sql {
  return sql`journal.${label(side, (side === "key" ? first.key : first.columns)[at] as JournalColumn)}`;
}

export function journalOf(source: Source, range?: RowRange): Sql {
  const { first, fields, sections, relabelled } = source;
  const only = first.columns.flatMap(({ number }, at) =>
    first.key.some((each) => each.number === number) || fields.some((field) => field.at === at) ? at : [],
  );
  const columns = first.columns.filter((_, at) => only.includes(at));
  const texts = [
    ...first.key.map((column) => ({ column, name: label("key", column) })),
    ...(first.action === "insert" ? [] : columns.map((column) => ({ column, name: label("old", column) }))),
    ...(first.action === "delete" ? [] : columns.map((column) => ({ column, name: label("new", column) }))),
  ];
  const rows = sql`-- The rows that run ${first.runId} changed, unpacked from its journal.\n${sectionRows(sections, { ...range, only })}`;
  const journal = sql`(\n${indented(rows)}\n) AS journal (${[sql`position`, ...texts.map(({ name }) => name)]})`;
  if (relabelled.size === 0) return journal;
  const today = texts.map(({ column, name }) => sql`${relabelled.get(column.name)?.(name) ?? name} AS ${name}`);
  return sql`(SELECT position, ${today}\nFROM ${journal}) AS journal`;
}
