import type { Catalog, Steadiness, Table } from "../../catalog/types";
import { type Sql, trusted } from "../../kernel/fragment";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { DatedType } from "../../plan/dates/within";
import type { DateTarget, NotedDate } from "../dates/targets";
import { checkExpression, checkFrom, checkWith } from "./check";
import { readDatesAs } from "./dates";
import { evidentType } from "./evident-type";
import { type NameScope, outermostScope, tableRelation } from "./name-scope";
import { frameLength, parseClause, printExpression, printFromList, printWith } from "./print";
import { as, Fault, offsetOf, strayHint } from "./tree";

export { loadParser } from "./tree";

export interface FormulaScope {
  catalog: Catalog;
  /** Every table whose columns the statement around the formula puts in reach. */
  tables: Table[];
  /** The names that the step's `WITH` defines. */
  ctes: string[];
  /** The name of the first of those tables. */
  alias?: string;
  castsToDates?: boolean;
  path: PlanPath;
}

export interface CheckedSql {
  /** Has no brackets around it. */
  sql: Sql;
  steadiness: Steadiness;
  dates: NotedDate[];
}

function compile<T extends object>(
  text: string,
  scope: FormulaScope,
  frame: number,
  body: (nameScope: NameScope) => T & { printed: string },
): CheckedSql & T {
  if (text.trim() === "") throw new Refusal("syntax-error", "The formula is empty.", { path: scope.path });
  const { catalog, tables, ctes, alias, castsToDates } = scope;
  const row = tables[0] && alias ? tableRelation(tables[0], alias) : undefined;
  const nameScope = { ...outermostScope(catalog, tables, ctes), row, castsToDates };
  try {
    const result = body(nameScope);
    const { steadiness, dates } = nameScope.findings;
    return { ...result, sql: trusted(result.printed), steadiness, dates };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const position = error.location === undefined ? undefined : offsetOf(text, error.location - frame);
    throw new Refusal(error.code, error.message + strayHint(error, text), { path: scope.path, position });
  }
}

/** Needs `loadParser` to have finished, as the other two do. `target` is what its value is read as. */
export function compileFormula(
  text: string,
  scope: FormulaScope,
  target?: DateTarget,
): CheckedSql & { type?: DatedType } {
  return compile(text, scope, frameLength("whereClause"), (nameScope) => {
    const tree = parseClause("whereClause", text);
    if (target) readDatesAs(tree, target, nameScope);
    checkExpression(tree, nameScope);
    return { printed: printExpression(tree), type: evidentType(tree, nameScope) };
  });
}

/** `tables` are those whose columns the list puts in reach of the step's formulas. */
export function compileFromList(text: string, scope: FormulaScope): CheckedSql & { tables: Table[] } {
  return compile(text, scope, frameLength("fromClause"), (nameScope) => {
    const items = parseClause("fromClause", text);
    const tables = checkFrom(items, nameScope).flatMap((relation) => relation.tables);
    return { printed: printFromList(items), tables };
  });
}

/** No masked column can come out of a `WITH` query, so it puts no table in reach. */
export function compileWith(text: string, scope: FormulaScope): CheckedSql & { names: string[]; tables: Table[] } {
  return compile(text, scope, frameLength("withClause"), (nameScope) => {
    const clause = parseClause("withClause", text);
    checkWith(clause, nameScope);
    const names = (clause.ctes ?? []).map((node) => as(node, "CommonTableExpr")?.ctename ?? "");
    return { printed: printWith(clause), names, tables: [] };
  });
}
