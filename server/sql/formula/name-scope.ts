import { tableLabel } from "../../catalog/lookup";
import type { Catalog, Steadiness, Table } from "../../catalog/types";
import type { NotedDate } from "../dates/targets";
import { Fault } from "./tree";

export interface Shape {
  /** Columns that it certainly has. */
  columns: string[];
  /** It may have others, and these may be out of order. */
  open: boolean;
}

/** Something in a `FROM` list. */
export interface Relation extends Shape {
  /** Null where it has none, or where the caller has not said. */
  name: string | null;
  /** The tables whose columns it shows as they are. */
  tables: Table[];
  /** Columns that `USING` has merged with those of an earlier relation. */
  merged?: string[];
}

/** What a check has found out. */
export interface Findings {
  steadiness: Steadiness;
  /** The relations that names lead to, or may lead to. */
  read: Set<Relation>;
  /** Calls to PostgreSQL's functions that a function of the database might otherwise have answered. */
  shadowed: { name: string; location?: number }[];
  dates: NotedDate[];
}

/** What names mean at one place in a formula. */
export interface NameScope {
  catalog: Catalog;
  /** The relations of each enclosing query, innermost first. */
  levels: Relation[][];
  /** Tables of the statement around the formula, under names that are not known here. */
  around: Table[];
  /** `levels` holds all that is in reach, so a name that is not there is wrong. */
  complete: boolean;
  ctes: ReadonlyMap<string, Shape>;
  /** What the statement around the formula calls its own row. */
  row?: Relation;
  /** The step casts something to a date, which could be any of its constants. */
  castsToDates?: boolean;
  inSubquery: boolean;
  depth: number;
  findings: Findings;
}

/** For a whole statement, or, with `around`, for a formula within one. */
export function outermostScope(catalog: Catalog, around?: Table[], ctes: string[] = []): NameScope {
  return {
    catalog,
    levels: [],
    around: around ?? [],
    complete: around === undefined,
    ctes: new Map(ctes.map((name) => [name, { columns: [], open: true }])),
    inSubquery: false,
    depth: 0,
    findings: { steadiness: "constant", read: new Set(), shadowed: [], dates: [] },
  };
}

export function within(nameScope: NameScope, relations: Relation[]): NameScope {
  return { ...nameScope, levels: [relations, ...nameScope.levels] };
}

export function unsteady({ findings }: NameScope, steadiness: Steadiness): void {
  if (steadiness === "volatile" || findings.steadiness === "constant") findings.steadiness = steadiness;
}

export function tableRelation(table: Table, name: string): Relation {
  return { name, tables: [table], columns: table.columns.map((column) => column.name), open: false };
}

export function refuseMasked(tables: Table[], name: string): void {
  const table = tables.find((each) => each.columns.some((column) => column.masked && column.name === name));
  if (table) throw new Fault("masked-column", `${tableLabel(table)}.${name} is masked, so its values cannot be used.`);
}

export function refuseWholeRow(tables: Table[], what: string): void {
  const table = tables.find((each) => each.columns.some((column) => column.masked));
  if (!table) return;
  throw new Fault(
    "masked-column",
    `${tableLabel(table)} has masked columns, so ${what}. Name each column that you need.`,
  );
}
