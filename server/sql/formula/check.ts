import type { A_Indirection, JoinExpr, Node, SelectStmt, TypeName, WithClause } from "libpg-query";
import { checkCall, checkDotted } from "./calls";
import { checkType } from "./casts";
import { checkColumn } from "./columns";
import { readDatesIn } from "./dates";
import {
  type NameScope,
  type Relation,
  refuseMasked,
  refuseWholeRow,
  type Shape,
  unsteady,
  within,
} from "./name-scope";
import { checkOperator } from "./operators";
import { aliased, functionRelation, outputShape, rangeRelation, renamed } from "./sources";
import { as, Fault, kindOf, locationOf, namesOf, tooComplex } from "./tree";

const DEEPEST = 300;

/** Kinds of node that do nothing but what their parts do. */
const PLAIN = new Set(
  `A_ArrayExpr A_Indices A_Star BitString BoolExpr Boolean BooleanTest CaseExpr CaseWhen CoalesceExpr CollateClause
  ColumnDef Float GroupingFunc GroupingSet Integer JsonArrayConstructor JsonIsPredicate
  JsonKeyValue JsonObjectConstructor JsonParseExpr JsonScalarExpr JsonSerializeExpr JsonValueExpr List MinMaxExpr
  NamedArgExpr NullTest ResTarget RowExpr String WindowDef`.split(/\s+/),
);

const BARRED = new Map([
  [
    "JsonFuncExpr",
    "JSON_VALUE, JSON_QUERY and JSON_EXISTS are not allowed. Use jsonb_path_query_first or jsonb_path_exists.",
  ],
  ["ParamRef", "A placeholder such as $1 has no value here. Write the value in its place."],
  ["SetToDefault", "DEFAULT can only stand alone, as a column's whole value."],
  ["CurrentOfExpr", "WHERE CURRENT OF needs a cursor, and there is none here."],
  ["RangeTableSample", "TABLESAMPLE is not allowed: the run would not find the rows that the preview showed."],
]);

/** PostgreSQL reads these words in a date or a time as the clock. */
export const CLOCK_WORDS =
  /^[\s\d:.+\-{[(,"]*(now|today|tomorrow|yesterday)\b(?:[\s\d:.+\-}\])(,"]|now|today|tomorrow|yesterday|infinity|utc|[ap]m|z)*$/i;

function barred(kind: string): Fault {
  const words = kind.replace(/Expr$|Constructor$/, "").replace(/(?<=[a-z])(?=[A-Z])/g, " ");
  return new Fault(
    "formula-not-allowed",
    BARRED.get(kind) ?? `This kind of expression (${words}) is not allowed in a formula.`,
  );
}

function placed<T>(node: unknown, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (error instanceof Fault && error.code !== "formula-too-complex") error.location ??= locationOf(node);
    throw error;
  }
}

function deeper(nameScope: NameScope): NameScope {
  if (nameScope.depth > DEEPEST) throw tooComplex();
  return { ...nameScope, depth: nameScope.depth + 1 };
}

/** Goes through every field, so that one added by a later parser is checked too. */
function checkParts(value: unknown, nameScope: NameScope): void {
  if (typeof value !== "object" || value === null) return;
  for (const [key, part] of Object.entries(value)) {
    if (/^[A-Z]/.test(key)) checkExpression({ [key]: part } as Node, nameScope);
    else {
      if (key === "typeName") checkType(part as TypeName, nameScope.catalog);
      checkParts(part, nameScope);
    }
  }
}

function checkIndirection(selection: A_Indirection, nameScope: NameScope): void {
  for (const name of namesOf(selection.indirection)) if (name !== "") checkDotted(name, nameScope);
}

/** Throws a `Fault` unless all of it is allowed. It adds schemas to the tree's tables and functions as it goes. */
export function checkExpression(node: Node, outer: NameScope): void {
  const nameScope = deeper(outer);
  placed(node, () => {
    if ("ColumnRef" in node) return checkColumn(node.ColumnRef, nameScope);
    if ("SelectStmt" in node) return checkSelect(node.SelectStmt, nameScope);
    readDatesIn(node, nameScope);
    if ("A_Const" in node)
      return CLOCK_WORDS.test(node.A_Const.sval?.sval?.slice(0, 200) ?? "") && unsteady(nameScope, "clock");
    if ("SQLValueFunction" in node)
      return /DATE|TIME/.test(node.SQLValueFunction.op ?? "") && unsteady(nameScope, "clock");
    if ("SubLink" in node) {
      const select = as(node.SubLink.subselect, "SelectStmt");
      checkOperator(node.SubLink.operName);
      checkParts([node.SubLink.testexpr], nameScope);
      if (!select) throw barred(kindOf(node));
      return checkSelect(select, nameScope, node.SubLink.subLinkType === "EXISTS_SUBLINK");
    }
    if ("FuncCall" in node) checkCall(node.FuncCall, nameScope);
    else if ("A_Expr" in node) checkOperator(node.A_Expr.kind?.includes("BETWEEN") ? [] : node.A_Expr.name);
    else if ("SortBy" in node) checkOperator(node.SortBy.useOp);
    else if ("A_Indirection" in node) checkIndirection(node.A_Indirection, nameScope);
    else if (!("TypeCast" in node) && !PLAIN.has(kindOf(node))) throw barred(kindOf(node));
    return checkParts(Object.values(node)[0], nameScope);
  });
}

/** Returns the scope of the query that follows. A name is in scope only after its own query, unless it recurs. */
export function checkWith(clause: WithClause | undefined, outer: NameScope): NameScope {
  const ctes = new Map(outer.ctes);
  const nameScope = { ...outer, ctes };
  const members = (clause?.ctes ?? []).flatMap((node) => as(node, "CommonTableExpr") ?? []);
  if (clause?.recursive) {
    for (const cte of members) ctes.set(cte.ctename ?? "", { columns: namesOf(cte.aliascolnames), open: true });
  }
  for (const cte of members) {
    const select = as(cte.ctequery, "SelectStmt");
    if (!select)
      throw new Fault(
        "formula-not-allowed",
        `"${cte.ctename}" changes data. A WITH query may only read.`,
        cte.location,
      );
    const shape = renamed(checkSelect(select, deeper(nameScope)), cte.aliascolnames);
    checkParts([cte.search_clause, cte.cycle_clause], nameScope);
    ctes.set(cte.ctename ?? "", { ...shape, open: shape.open || Boolean(cte.search_clause ?? cte.cycle_clause) });
  }
  return nameScope;
}

function checkJoin(join: JoinExpr, earlier: Relation[], nameScope: NameScope): Relation[] {
  const left = checkSource(join.larg, earlier, nameScope);
  const right = checkSource(join.rarg, [...earlier, ...left], nameScope);
  const both = [...left, ...right];
  const tables = both.flatMap((relation) => relation.tables);
  checkParts([join.quals], within(nameScope, both));
  const columnsOf = (side: Relation[]): string[] => side.flatMap((relation) => relation.columns);
  const shared = join.isNatural
    ? columnsOf(left).filter((name) => columnsOf(right).includes(name))
    : namesOf(join.usingClause);
  for (const name of shared) refuseMasked(tables, name);
  if (join.isNatural && both.some((relation) => relation.open))
    refuseWholeRow(tables, "it cannot be in this NATURAL join");
  if (join.alias)
    return [aliased({ name: null, tables, columns: [...new Set(columnsOf(both))], open: true }, join.alias)];
  if (shared.length === 0 && !join.isNatural) return both;
  // The two sides now share these columns, and their order has changed.
  const merged = right.map((relation) => ({
    ...relation,
    open: true,
    merged: [...(relation.merged ?? []), ...shared],
  }));
  const name = join.join_using_alias?.aliasname;
  return [...left, ...merged, ...(name ? [{ name, tables: [], columns: shared, merged: shared, open: true }] : [])];
}

function checkSource(node: Node | undefined, earlier: Relation[], outer: NameScope): Relation[] {
  if (!node) return [];
  const nameScope = deeper(outer);
  return placed(node, () => {
    if ("RangeVar" in node) return [rangeRelation(node.RangeVar, nameScope)];
    if ("JoinExpr" in node) return checkJoin(node.JoinExpr, earlier, nameScope);
    if ("RangeFunction" in node) {
      checkParts(node.RangeFunction, { ...within(nameScope, earlier), inSubquery: true });
      return [functionRelation(node.RangeFunction)];
    }
    const range = as(node, "RangeSubselect");
    const select = as(range?.subquery, "SelectStmt");
    if (!range || !select) throw barred(kindOf(node));
    const shape = checkSelect(select, range.lateral ? within(nameScope, earlier) : nameScope);
    return [aliased({ ...shape, name: null, tables: [] }, range.alias)];
  });
}

export function checkFrom(items: Node[] | undefined, nameScope: NameScope): Relation[] {
  const relations: Relation[] = [];
  for (const item of items ?? []) relations.push(...checkSource(item, [...relations], nameScope));
  return relations;
}

export function checkSelect(select: SelectStmt, outer: NameScope, onlyExists = false): Shape {
  const {
    withClause,
    fromClause,
    larg,
    rarg,
    targetList,
    sortClause,
    groupClause,
    distinctClause,
    intoClause,
    lockingClause,
    ...rest
  } = select;
  if (intoClause) throw new Fault("formula-not-allowed", "SELECT INTO makes a table. A formula may only read.");
  if (lockingClause)
    throw new Fault(
      "formula-not-allowed",
      "FOR UPDATE and FOR SHARE are not allowed: Setwise locks the rows that it changes.",
    );
  const base = checkWith(withClause, { ...outer, inSubquery: true });
  const [first] = [larg, rarg].map((side) => side && checkSelect(side, deeper(base)));
  const nameScope = within(base, first ? [{ ...first, name: null, tables: [] }] : checkFrom(fromClause, base));
  const shape = first ?? outputShape(select, nameScope);
  const bareName = (node: Node | undefined): string | undefined => {
    const names = namesOf(as(node, "ColumnRef")?.fields);
    return names.length === 1 ? names[0] : undefined;
  };
  // EXISTS (SELECT * …) reads no column, unless another clause counts on the columns' positions.
  const starIsIdle = onlyExists && !sortClause && !groupClause && !distinctClause;
  const targets = targetList?.filter((node) => !(starIsIdle && bareName(as(node, "ResTarget")?.val) === ""));
  const isOutput = (node: Node | undefined): boolean => shape.columns.includes(bareName(node) ?? "");
  const sorts = sortClause?.filter((node) => as(node, "SortBy")?.useOp || !isOutput(as(node, "SortBy")?.node));
  const distincts = distinctClause?.filter((node) => !isOutput(node));
  // GROUP BY prefers an input column to an output column of the same name.
  const inputs = nameScope.levels[0]?.flatMap((relation) => relation.columns) ?? [];
  const groups = groupClause?.filter((node) => !isOutput(node) || inputs.includes(bareName(node) ?? ""));
  checkParts([targets, rest, groups, sorts, distincts], nameScope);
  return shape;
}
