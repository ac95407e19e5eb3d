import type { Catalog, Column, Steadiness, Table } from "../catalog/types";
import { from, NOTHING, name, qualified, type Sql, sql } from "../kernel/fragment";
import type { PlanPath } from "../kernel/refusal";
import type { Arguments } from "../plan/parameters";
import { holdsSecret, unauditedNames } from "../plan/redact";
import { type DateTarget, type NotedDate, withIsoDates } from "./dates/targets";
import { type CheckedSql, compileFormula } from "./formula/compile";

/** What all the parts of one step share. */
export interface Context {
  catalog: Catalog;
  arguments: Arguments;
  /** Names of columns that are not audited. */
  secrets: ReadonlySet<string>;
  /** Names of the step's own common table expressions. */
  ctes: string[];
  /** A name of our own that captures nothing which the step mentions. */
  fresh(base: string): string;
  /** Of everything compiled since it was last reset. */
  steadiness: Steadiness;
  dates: NotedDate[];
  /** Its SQL names a type of date. */
  castsToDates: boolean;
}

/** A `LEFT JOIN` that gives the row more columns. It is written last, once it is known which. */
export interface Relation {
  alias: string;
  /** Offers an expression of the joined table to the row. */
  expose(base: string, expression: Sql): Sql;
  /** `only` is the row's filter, where the join may use it to read less; null where every row is wanted. */
  render(only: Sql | "unknown" | null): Sql;
  /** The joined table's own scope. */
  inner: Scope;
  /** Its formulas read the outer row. */
  correlated: boolean;
}

/** One table's row, as filters and values see it. */
export interface Scope {
  context: Context;
  table: Table;
  alias: string;
  /** The tables whose columns a formula could reach from here. */
  visibleTables: Table[];
  /** Whether its columns need its name before them. */
  qualify: boolean;
  relations: Map<string, Relation>;
}

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}_$]+/gu) ?? [];
}

/** `mentions` is any text in which the step's own names occur. */
export function newContext(catalog: Catalog, bound: Arguments, table: Table, mentions: string): Context {
  const taken = new Set([...wordsOf(mentions), table.name, ...table.columns.map((column) => column.name)]);
  const fresh = (base: string): string => {
    const stem = base
      .toLowerCase()
      .replace(/[^a-z0-9_]+/g, "_")
      .slice(0, 50);
    let candidate = stem;
    for (let count = 2; taken.has(candidate); count++) candidate = `${stem}_${count}`;
    taken.add(candidate);
    return candidate;
  };
  const castsToDates = /(?:::|\bas )\s*(?:date|timestamp(?:tz)?)\b|\b(?:date|timestamp(?:tz)?)\s*['(]/i.test(mentions);
  const secrets = unauditedNames(catalog);
  return { catalog, arguments: bound, secrets, ctes: [], fresh, steadiness: "constant", dates: [], castsToDates };
}

export function newScope(context: Context, table: Table, alias: string, outer?: Scope): Scope {
  const visibleTables = [table, ...(outer?.visibleTables ?? [])];
  return { context, table, alias, visibleTables, qualify: outer !== undefined, relations: new Map() };
}

export function columnOf(alias: string, column: string): Sql {
  return sql`${name(alias)}.${name(column)}`;
}

export function ref(scope: Scope, column: Column): Sql {
  return scope.qualify || column.name === scope.alias ? columnOf(scope.alias, column.name) : name(column.name);
}

export function tableAs(table: Table, alias: string): Sql {
  return sql`${qualified(table)}${alias === table.name ? NOTHING : sql` AS ${name(alias)}`}`;
}

const UNSTEADINESS: Steadiness[] = ["constant", "clock", "volatile"];

export function noteSteadiness(context: Context, steadiness: Steadiness): void {
  if (UNSTEADINESS.indexOf(steadiness) > UNSTEADINESS.indexOf(context.steadiness)) context.steadiness = steadiness;
}

export function formulaScope(scope: Scope, path: PlanPath): Parameters<typeof compileFormula>[1] {
  const { catalog, ctes, castsToDates } = scope.context;
  return { catalog, tables: scope.visibleTables, alias: scope.alias, ctes, castsToDates, path };
}

/** Takes note of SQL that a person wrote and the parser has checked. */
export function accept(scope: Scope, checked: CheckedSql, path: PlanPath): Sql {
  noteSteadiness(scope.context, checked.steadiness);
  const secret = holdsSecret(checked.sql.text, scope.context.secrets);
  for (const date of checked.dates) scope.context.dates.push({ ...date, secret: secret || date.secret });
  return from({ path, secret }, checked.sql);
}

export function formula(scope: Scope, text: string, path: PlanPath, target?: DateTarget): Sql {
  return accept(scope, compileFormula(text, formulaScope(scope, path), target), path);
}

/** A literal of the plan, with its dates in ISO. */
export function literalText({ context }: Scope, text: string, target: DateTarget, path: PlanPath): string {
  return withIsoDates(
    text,
    { ...target, secret: target.secret || context.secrets.has(target.of) },
    path,
    context.dates,
  );
}
