import type { Node, TypeName } from "libpg-query";
import { visibleTables } from "../../catalog/lookup";
import type { Catalog, Column } from "../../catalog/types";
import { type DatedType, dateTypeIn } from "../../plan/dates/within";
import { BUILT_IN, bareName } from "./casts";
import type { NameScope } from "./name-scope";
import { as, namesOf } from "./tree";

const DEEPEST = 30;
const INSTANT = { name: "timestamptz" };

const RESULTS = new Map<string, DatedType>(
  Object.entries({
    date: "date to_date make_date",
    timestamp: "timestamp make_timestamp",
    timestamptz:
      "timestamptz now statement_timestamp transaction_timestamp clock_timestamp to_timestamp make_timestamptz",
    daterange: "daterange",
    tsrange: "tsrange",
    tstzrange: "tstzrange",
    text: "to_char concat concat_ws format left right substr substring btrim replace split_part",
  }).flatMap(([name, calls]) => calls.split(" ").map((call) => [call, { name }])),
);
/** They give the type of the date that they are given. */
const KEEPS_TYPE = /^(?:min|max|any_value|date_trunc|date_bin|date_add|date_subtract|timezone|lag|lead|lower|upper)$/;

export function castType({ names, arrayBounds }: TypeName, catalog: Catalog): DatedType {
  const name = namesOf(names).at(-1) ?? "";
  const domain = BUILT_IN.has(name)
    ? undefined
    : visibleTables(catalog)
        .flatMap((table) => table.columns.flatMap(({ type }) => [type, type.element ?? type]))
        .find(({ declared }) => !declared.endsWith("]") && bareName(declared) === name);
  const type = domain ?? { name };
  return arrayBounds ? { name: `_${name}`, element: type } : type;
}

/** The table's column that a name stands for. A date column is given only where that is certain. */
export function columnNamed(node: Node | undefined, { levels, around, row }: NameScope): Column | undefined {
  const [name, qualifier] = namesOf(as(node, "ColumnRef")?.fields).reverse();
  if (!name) return undefined;
  const inner = levels.flat();
  const owner = [...inner, ...(row ? [row] : [])].find((relation) =>
    qualifier ? relation.name === qualifier : relation.columns.includes(name),
  );
  const [column, ...others] = (owner?.tables ?? around).flatMap((table) =>
    table.columns.filter((each) => each.name === name),
  );
  if (!column || others.some(({ type }) => type.name !== column.type.name)) return undefined;
  const level = levels.findIndex((relations) => owner && relations.includes(owner));
  const nearer = level < 0 ? inner : levels.slice(0, level).flat();
  const certain = qualifier ? owner !== undefined : !nearer.some((relation) => relation.open);
  return certain || !dateTypeIn(column.type) ? column : undefined;
}

/** The expressions of which this one is a choice or a list, and which therefore have one type. */
export function alternatives(node: Node): Node[] | undefined {
  if ("CaseExpr" in node) {
    const { args = [], defresult } = node.CaseExpr;
    return [...args.map((each) => as(each, "CaseWhen")?.result), defresult].filter((each) => each !== undefined);
  }
  if ("A_Expr" in node && node.A_Expr.kind === "AEXPR_NULLIF") return node.A_Expr.lexpr && [node.A_Expr.lexpr];
  return (as(node, "CoalesceExpr") ?? as(node, "MinMaxExpr"))?.args ?? as(node, "List")?.items;
}

/** An expression's type as far as dates go, where its text and the catalog tell. */
export function evidentType(node: Node | undefined, nameScope: NameScope, depth = 0): DatedType | undefined {
  if (!node || depth > DEEPEST) return undefined;
  const typesOf = (nodes: (Node | undefined)[] = []): DatedType[] =>
    nodes.flatMap((each) => evidentType(each, nameScope, depth + 1) ?? []);
  if ("ColumnRef" in node) return columnNamed(node, nameScope)?.type;
  if ("TypeCast" in node) return castType(node.TypeCast.typeName ?? {}, nameScope.catalog);
  if ("SQLValueFunction" in node) {
    const op = node.SQLValueFunction.op ?? "";
    return op.endsWith("DATE") ? { name: "date" } : op.includes("TIMESTAMP") ? INSTANT : { name: "text" };
  }
  if ("FuncCall" in node) {
    const name = namesOf(node.FuncCall.funcname).at(-1) ?? "";
    if (!KEEPS_TYPE.test(name)) return RESULTS.get(name);
    const type = typesOf(node.FuncCall.args).at(-1);
    const dated = type && dateTypeIn(type);
    if (!dated || /^(?:min|max|any_value)$/.test(name)) return type;
    return name === "timezone" ? { name: dated === "timestamptz" ? "timestamp" : "timestamptz" } : { name: dated };
  }
  const choices = alternatives(node);
  if (choices) return typesOf(choices)[0];
  if (!("A_Expr" in node)) return undefined;
  const symbol = namesOf(node.A_Expr.name).at(-1);
  if (symbol === "->>" || symbol === "#>>") return { name: "text" };
  if (symbol !== "+" && symbol !== "-") return undefined;
  // The difference of two dates is none.
  const [dated, other] = typesOf([node.A_Expr.lexpr, node.A_Expr.rexpr]).filter(dateTypeIn);
  return other ? undefined : dated;
}
