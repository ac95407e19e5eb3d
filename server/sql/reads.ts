import type { ColumnRef, JoinExpr, Node, SelectStmt, WithClause } from "libpg-query";
import { tableId } from "../catalog/lookup";
import type { Catalog, Table } from "../catalog/types";
import { type Sql, sql } from "../kernel/fragment";
import type { Change } from "./change";
import { CLOCK_WORDS } from "./formula/check";
import { as, namesOf, parseStatements } from "./formula/tree";
import { fromClause, withClause } from "./planned";

/** One place where SQL reads a table. */
export interface Read {
  table: Table;
  columns: Set<string>;
  /** It takes only the rows in which these columns equal those of another read. */
  ties: { column: string; to: Cell }[];
  /** It tests that no such row exists, which no delete can make false. */
  absence: boolean;
}

interface Cell {
  read: Read;
  column: string;
}

/** What an expression depends on. */
export interface Reading {
  reads: Set<Read>;
  /** Columns of the row that is being changed. */
  own: Set<string>;
  /** Names that may be calls of the database's own functions. */
  calls: Set<string>;
  /** It reads the clock without saying so, as `'today'` does. */
  hiddenClock: boolean;
  /** It needs the change's `WITH`, joins or further `FROM` items. */
  joined: boolean;
}

/** Something in a `FROM` list, or a `WITH` query. */
interface Relation {
  name?: string;
  read?: Read;
  /** Those that it certainly has. With `open` it may have more. */
  columns: string[];
  open: boolean;
  /** Its columns by which its rows are grouped, so that a test of one narrows the read behind it. */
  groupedBy: Map<string, Cell>;
  /** For the change's own sources: what whoever uses it depends on. */
  reading?: Reading;
  /** A `LEFT JOIN` brought it, so it takes no row away. */
  optional?: boolean;
}

interface Place {
  catalog: Catalog;
  /** Innermost first. It is empty only in the change's own `FROM` list. */
  levels: Relation[][];
  ctes: ReadonlyMap<string, Relation>;
  row?: Read;
  into: Reading;
}

function noReading(joined = false): Reading {
  return { reads: new Set(), own: new Set(), calls: new Set(), hiddenClock: false, joined };
}

function merge(into: Reading, more: Reading | undefined): void {
  if (!more) return;
  for (const read of more.reads) into.reads.add(read);
  for (const column of more.own) into.own.add(column);
  for (const call of more.calls) into.calls.add(call);
  into.hiddenClock ||= more.hiddenClock;
  into.joined ||= more.joined;
}

const opaque = (name?: string): Relation => ({ name, columns: [], open: true, groupedBy: new Map() });
const inside = (place: Place, relations: Relation[]): Place => ({ ...place, levels: [relations, ...place.levels] });

/** No column stands for all of them. */
function use({ read, reading }: Relation, column: string | undefined, { into, row }: Place): void {
  merge(into, reading);
  const all = read?.table.columns.map(({ name }) => name) ?? [];
  for (const each of column && all.includes(column) ? [column] : all)
    (read === row ? into.own : read?.columns)?.add(each);
}

/** Where a name may lead. Where that cannot be told, it gives every candidate. */
function resolve(reference: ColumnRef, { levels }: Place): { relation: Relation; column?: string }[] {
  const names = namesOf(reference.fields);
  const [column = "", qualifier] = names.toReversed();
  const found: { relation: Relation; column?: string }[] = [];
  for (const level of levels) {
    const certain = level.filter(({ name, columns }) =>
      qualifier === undefined ? column === "" || columns.includes(column) : name === qualifier,
    );
    if (certain.length > 0) return [...found, ...certain.map((relation) => ({ relation, column }))];
    if (qualifier !== undefined) continue;
    found.push(...level.flatMap((relation) => (relation.open || relation.name === column ? [{ relation }] : [])));
  }
  return found;
}

function cellOf(node: Node | undefined, place: Place): (Cell & { relation: Relation }) | undefined {
  const reference = as(node, "ColumnRef");
  const [only, other] = reference ? resolve(reference, place) : [];
  if (!only?.column || other) return undefined;
  const { relation, column } = only;
  const cell = relation.read ? { read: relation.read, column } : relation.groupedBy.get(column);
  return cell && { ...cell, relation };
}

function conjuncts(node: Node | undefined): Node[] {
  const all = as(node, "BoolExpr");
  return all?.boolop === "AND_EXPR" ? (all.args ?? []).flatMap(conjuncts) : node ? [node] : [];
}

/** Notes the equalities by which a condition narrows these relations. */
function noteTies(condition: Node | undefined, narrowed: Relation[], place: Place): void {
  for (const test of conjuncts(condition).flatMap((node) => as(node, "A_Expr") ?? [])) {
    if (test.kind !== "AEXPR_OP" || namesOf(test.name).at(-1) !== "=") continue;
    const sides = [cellOf(test.lexpr, place), cellOf(test.rexpr, place)];
    for (const [side, to] of [sides, sides.toReversed()]) {
      if (side && to && narrowed.includes(side.relation)) side.read.ties.push({ column: side.column, to });
    }
  }
}

function walk(value: unknown, place: Place): void {
  if (typeof value !== "object" || value === null) return;
  const node = value as Node;
  const { into } = place;
  if ("SelectStmt" in node) return void walkSelect(node.SelectStmt, place, false);
  if ("A_Const" in node) into.hiddenClock ||= CLOCK_WORDS.test(node.A_Const.sval?.sval?.slice(0, 200) ?? "");
  if ("ColumnRef" in node) {
    for (const { relation, column } of resolve(node.ColumnRef, place)) {
      use(relation, column, place);
      // `row.name` is a call where the row has no such column.
      if (column && !relation.columns.includes(column)) into.calls.add(column);
    }
  }
  if ("A_Indirection" in node) for (const name of namesOf(node.A_Indirection.indirection)) into.calls.add(name);
  if ("FuncCall" in node) {
    const name = namesOf(node.FuncCall.funcname).at(-1) ?? "";
    into.calls.add(name);
    into.hiddenClock ||= name === "age" && node.FuncCall.args?.length === 1;
  }
  for (const part of Object.values(value)) walk(part, place);
}

/** `apart` keeps what each query depends on for those who use it. */
function walkWith(clause: WithClause | undefined, outer: Place, apart: boolean): Place {
  const ctes = new Map(outer.ctes);
  const members = (clause?.ctes ?? []).flatMap((node) => as(node, "CommonTableExpr") ?? []);
  const shared = clause?.recursive && apart ? noReading(true) : undefined;
  if (clause?.recursive) for (const { ctename = "" } of members) ctes.set(ctename, opaque());
  for (const { ctename = "", ctequery } of members) {
    const reading = apart ? (shared ?? noReading(true)) : undefined;
    walk(ctequery, { ...inside(outer, []), ctes, into: reading ?? outer.into });
    ctes.set(ctename, { ...opaque(), reading });
  }
  return { ...outer, ctes };
}

function walkJoin(join: JoinExpr, earlier: Relation[], place: Place, absence: boolean): Relation[] {
  const [inner, left] = [join.jointype === "JOIN_INNER", join.jointype === "JOIN_LEFT"];
  const first = walkSource(join.larg, earlier, place, absence && (inner || left));
  const second = walkSource(join.rarg, [...earlier, ...first], place, absence && inner);
  const both = [...first, ...second];
  const here = { ...inside(place, both), into: place.levels.length > 0 ? place.into : noReading(true) };
  walk(join.quals, here);
  noteTies(join.quals, inner ? both : left ? second : [], here);
  for (const column of join.isNatural ? [undefined] : namesOf(join.usingClause))
    for (const relation of both) use(relation, column, here);
  for (const relation of second) {
    if (relation.reading) merge(relation.reading, here.into);
    relation.optional ||= left;
  }
  if (!join.alias) return both;
  for (const relation of join.alias.colnames ? both : []) use(relation, undefined, place);
  return both.map((relation) => ({ ...relation, name: join.alias?.aliasname, open: true }));
}

function walkSource(node: Node | undefined, earlier: Relation[], outer: Place, absence: boolean): Relation[] {
  if (!node) return [];
  if ("JoinExpr" in node) return walkJoin(node.JoinExpr, earlier, outer, absence);
  const reading = outer.levels.length === 0 ? noReading(true) : undefined;
  const place = { ...outer, into: reading ?? outer.into };
  const alias = (as(node, "RangeVar") ?? as(node, "RangeSubselect") ?? as(node, "RangeFunction"))?.alias;
  let relation = opaque();
  if ("RangeVar" in node) {
    const { schemaname: schema, relname: name = "" } = node.RangeVar;
    const table = schema === undefined ? undefined : place.catalog.tables.get(tableId({ schema, name }));
    if (schema === undefined) merge(place.into, place.ctes.get(name)?.reading);
    relation = opaque(name);
    if (table) {
      const columns = table.columns.map((column) => column.name);
      const first = reading && earlier.length === 0 ? place.row : undefined;
      const read = first ?? { table, columns: new Set(alias?.colnames ? columns : []), ties: [], absence };
      relation = { ...relation, read, columns, open: false };
      if (first) return [{ ...relation, name: alias?.aliasname ?? name }];
      place.into.reads.add(read);
    }
  } else if ("RangeSubselect" in node) {
    const select = as(node.RangeSubselect.subquery, "SelectStmt") ?? {};
    relation = walkSelect(select, inside(place, node.RangeSubselect.lateral ? earlier : []), absence);
  } else walk(node, inside(place, earlier));
  const renamed = alias?.colnames ? opaque() : relation;
  return [{ ...renamed, name: alias?.aliasname ?? relation.name, reading }];
}

function walkFrom(items: Node[] | undefined, place: Place, absence: boolean): Relation[] {
  const relations: Relation[] = [];
  for (const item of items ?? []) relations.push(...walkSource(item, [...relations], place, absence));
  return relations;
}

/** With `absence`, all that is asked of it is that it finds no row. */
function walkSelect(select: SelectStmt, outer: Place, absence: boolean): Relation {
  const { withClause: queries, fromClause: items, larg, rarg, ...rest } = select;
  const base = walkWith(queries, outer, false);
  for (const side of [larg, rarg]) if (side) walkSelect(side, base, false);
  const targets = (select.targetList ?? []).flatMap((node) => as(node, "ResTarget") ?? []);
  const plain = targets.every(({ val }) => as(val, "ColumnRef") ?? as(val, "A_Const"));
  const paged = Boolean(select.limitCount ?? select.limitOffset);
  const onlyFilters = plain && !paged && !select.groupClause && !select.havingClause && !select.distinctClause;
  const relations = walkFrom(items, base, absence && onlyFilters);
  const place = inside(base, relations);
  walk(rest, place);
  noteTies(select.whereClause, relations, place);

  const labels = targets.map(({ name, val }) => name ?? namesOf(as(val, "ColumnRef")?.fields).at(-1) ?? "");
  const ranked = JSON.stringify([targets, select.sortClause]).includes('"over":');
  const groups = (paged || ranked ? [] : (select.groupClause ?? select.distinctClause ?? [])).map((node) =>
    cellOf(node, place),
  );
  const groupedBy = new Map<string, Cell>();
  for (const [at, { val }] of targets.entries()) {
    const cell = cellOf(val, place);
    if (cell && groups.some((group) => group?.read === cell.read && group.column === cell.column))
      groupedBy.set(labels[at] ?? "", cell);
  }
  return { columns: labels.filter(Boolean), open: targets.length === 0 || labels.includes(""), groupedBy };
}

function walkCondition(condition: Node | undefined, place: Place): void {
  for (const node of conjuncts(condition)) {
    const not = as(node, "BoolExpr");
    const link = not?.boolop === "NOT_EXPR" ? as(not.args?.[0], "SubLink") : undefined;
    const select = as(link?.subselect, "SelectStmt");
    if (select && (link?.subLinkType === "EXISTS_SUBLINK" || link?.subLinkType === "ANY_SUBLINK")) {
      walk(link.testexpr, place);
      walkSelect(select, place, true);
    } else walk(node, place);
  }
}

export interface Readings {
  /** The row that is being changed, to which other reads may be tied. */
  row?: Read;
  /** The sources without whose rows no row matches. */
  sources: Reading;
  conditions: Reading[];
  values: Reading[];
}

/**
 * What these parts of a change read. It goes by their SQL, so it holds alike for filters, formulas and imports.
 * `loadParser` must have finished.
 */
export function readingsOf(catalog: Catalog, change: Change, conditions: Sql[], values: Sql[]): Readings {
  const parts = [...conditions, ...values].map((part) => sql`(${part})`);
  const [statement] = parseStatements(sql`${withClause(change)}SELECT ${parts} FROM ${fromClause(change)}`.text);
  const select = as(statement?.stmt, "SelectStmt") ?? {};
  const row =
    change.action === "insert"
      ? undefined
      : { table: change.table, columns: new Set<string>(), ties: [], absence: false };
  const sources = noReading();
  const base = walkWith(select.withClause, { catalog, levels: [], ctes: new Map(), row, into: sources }, true);
  const relations = walkFrom(select.fromClause, base, false);
  const readings = (select.targetList ?? []).map((target, at) => {
    const place = { ...inside(base, relations), into: noReading() };
    (at < conditions.length ? walkCondition : walk)(as(target, "ResTarget")?.val, place);
    return place.into;
  });
  for (const { reading, optional } of relations) if (!optional) merge(sources, reading);
  return { row, sources, conditions: readings.slice(0, conditions.length), values: readings.slice(conditions.length) };
}
