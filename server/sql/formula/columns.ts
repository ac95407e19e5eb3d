import type { ColumnRef } from "libpg-query";
import type { Table } from "../../catalog/types";
import { checkDotted } from "./calls";
import { type NameScope, type Relation, refuseMasked, refuseWholeRow } from "./name-scope";
import { Fault, namesOf } from "./tree";

const SYSTEM_COLUMNS = new Set(["ctid", "tableoid", "xmin", "xmax", "cmin", "cmax"]);

const hasColumn = (tables: Table[], name: string): boolean =>
  tables.some((table) => table.columns.some((column) => column.name === name));

export function namedRelation(nameScope: NameScope, name: string): Relation | undefined {
  return nameScope.levels.flat().find((relation) => relation.name === name);
}

function hint(name: string, relations: Relation[]): string {
  const near = relations
    .flatMap((relation) => relation.columns)
    .find((other) => other.toLowerCase() === name.toLowerCase());
  return near ? `Did you mean "${near}", in double quotes?` : "Text goes in single quotes.";
}

/** PostgreSQL takes a bare name for a column at any level, and only then for a whole row. */
function checkBareName(name: string, nameScope: NameScope): void {
  const { read } = nameScope.findings;
  for (const level of nameScope.levels) {
    refuseMasked(
      level.flatMap((relation) => relation.tables),
      name,
    );
    const owners = level.filter(
      (relation) => relation.columns.includes(name) || (SYSTEM_COLUMNS.has(name) && relation.tables.length > 0),
    );
    if (owners.filter((relation) => !relation.merged?.includes(name)).length > 1)
      throw new Fault("ambiguous-column", `The column "${name}" is ambiguous. Put its table's name before it.`);
    for (const relation of level) if (relation.open || owners.includes(relation)) read.add(relation);
    if (owners.length > 0) return;
  }
  refuseMasked(nameScope.around, name);
  if (hasColumn(nameScope.around, name)) return;
  const row = namedRelation(nameScope, name);
  if (row) read.add(row);
  if (!row && nameScope.complete && !nameScope.levels.flat().some((relation) => relation.open)) {
    throw new Fault("unknown-column", `There is no column "${name}". ${hint(name, nameScope.levels.flat())}`);
  }
  if (!row && SYSTEM_COLUMNS.has(name)) return;
  refuseWholeRow(
    row?.tables ?? nameScope.around,
    row
      ? "its whole row cannot be used"
      : `"${name}", which is not one of its columns and may be its whole row, cannot be used`,
  );
}

/** `t.f` calls the function `f` on the whole row, where `t` has no such column. */
function checkField(qualifier: string, name: string, relation: Relation | undefined, nameScope: NameScope): void {
  const tables = relation?.tables ?? nameScope.around;
  if (name === "") refuseWholeRow(tables, `${qualifier}.* cannot be used`);
  refuseMasked(tables, name);
  if (name === "" || SYSTEM_COLUMNS.has(name) || relation?.columns.includes(name)) return;
  if (relation && !relation.open) throw new Fault("unknown-column", `${qualifier} has no column "${name}".`);
  const ofRow = nameScope.catalog.routines.get(name)?.some(({ dotted }) => dotted === "row");
  const lacking = tables.filter((table) => !hasColumn([table], name));
  if (ofRow) refuseWholeRow(lacking, `${qualifier}.${name}, which may read its whole row, cannot be used`);
  const isColumn = !relation && hasColumn(tables, name) && (!ofRow || lacking.length === 0);
  if (!isColumn) checkDotted(name, nameScope);
}

export function checkColumn(reference: ColumnRef, nameScope: NameScope): void {
  const names = namesOf(reference.fields);
  const name = names.at(-1) ?? "";
  const qualifier = names.at(-2);
  if (qualifier === undefined) {
    if (name !== "") checkBareName(name, nameScope);
    else
      refuseWholeRow(
        nameScope.levels[0]?.flatMap((relation) => relation.tables) ?? nameScope.around,
        "* cannot be used",
      );
    return;
  }
  const schema = names.at(-3);
  // With a schema, the name skips aliases and subqueries, and looks for that very table.
  const fits = (relation: Relation): boolean =>
    relation.name === qualifier &&
    (schema === undefined || relation.tables.some((table) => table.schema === schema && table.name === qualifier));
  const relation = nameScope.levels.flat().find(fits);
  if (schema !== undefined) {
    const tables = [...nameScope.catalog.tables.values()].filter(
      (table) => table.schema === schema && table.name === qualifier,
    );
    if (name === "") refuseWholeRow(tables, `${qualifier}.* cannot be used`);
    else refuseMasked(tables, name);
  }
  if (relation) nameScope.findings.read.add(relation);
  else if (nameScope.complete)
    throw new Fault("unknown-table", `No table here goes by the name "${names.slice(0, -1).join(".")}".`);
  // The statement gives its table an alias, which a name with a schema would not find.
  const isAround = nameScope.around.some((table) => table.schema === schema && table.name === qualifier);
  if (names.length === 3 && namedRelation(nameScope, qualifier) === relation && (relation || isAround))
    reference.fields = reference.fields?.slice(1);
  checkField(qualifier, name, relation, nameScope);
}
