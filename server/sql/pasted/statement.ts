import type { DeleteStmt, Node, UpdateStmt } from "libpg-query";
import { whyUnchangeable } from "../../catalog/changeable";
import type { Catalog } from "../../catalog/types";
import type { DeleteStep, Filter, UpdateStep } from "../../plan/types";
import { checkFrom, checkWith } from "../formula/check";
import { outermostScope, tableRelation, within } from "../formula/name-scope";
import { printExpression, printFromList, printWith } from "../formula/print";
import { resolveTable } from "../formula/sources";
import { as, Fault, locationOf } from "../formula/tree";
import { allOf, filterFor, isTrue, operands } from "./conditions";
import { settersFor } from "./setters";
import { check, findingsOf, readsJoined, type Target } from "./target";

type Statement = UpdateStmt & DeleteStmt;

function targetOf(statement: Statement, action: "update" | "delete", from: Node[], catalog: Catalog): Target {
  const range = statement.relation ?? {};
  const table = resolveTable(range, catalog);
  const why = whyUnchangeable(table, action);
  if (why) throw new Fault("unchangeable-table", why, range.location);
  if (!range.inh && table.kind === "partitioned") {
    throw new Fault(
      "unsupported-sql",
      `ONLY selects no row of ${table.name}, whose rows are all in its partitions.`,
      range.location,
    );
  }
  const row = tableRelation(table, range.alias?.aliasname ?? table.name);
  const [base] = findingsOf(outermostScope(catalog), (nameScope) => checkWith(statement.withClause, nameScope));
  const [joined] = findingsOf(base, (nameScope) => checkFrom(from, nameScope));
  // Within EXISTS the second table would hide the first, and the join would select every row.
  if (joined.some((relation) => relation.name === row.name)) {
    throw new Fault(
      "syntax-error",
      `The name "${row.name}" stands for two tables. Give one of them an alias.`,
      locationOf(from),
    );
  }
  return { table, row, joined, nameScope: within(base, [row, ...joined]) };
}

function conjunction(conditions: Node[]): string {
  const [only, second] = conditions;
  if (second) return printExpression({ BoolExpr: { boolop: "AND_EXPR", args: conditions } });
  return only ? printExpression(only) : "true";
}

/** The run shows what changed, so the list is dropped. It must not do anything of its own. */
function checkReturning(statement: Statement, target: Target): void {
  const rows = ["old", "new"].map((name) => ({ ...target.row, name, merged: target.row.columns }));
  const nameScope = { ...target.nameScope, levels: [...target.nameScope.levels, rows] };
  for (const item of statement.returningClause?.exprs ?? []) {
    if (!as(as(item, "ResTarget")?.val, "ColumnRef")) check(item, { ...target, nameScope });
  }
}

export function stepFor(statement: Statement, action: "update" | "delete", catalog: Catalog): UpdateStep | DeleteStep {
  const from = statement.fromClause ?? statement.usingClause ?? [];
  const target = targetOf(statement, action, from, catalog);
  const { table, row } = target;
  const { set, joins } = settersFor(statement.targetList ?? [], target);
  if (!statement.whereClause) {
    const message = `This ${action.toUpperCase()} has no WHERE clause. If every row is meant, write WHERE true.`;
    throw new Fault("missing-filter", message, statement.relation?.location);
  }
  const own: Filter[] = [];
  const joining: Node[] = [];
  for (const condition of operands(statement.whereClause, "AND_EXPR").filter((each) => !isTrue(each))) {
    if (readsJoined(check(condition, target), target)) joining.push(condition);
    else own.push(filterFor(condition, target));
  }
  checkReturning(statement, target);
  const join = from.length > 0 ? { from: printFromList(from), on: conjunction(joining) } : undefined;
  if (join && !joins) own.push({ formula: `EXISTS (SELECT FROM ${join.from} WHERE ${join.on})` });
  const step = {
    schema: table.schema === "public" ? undefined : table.schema,
    table: table.name,
    as: row.name === table.name ? undefined : (row.name ?? undefined),
    with: statement.withClause && printWith(statement.withClause),
    where: allOf(own),
  };
  return action === "delete" ? { action, ...step } : { action, ...step, join: joins ? join : undefined, set };
}
