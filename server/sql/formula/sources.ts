import type { Alias, Node, RangeFunction, RangeVar, SelectStmt } from "libpg-query";
import { findTable, tableId } from "../../catalog/lookup";
import type { Catalog, Table } from "../../catalog/types";
import { isRefusal } from "../../kernel/refusal";
import { namedRelation } from "./columns";
import { type NameScope, type Relation, refuseWholeRow, type Shape, tableRelation } from "./name-scope";
import { as, Fault, namesOf } from "./tree";

/** Finds a table as PostgreSQL would. Hidden tables, Setwise's own and the system's get the answer of a missing one. */
export function resolveTable(range: RangeVar, catalog: Catalog): Table {
  const name = range.relname ?? "";
  if (range.catalogname)
    throw new Fault("unknown-table", `Leave the database's name out of "${name}".`, range.location);
  const schema =
    range.schemaname ??
    catalog.searchPath.find((each) => catalog.tables.has(tableId({ schema: each, name }))) ??
    catalog.searchPath.find((each) => each !== "pg_catalog") ??
    "public";
  try {
    return findTable(catalog, { schema, name });
  } catch (error) {
    throw isRefusal(error) ? new Fault(error.problem.code, error.message, range.location) : error;
  }
}

export function renamed(shape: Shape, aliases: Node[] | undefined): Shape {
  const names = namesOf(aliases);
  if (names.length === 0) return shape;
  return { columns: shape.open ? names : [...names, ...shape.columns.slice(names.length)], open: shape.open };
}

export function aliased(relation: Relation, alias: Alias | undefined): Relation {
  if (alias?.colnames) refuseWholeRow(relation.tables, "its columns cannot be renamed");
  return { ...relation, ...renamed(relation, alias?.colnames), name: alias?.aliasname ?? relation.name };
}

/** Adds the schema, so that the table that was checked is the one that is read, whatever the statement around it names. */
export function rangeRelation(range: RangeVar, nameScope: NameScope): Relation {
  const name = range.relname ?? "";
  const cte = range.schemaname === undefined ? nameScope.ctes.get(name) : undefined;
  if (cte) return aliased({ ...cte, name, tables: [] }, range.alias);
  const table = resolveTable(range, nameScope.catalog);
  range.schemaname = table.schema;
  return aliased(tableRelation(table, name), range.alias);
}

function functionColumns(name: string): string[] {
  if (/^jsonb?_each(_text)?$/.test(name)) return ["key", "value"];
  return /^jsonb?_array_elements(_text)?$/.test(name) ? ["value"] : [];
}

export function functionRelation(range: RangeFunction): Relation {
  const call = as(as(range.functions?.[0], "List")?.items?.[0], "FuncCall");
  const name = namesOf(call?.funcname).at(-1) ?? "";
  const defined = (range.coldeflist ?? []).map((column) => as(column, "ColumnDef")?.colname ?? "");
  const scalar = /^(generate_|regexp_|string_to_table$|jsonb?_object_keys$|jsonb_path_query)/.test(name);
  const known = scalar ? [range.alias?.aliasname ?? name] : [...defined, ...functionColumns(name)];
  const columns = range.is_rowsfrom ? [] : [...known, ...(range.ordinality ? ["ordinality"] : [])];
  return aliased({ name, tables: [], columns, open: range.is_rowsfrom === true || known.length === 0 }, range.alias);
}

/** Undefined where PostgreSQL makes a name up. */
function outputName(node: Node | undefined): string | undefined {
  const cast = as(node, "TypeCast");
  if (cast) return outputName(cast.arg);
  return namesOf(as(node, "ColumnRef")?.fields ?? as(node, "FuncCall")?.funcname).at(-1);
}

/** The columns of a query whose own relations are the innermost of `nameScope`. */
export function outputShape(select: SelectStmt, nameScope: NameScope): Shape {
  const row = as(select.valuesLists?.[0], "List")?.items;
  if (row)
    return { columns: row.map((_, index) => `column${index + 1}`), open: row.some((item) => outputName(item) === "") };
  const shapes = (select.targetList ?? []).flatMap((node): Shape[] => {
    const target = as(node, "ResTarget");
    const path = namesOf(as(target?.val, "ColumnRef")?.fields);
    if (path.at(-1) === "") {
      if (path.length === 1) return nameScope.levels[0] ?? [];
      return [(path.length === 2 && namedRelation(nameScope, path[0] ?? "")) || { columns: [], open: true }];
    }
    const spreads = as(as(target?.val, "A_Indirection")?.indirection?.at(-1), "A_Star");
    const name = spreads ? undefined : (target?.name ?? outputName(target?.val));
    return [name ? { columns: [name], open: false } : { columns: [], open: true }];
  });
  return { columns: shapes.flatMap((shape) => shape.columns), open: shapes.some((shape) => shape.open) };
}
