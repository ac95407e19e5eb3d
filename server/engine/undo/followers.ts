import type { ForeignKey, Table } from "../../catalog/types";
import type { Section } from "../../db/schema/journal";
import { tableNow } from "../../journal/current-tables";
import { movedColumns } from "../../journal/read";
import { cast, type Sql } from "../../kernel/fragment";
import { and } from "../../kernel/logic";
import type { Assignment } from "../../sql/change";
import { storedType } from "../../sql/comparable";
import { equalBy } from "../../sql/references";
import { columnOf } from "../../sql/scope";
import type { Statement } from "../program";
import { journalOf, recorded, type Source, type UndoContext } from "./source";

// Rows that followed a parent's key follow it back by themselves, as long as the foreign key is what it was.

export function onlyFollowed({ action, cause, columns }: Section): boolean {
  return action === "update" && cause === "cascade" && !columns.some((column) => column.set);
}

function following(table: Table | undefined): ForeignKey[] {
  return table?.foreignKeys.filter((key) => key.acts && key.onUpdate === "cascade") ?? [];
}

/** Where no foreign key is left to bring the rows along, they are put back like any others. */
export function withoutLostFollowing({ catalog }: UndoContext, section: Section): Section {
  if (!onlyFollowed(section) || following(tableNow(catalog, section)).length > 0) return section;
  return { ...section, columns: section.columns.map((column) => ({ ...column, set: !column.idle })) };
}

/** Whether following may not be all that these rows need: a key can be spelt in several ways, or a trigger wrote more. */
export function needsMore({ catalog }: UndoContext, sections: Section[]): boolean {
  const first = sections[0] as Section;
  const table = tableNow(catalog, first);
  if (!table?.privileges.update) return false;
  const linking = following(table).flatMap(({ columns }) => columns);
  const others = movedColumns(sections).filter((at) => !linking.includes(first.columns[at]?.name ?? ""));
  return others.length > 0 || table.columns.some(({ name, type }) => linking.includes(name) && !type.exact);
}

/** A child may have spelt its parent's key in its own way (`Ann` for `ann`), and would come back with the parent's. */
export function respell(source: Source): Statement[] {
  const { table, fields, key } = source;
  const equalities = new Map(
    following(table).flatMap((each) => each.columns.map((name, at) => [name, each.equality[at]] as const)),
  );
  const loose = fields.filter(({ column }) => !column.type.exact && equalities.has(column.name));
  if (loose.length === 0) return [];
  const equal = (name: string, value: Sql): Sql =>
    equalBy(equalities.get(name) ?? { operator: "=", collation: null }, columnOf("target", name), value);
  const assignments = loose.map(
    ({ column, at }): Assignment => ({
      column,
      value: cast(recorded(source, "old", at), storedType(column)),
      steadiness: "constant",
    }),
  );
  const where = and([
    ...key.map((column, at) => equal(column.name, cast(recorded(source, "key", at), column.type.base))),
    ...assignments.map(({ column, value }) => equal(column.name, value)),
  ]);
  return [
    {
      changes: [
        { action: "update", table, alias: "target", joins: [], using: [journalOf(source)], where, assignments },
      ],
      undoes: true,
    },
  ];
}
