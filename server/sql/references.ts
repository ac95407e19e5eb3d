import { tableId } from "../catalog/lookup";
import type { Equality, ForeignKey, Table } from "../catalog/types";
import { bracketed, literal, NOTHING, qualified, type Sql, sql, trusted } from "../kernel/fragment";
import { and, TRUE } from "../kernel/logic";
import { tuple } from "./comparable";

/** Two values compared as a key or an index compares them, which need not be by the `=` that the search path finds. */
export function equalBy({ operator, collation }: Equality, left: Sql, right: Sql): Sql {
  const collated = collation ? sql`${bracketed(right)} COLLATE ${trusted(collation)}` : right;
  return sql`${left} ${trusted(operator)} ${collated}`;
}

/** Whether a child with these values points at a parent with those. */
export function references(key: ForeignKey, parent: Sql[], child: Sql[]): Sql {
  return and(key.equality.map((equality, at) => equalBy(equality, parent[at] as Sql, child[at] as Sql)));
}

/** Some rows of a key's parent table: the relation that holds them, and its names for the referenced columns. */
export interface ParentRows {
  relation: Sql;
  columns: Sql[];
  where?: Sql;
}

/** Whether a child with these values points at one of these rows. */
export function pointsAt(key: ForeignKey, child: Sql[], { relation, columns, where = TRUE }: ParentRows): Sql {
  if (key.equality.every(({ operator, collation }) => operator === "=" && !collation)) {
    const narrowed = where.text === TRUE.text ? NOTHING : sql` WHERE ${where}`;
    return sql`${tuple(child)} IN (SELECT ${columns} FROM ${relation}${narrowed})`;
  }
  const parent = columns.map((column) => sql`${relation}.${column}`);
  return sql`EXISTS (SELECT FROM ${relation} WHERE ${and([where, references(key, parent, child)])})`;
}

/** A key may point at one partition only. This says whether a row of `table` whose `tableoid` is `part` lies in it. */
export function inReferencedPartition(key: ForeignKey, table: Table, part: Sql): Sql {
  if ([table, ...table.ancestors].some((each) => tableId(each) === tableId(key.parent))) return TRUE;
  return sql`${part} IN (SELECT relid::oid FROM pg_catalog.pg_partition_tree(${literal(qualified(key.parent).text)}))`;
}
