import type { MultiAssignRef, Node, ResTarget } from "libpg-query";
import { tableLabel } from "../../catalog/lookup";
import type { Column } from "../../catalog/types";
import type { Setter, SetterValue } from "../../plan/types";
import { targetOf } from "../dates/targets";
import { checkSelect } from "../formula/check";
import { readDatesAs } from "../formula/dates";
import { parseClause, printExpression } from "../formula/print";
import { as, Fault } from "../formula/tree";
import { literalIn } from "./constants";
import { type PartAssignment, wholeFromParts } from "./parts";
import { check, findingsOf, ownColumn, readsJoined, type Target } from "./target";

function columnFor({ name = "", indirection, location }: ResTarget, { table, row }: Target): Column {
  const column = table.columns.find((each) => each.name === name);
  if (column) return column;
  const near = table.columns.find((each) => each.name.toLowerCase() === name.toLowerCase());
  const hint = near ? ` Did you mean "${near.name}", in double quotes?` : "";
  const advice = name === row.name && indirection ? " In SET, a column stands without its table's name." : hint;
  throw new Fault("unknown-column", `${tableLabel(table)} has no column "${name}".${advice}`, location);
}

/** One column's value out of `SET (a, b) = …`. */
function share(
  { source, colno = 1, ncolumns = 1 }: MultiAssignRef,
  location: number | undefined,
  target: Target,
): Node {
  const miscounted = new Fault("syntax-error", "The numbers of columns and of values differ.", location);
  const row = as(source, "RowExpr")?.args;
  if (row && row.length !== ncolumns) throw miscounted;
  if (row) return row[colno - 1] as Node;
  const link = as(source, "SubLink");
  const select = link?.subLinkType === "EXPR_SUBLINK" ? as(link.subselect, "SelectStmt") : undefined;
  if (!select || !source)
    throw new Fault("syntax-error", "Several columns take their values from ROW(…) or from a subquery.", location);
  const [shape, { steadiness }] = findingsOf(target.nameScope, (nameScope) => checkSelect(select, nameScope));
  const listed = select.targetList?.some((node) => JSON.stringify(node).includes("A_Star"))
    ? undefined
    : select.targetList;
  const width = listed?.length ?? (shape.open ? Math.max(shape.columns.length, ncolumns) : shape.columns.length);
  if (width !== ncolumns) throw miscounted;
  if (ncolumns === 1) return source;
  if (steadiness === "volatile") {
    const message =
      "This subquery is run once for each column, and chance would give each a different row. Join it with FROM.";
    throw new Fault("unsupported-sql", message, location);
  }
  // MATERIALIZED gives every column the same plan, and so the same row where a LIMIT leaves a choice.
  const columns = Array.from({ length: ncolumns }, (_, index) => `column${index + 1}`);
  return parseClause(
    "whereClause",
    `(WITH source (${columns.join(", ")}) AS MATERIALIZED ${printExpression(source)} SELECT column${colno} FROM source)`,
  );
}

function valueFor(column: Column, node: Node, target: Target): SetterValue {
  if ("SetToDefault" in node) return { default: true };
  if (as(node, "A_Const")?.isnull) return null;
  const copied = ownColumn(node, target);
  return literalIn(column.type, node) ?? (copied ? { column: copied.name } : { formula: printExpression(node) });
}

/** `joins` tells whether a value reads a table of the `FROM` list. */
export function settersFor(list: Node[], target: Target): { set: Setter[]; joins: boolean } {
  const assigned = new Map<Column, [PartAssignment, ...PartAssignment[]]>();
  let joins = false;
  for (const item of list.flatMap((node) => as(node, "ResTarget") ?? [])) {
    const { location, indirection: path = [] } = item;
    const column = columnFor(item, target);
    const several = as(item.val, "MultiAssignRef");
    const value = several ? share(several, location, target) : (item.val as Node);
    const part = path.length > 0 ? (column.type.element ?? { name: "" }) : column.type;
    readDatesAs(value, targetOf(column, part), target.nameScope);
    if (path.length > 0 || !("SetToDefault" in value)) joins = readsJoined(check(value, target), target) || joins;
    const earlier = assigned.get(column);
    if (earlier && (path.length === 0 || earlier[0].path.length === 0)) {
      throw new Fault("syntax-error", `The column "${column.name}" is set twice.`, location);
    }
    assigned.set(column, earlier ? [...earlier, { path, value, location }] : [{ path, value, location }]);
  }
  const set = [...assigned].map(([column, parts]) => ({
    column: column.name,
    value:
      parts[0].path.length === 0
        ? valueFor(column, parts[0].value, target)
        : { formula: wholeFromParts(column, target.row.name ?? "", parts) },
  }));
  return { set, joins };
}
