import { literal } from "../kernel/fragment";
import type { Action, TableName } from "../plan/types";
import { type ResolvedType, type TypeRow, typeResolver } from "./column-types";
import { nameOf, tableId } from "./lookup";
import { type EffectsReader, effectsReader, type SourceRow } from "./trigger-effects";
import type { Column, Equality, ReferentialAction, Steadiness, Table, Trigger } from "./types";

interface RelationRow
  extends Pick<
    Table,
    "oid" | "schema" | "name" | "comment" | "estimate" | "inherited" | "hasRules" | "privileges" | "rowSecurity"
  > {
  kind: keyof typeof KINDS;
  root: number | null;
  reads: number[];
  parents: number[];
}

interface ColumnRow
  extends Pick<Column, "name" | "number" | "nullable" | "sequence" | "comment">,
    Record<"select" | "insert" | "update", boolean> {
  relation: number;
  type: number;
  modifier: number;
  identity: string;
  /** The numbers of the columns that it is generated from. */
  generated: number[] | null;
  expression: string | null;
  steadiness: Steadiness;
  /** Its collation calls different texts equal. */
  fuzzy: boolean;
}

export interface CatalogRows {
  relations: RelationRow[];
  columns: ColumnRow[];
  types: TypeRow[];
  indexes: {
    relation: number;
    name: string;
    primary: boolean;
    unique: boolean;
    deferred: boolean;
    columns: number[];
  }[];
  foreignKeys: {
    name: string;
    child: number;
    parent: number;
    columns: number[];
    parentColumns: number[];
    onDelete: keyof typeof ACTIONS;
    onUpdate: keyof typeof ACTIONS;
    deferrable: boolean;
    cleared: number[] | null;
    equality: Equality[];
    acts: boolean;
    checked: boolean;
    validated: boolean;
  }[];
  checks: { relation: number; name: string; columns: number[] }[];
  triggers: { relation: number; name: string; bits: number; columns: number[]; function: number; argument: string }[];
  sources: SourceRow[];
}

const KINDS = { r: "table", p: "partitioned", v: "view", m: "materialized-view", f: "foreign" } as const;

const ACTIONS = {
  a: "no-action",
  r: "restrict",
  c: "cascade",
  n: "set-null",
  d: "set-default",
} as const satisfies Record<string, ReferentialAction>;

const EVENT_BITS: [Action, number][] = [
  ["insert", 4],
  ["delete", 8],
  ["update", 16],
];

function columnNames(table: Table, numbers: number[]): string[] {
  return numbers.flatMap((number) => table.columns.find((column) => column.number === number)?.name ?? []);
}

function defaultOf(row: ColumnRow, type: ResolvedType): Column["default"] {
  if (row.generated) return null;
  if (row.identity && row.sequence) {
    return { expression: `nextval(${literal(row.sequence).text}::regclass)`, steadiness: "volatile" };
  }
  return row.expression === null ? type.default : { expression: row.expression, steadiness: row.steadiness };
}

function toColumn(row: ColumnRow, resolved: ResolvedType): Column {
  return {
    name: row.name,
    number: row.number,
    type: row.fuzzy ? { ...resolved.type, exact: false } : resolved.type,
    nullable: row.nullable && !resolved.notNull,
    default: defaultOf(row, resolved),
    generated: row.generated && "?",
    generatedFrom: [],
    identity: row.identity === "a" ? "always" : row.identity === "d" ? "by-default" : null,
    sequence: row.sequence,
    comment: row.comment,
    privileges: { select: row.select, insert: row.insert, update: row.update },
    locked: false,
    masked: false,
    audited: true,
    valueLabels: null,
    format: null,
  };
}

function toTrigger(row: CatalogRows["triggers"][number], table: Table, effectsOf: EffectsReader): Trigger {
  return {
    name: row.name,
    timing: row.bits & 2 ? "before" : row.bits & 64 ? "instead" : "after",
    events: EVENT_BITS.filter(([, bit]) => row.bits & bit).map(([event]) => event),
    eachRow: Boolean(row.bits & 1),
    columns: columnNames(table, row.columns),
    ...effectsOf(row, table.columns),
  };
}

function addIndex(table: Table, index: CatalogRows["indexes"][number]): void {
  if (!index.unique) return;
  const columns = columnNames(table, index.columns);
  table.uniques.push({ name: index.name, columns, deferred: index.deferred });
  const required = table.columns.every((column) => !columns.includes(column.name) || !column.nullable);
  if (table.key.length === 0 && required) table.key = columns;
}

export function assembleTables(rows: CatalogRows): Table[] {
  const tables = new Map<number, Table>();
  for (const { kind, root: _root, parents: _parents, ...row } of rows.relations) {
    const empty = {
      columns: [],
      key: [],
      uniques: [],
      checks: [],
      foreignKeys: [],
      referencedBy: [],
      triggers: [],
      reads: [],
    };
    const rules = { access: "changeable", deletable: true, displayColumn: null } as const;
    tables.set(row.oid, { ...row, ...empty, ...rules, kind: KINDS[kind], partitionOf: null, ancestors: [] });
  }
  const resolve = typeResolver(rows.types);
  for (const row of rows.columns)
    tables.get(row.relation)?.columns.push(toColumn(row, resolve(row.type, row.modifier)));
  for (const { relation, number, generated } of rows.columns) {
    const table = generated && tables.get(relation);
    const column = table?.columns.find((each) => each.number === number);
    if (table && column) column.generatedFrom = columnNames(table, generated);
  }

  const roots = new Map<Table, Table>();
  const partitions = new Map<Table, Table[]>();
  const byOid = new Map(rows.relations.map((row) => [row.oid, row]));
  const closure = (row: RelationRow, link: "reads" | "parents"): TableName[] => {
    const reached = new Set(row[link]);
    for (const oid of reached) for (const next of byOid.get(oid)?.[link] ?? []) reached.add(next);
    return [...reached].flatMap((oid) => tables.get(oid) ?? []).map(nameOf);
  };
  for (const row of rows.relations) {
    const table = tables.get(row.oid) as Table;
    table.reads = closure(row, "reads");
    table.ancestors = closure(row, "parents");
    const root = tables.get(row.root ?? 0);
    if (!root) continue;
    table.partitionOf = nameOf(root);
    roots.set(table, root);
    partitions.set(root, [...(partitions.get(root) ?? []), table]);
  }
  for (const [root, parts] of partitions) {
    const counted = parts.flatMap((part) => (part.kind === "table" ? (part.estimate ?? []) : []));
    if (counted.length > 0) root.estimate = counted.reduce((sum, rowCount) => sum + rowCount);
  }

  const leading = new Set(rows.indexes.map((index) => `${index.relation} ${index.columns[0]}`));
  for (const index of rows.indexes) addIndex(tables.get(index.relation) as Table, index);

  for (const { relation, name, columns } of rows.checks) {
    const table = tables.get(relation);
    table?.checks.push({ name, columns: columnNames(table, columns) });
  }

  const isWithin = (part: Table, whole: Table): boolean =>
    part.ancestors.some((each) => tableId(each) === tableId(whole));
  /** The partitioned tables through which a table's rows can be changed too. */
  const wholesOf = (table: Table): Table[] => {
    const root = roots.get(table);
    return root ? [root, ...(partitions.get(root) ?? []).filter((each) => isWithin(table, each))] : [];
  };
  const partsOf = (table: Table): Table[] =>
    (partitions.get(roots.get(table) ?? table) ?? []).filter((each) => isWithin(each, table));

  const effectsOf = effectsReader(rows.sources);
  for (const row of rows.triggers) {
    const table = tables.get(row.relation);
    if (!table) continue;
    const trigger = toTrigger(row, table, effectsOf);
    // A partition's own row triggers also fire when the partitioned table is changed.
    for (const { triggers } of [table, ...(trigger.eachRow ? wholesOf(table) : [])])
      if (!triggers.some((other) => JSON.stringify(other) === JSON.stringify(trigger))) triggers.push(trigger);
  }

  for (const row of rows.foreignKeys) {
    const [child, parent] = [tables.get(row.child), tables.get(row.parent)];
    if (!child || !parent) continue;
    const key = {
      name: row.name,
      child: nameOf(child),
      columns: columnNames(child, row.columns),
      parent: nameOf(parent),
      parentColumns: columnNames(parent, row.parentColumns),
      onDelete: ACTIONS[row.onDelete],
      onUpdate: ACTIONS[row.onUpdate],
      indexed: row.columns.some((number) => leading.has(`${row.child} ${number}`)),
      cleared: columnNames(child, row.cleared ?? row.columns),
      deferrable: row.deferrable,
      equality: row.equality,
      acts: row.acts,
      checked: row.checked,
      validated: row.validated,
      ofPartition: false,
    };
    child.foreignKeys.push(key);
    parent.referencedBy.push(key);
    for (const part of partsOf(child)) part.foreignKeys.push({ ...key, child: nameOf(part) });
    for (const related of [...partsOf(parent), ...wholesOf(parent)]) related.referencedBy.push(key);
    const childRoot = roots.get(child);
    if (!childRoot) continue;
    const onRoot = { ...key, child: nameOf(childRoot), ofPartition: true };
    const same = (other: typeof key): boolean =>
      JSON.stringify([other.child, other.columns, other.parent]) ===
      JSON.stringify([onRoot.child, key.columns, key.parent]);
    if (childRoot.foreignKeys.some(same)) continue;
    childRoot.foreignKeys.push(onRoot);
    parent.referencedBy.push(onRoot);
  }
  return [...tables.values()];
}
