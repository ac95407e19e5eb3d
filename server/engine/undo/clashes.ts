import { expressionsOf, findColumn } from "../../catalog/lookup";
import type { Column, ExclusiveIndex, Table } from "../../catalog/types";
import { bracketed, NOTHING, name, type Sql, sql, trusted } from "../../kernel/fragment";
import { and } from "../../kernel/logic";
import { withoutInheritors } from "../../sql/planned";
import { equalBy } from "../../sql/references";

/** The columns that an index depends on, through generated ones too. */
export function columnsBehind(table: Table, index: ExclusiveIndex): Column[] {
  const names = index.columns.flatMap((each) => {
    const { generated, generatedFrom } = findColumn(table, each);
    return generated ? generatedFrom : each;
  });
  return [...new Set(names)].map((each) => findColumn(table, each));
}

/** Whether it says no more than that these columns, compared by `=`, are unique. */
export function isPlainIndexOn(columns: Column[], { parts }: ExclusiveIndex): boolean {
  const plain = parts
    .filter(({ operator, collation }) => operator === "=" && !collation)
    .map(({ expression }) => expression);
  return columns.length > 0 && columns.every((column) => plain.includes(name(column.name).text));
}

export function exclusiveIndexes(table: Table): ExclusiveIndex[] {
  return expressionsOf(table).exclusiveIndexes.filter((index) =>
    columnsBehind(table, index).every(({ privileges }) => privileges.select),
  );
}

/** An expression over the table's columns, for a row that is not there yet. */
function evaluated(
  table: Table,
  expression: string,
  names: string[],
  held: (column: Column) => Sql,
  where?: string | null,
): Sql {
  const value = (column: Column): Sql =>
    column.generated ? evaluated(table, column.generated, column.generatedFrom, held) : held(column);
  const columns = names.map((each) => findColumn(table, each));
  const bare = columns.find((column) => name(column.name).text === expression);
  if (bare) return bracketed(value(bare));
  const row = columns.map((column) => sql`${value(column)} AS ${name(column.name)}`);
  return sql`(SELECT ${trusted(expression)} FROM (SELECT ${row}) AS ${name(table.name)}${where ? sql` WHERE ${trusted(where)}` : NOTHING})`;
}

/** Whether the index holds a row that a row with these values would clash with. `among` narrows those, as `other`. */
export function clashes(table: Table, index: ExclusiveIndex, held: (column: Column) => Sql, among: Sql): Sql {
  const { parts, predicate, columns, nullsClash } = index;
  const list = [
    ...table.key.map(name),
    ...parts.map(({ expression }, at) => sql`${trusted(expression)} AS setwise_part_${at}`),
  ];
  const others = sql`SELECT ${list} FROM ${withoutInheritors(table)}${predicate ? sql` WHERE ${trusted(predicate)}` : NOTHING}`;
  const same = parts.map((part, at) => {
    const [theirs, ours] = [sql`other.setwise_part_${at}`, evaluated(table, part.expression, columns, held, predicate)];
    const equal = equalBy(part, theirs, ours);
    return nullsClash ? sql`(${equal} OR ${theirs} IS NULL AND ${ours} IS NULL)` : equal;
  });
  const indexed = predicate ? [evaluated(table, predicate, columns, held)] : [];
  return sql`EXISTS (SELECT FROM (${others}) AS other WHERE ${and([...indexed, ...same, among])})`;
}
