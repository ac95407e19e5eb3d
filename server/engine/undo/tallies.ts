import { firing } from "../../catalog/lookup";
import type { Column, Table } from "../../catalog/types";
import { cast, type Sql, sql } from "../../kernel/fragment";
import { pairwise } from "../../kernel/logic";
import type { Assignment } from "../../sql/change";
import { differs, storedType } from "../../sql/comparable";
import { label, withoutInheritors } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import type { Statement } from "../program";
import { scratchName } from "../scratch";
import { type Field, journalOf, recorded, type Source } from "./source";

// A tally is a value that the triggers of other rows keep up, such as a count of children. Where one of the run's
// statements takes several to undo, each may move it again, so it is put back after the last.

/** Whether no trigger of the row's own has a say in what an update stores in this column. */
export function isLeftAsWritten(table: Table, column: Column): boolean {
  return !firing(table, "update", new Set(table.columns.map(({ name }) => name))).some(
    ({ timing, eachRow, assigns, opaque }) =>
      timing === "before" && eachRow && (opaque || assigns.includes(column.name)),
  );
}

export function talliesOf({ table, key, fields }: Source): Field[] {
  const linking = table.foreignKeys.flatMap(({ columns }) => columns);
  return fields.filter(
    ({ column, set }) =>
      !set && !key.includes(column) && !linking.includes(column.name) && isLeftAsWritten(table, column),
  );
}

/** `scratch` notes beforehand which tallies are still as the run left them. `statement` gives those their old values. */
export function retally(source: Source, index: number): { scratch: { name: Sql; rows: Sql }; statement: Statement } {
  const { table, key, first } = source;
  const tallies = talliesOf(source);
  const now = (column: Column): Sql => columnOf("target", column.name);
  const leftKey = key.map((column, place) => {
    const at = first.columns.findIndex(({ number }) => number === first.key[place]?.number);
    const old = recorded(source, "key", place);
    return cast(at < 0 ? old : sql`coalesce(${recorded(source, "new", at)}, ${old})`, column.type.base);
  });
  const list = [
    ...key.map((column, at) => sql`${cast(recorded(source, "key", at), column.type.base)} AS ${label("key", column)}`),
    ...tallies.flatMap(({ column, at }, place) => {
      const value = (side: "old" | "new"): Sql => cast(recorded(source, side, at), storedType(column));
      const touched = sql`${recorded(source, "old", at)} IS DISTINCT FROM ${recorded(source, "new", at)}`;
      return [
        sql`${value("old")} AS ${label("old", column)}`,
        sql`(${touched} AND NOT (${differs(now(column), value("new"), column.type)})) AS unedited_${place}`,
      ];
    }),
  ];
  const shape = [...key, ...tallies.map(({ column }) => column)].map((column) => [column.name, column.type.sized]);
  const name = scratchName("setwise_tallies", [table.schema, table.name, index, shape]);
  const rows = sql`SELECT ${list}\nFROM ${journalOf(source)}\nJOIN ${withoutInheritors(table)} AS target ON ${pairwise(key.map(now), leftKey)}`;
  const assignments = tallies.map(
    ({ column }, place): Assignment => ({
      column,
      value: sql`CASE WHEN tally.unedited_${place} THEN tally.${label("old", column)} ELSE ${cast(now(column), storedType(column))} END`,
      steadiness: "constant",
    }),
  );
  const where = pairwise(
    key.map(now),
    key.map((column) => sql`tally.${label("key", column)}`),
  );
  const using = [sql`${name} AS tally`];
  return {
    scratch: { name, rows },
    statement: {
      changes: [{ action: "update", table, alias: "target", joins: [], using, where, assignments }],
      undoes: true,
      retallies: true,
    },
  };
}
