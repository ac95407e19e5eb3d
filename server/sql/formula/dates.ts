import type { A_Const, Node } from "libpg-query";
import { readDateLiteral } from "../../plan/dates/literal";
import { type DatedType, dateTypeIn } from "../../plan/dates/within";
import { refusalWords } from "../../plan/dates/words";
import { type DateTarget, readsBothWays, targetOf } from "../dates/targets";
import { alternatives, castType, columnNamed, evidentType } from "./evident-type";
import type { NameScope } from "./name-scope";
import { as, Fault, namesOf } from "./tree";

const DEEPEST = 30;
const COMPARES = /^(?:[<>]=?|=|<>|-|@>|<@|&&|(?:NOT )?BETWEEN.*)$/;

/** By function, the type that it gives to each of its arguments that is a bare constant. */
const ARGUMENTS = new Map(
  Object.entries({
    date: "date",
    timestamp: "timestamp",
    timestamptz: "timestamptz",
    daterange: "date date",
    tsrange: "timestamp timestamp",
    tstzrange: "timestamptz timestamptz",
    age: "timestamptz timestamptz",
    generate_series: "timestamptz timestamptz",
    overlaps: "timestamptz timestamptz timestamptz timestamptz",
    date_bin: "interval timestamptz timestamptz",
    timezone: "text timestamptz",
    to_date: "text",
    to_timestamp: "text",
  }).map(([name, types]) => [name, types.split(" ")]),
);

/** Constants whose type has been seen to. The outermost expression that gives one knows best. */
const settled = new WeakSet<A_Const>();

function readConstant(constant: A_Const, { type, of, secret }: DateTarget, nameScope: NameScope): void {
  const written = constant.sval?.sval;
  if (written === undefined || settled.has(constant)) return;
  settled.add(constant);
  const { dates } = nameScope.findings;
  if (!type) {
    if (readsBothWays(written)) dates.push({ remark: "untyped", written, read: written, of, secret });
    return;
  }
  // SQL has to do what it would do in psql, so where that differs from the rule it is refused.
  const { text, remarked, refused } = readDateLiteral(written, type, { likePsql: true });
  if (refused[0]) throw new Fault("unclear-date", refusalWords(refused[0], of, secret), constant.location);
  for (const each of remarked) dates.push({ ...each, of, secret });
  // A pasted statement is read again as a plan, which then warns of the date as it was written.
  if (!nameScope.complete) constant.sval = { sval: text };
}

/** Reads the constants that are, or may be, this expression's value as the target's type. */
export function readDatesAs(node: Node | undefined, target: DateTarget, nameScope: NameScope, depth = 0): void {
  if (!node || depth > DEEPEST) return;
  if ("A_Const" in node) readConstant(node.A_Const, target, nameScope);
  else if ("A_ArrayExpr" in node) {
    for (const each of node.A_ArrayExpr.elements ?? []) {
      const type = "A_ArrayExpr" in each ? target.type : (target.type?.element ?? target.type);
      readDatesAs(each, { ...target, type }, nameScope, depth + 1);
    }
  } else for (const each of alternatives(node) ?? []) readDatesAs(each, target, nameScope, depth + 1);
}

const inFormula = (type: DatedType | undefined): DateTarget => ({ type, of: "a formula", secret: false });

function hasConstant(node: Node | undefined): boolean {
  if (!node) return false;
  return "A_Const" in node ? !!node.A_Const.sval : "A_ArrayExpr" in node || "RowExpr" in node || !!alternatives(node);
}

/** `one` takes its type from `other`, by way of `shape` where the two are not alike. */
function compare(
  one: Node | undefined,
  other: Node | undefined,
  nameScope: NameScope,
  shape = (type: DatedType) => type,
) {
  if (!hasConstant(one)) return;
  const [ones, others] = [as(one, "RowExpr")?.args, as(other, "RowExpr")?.args];
  if (ones && others) {
    for (const [at, each] of ones.entries()) compare(each, others[at], nameScope);
    return;
  }
  const column = columnNamed(other, nameScope);
  const type = evidentType(other, nameScope) ?? evidentType(one, nameScope);
  readDatesAs(one, { ...(column ? targetOf(column) : inFormula(type)), type: type && shape(type) }, nameScope);
}

function readArguments(name: string, args: Node[], nameScope: NameScope): void {
  const own = nameScope.catalog.functions.some((each) => each.name === name);
  const array = /^array_(?:append|prepend|remove|replace|positions?)$/.test(name)
    ? args.map((each) => evidentType(each, nameScope)?.element).find(Boolean)
    : undefined;
  for (const [at, each] of args.entries()) {
    const fixed = ARGUMENTS.get(name)?.[at];
    if (own) readDatesAs(each, inFormula(undefined), nameScope);
    else if (fixed || array) readDatesAs(each, inFormula(fixed ? { name: fixed } : array), nameScope);
  }
}

/** Gives each date among a node's own operands its ISO spelling, or throws a `Fault` if it reads both ways. */
export function readDatesIn(node: Node, nameScope: NameScope): void {
  if ("TypeCast" in node) {
    const { arg, typeName = {} } = node.TypeCast;
    const type = hasConstant(arg) ? castType(typeName, nameScope.catalog) : undefined;
    if (type && dateTypeIn(type)) readDatesAs(arg, inFormula(type), nameScope);
  } else if ("FuncCall" in node) {
    readArguments(namesOf(node.FuncCall.funcname).at(-1) ?? "", node.FuncCall.args ?? [], nameScope);
  } else if ("A_Expr" in node && COMPARES.test(namesOf(node.A_Expr.name).at(-1) ?? "")) {
    const { kind, lexpr, rexpr } = node.A_Expr;
    const listed = kind === "AEXPR_OP_ANY" || kind === "AEXPR_OP_ALL";
    compare(rexpr, lexpr, nameScope, (element) => (listed ? { name: "array", element } : element));
    compare(lexpr, rexpr, nameScope, (type) => (listed && type.element) || type);
  } else if ("A_Const" in node) {
    if (nameScope.castsToDates) readConstant(node.A_Const, inFormula(undefined), nameScope);
  } else if (alternatives(node)?.some(hasConstant) && !("List" in node)) {
    const type = evidentType(node, nameScope);
    if (type) readDatesAs(node, inFormula(type), nameScope);
  }
  if ("CaseExpr" in node && node.CaseExpr.arg)
    for (const each of node.CaseExpr.args ?? []) compare(as(each, "CaseWhen")?.expr, node.CaseExpr.arg, nameScope);
}
