import type { Node } from "libpg-query";
import type { Column, Table } from "../../catalog/types";
import { checkExpression } from "../formula/check";
import type { Findings, NameScope, Relation } from "../formula/name-scope";
import { as, Fault, namesOf } from "../formula/tree";

/** The table that a statement changes, and what else its clauses can name. */
export interface Target {
  table: Table;
  row: Relation;
  joined: Relation[];
  nameScope: NameScope;
}

/** Runs a check, and tells what that check alone found. */
export function findingsOf<T>(outer: NameScope, check: (nameScope: NameScope) => T): [T, Findings] {
  const findings: Findings = { steadiness: "constant", read: new Set(), shadowed: [], dates: [] };
  const result = check({ ...outer, findings });
  const [call] = findings.shadowed;
  if (!call) return [result, findings];
  const message = `The database has its own function named ${call.name}, which this might call. Write pg_catalog.${call.name} for PostgreSQL's, or ask an admin to allow the other.`;
  throw new Fault("function-not-allowed", message, call.location);
}

export function readsJoined({ read }: Findings, target: Target): boolean {
  return target.joined.some((relation) => read.has(relation));
}

export function check(node: Node, target: Target): Findings {
  return findingsOf(target.nameScope, (nameScope) => checkExpression(node, nameScope))[1];
}

/** The changed table's column, where a checked expression is just that. */
export function ownColumn(node: Node | undefined, target: Target): Column | undefined {
  const names = namesOf(as(node, "ColumnRef")?.fields);
  if (names.length > 2 || (names.length === 2 && names[0] !== target.row.name)) return undefined;
  return target.table.columns.find((column) => column.name === names.at(-1));
}
