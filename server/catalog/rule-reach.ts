import type { TableChange } from "../db/types/names";
import type { ColumnRule, OwnedByTable, TableRule } from "../db/types/rules";
import { changesSince, follow, spread, type Trace } from "./follow-names";
import { tableId } from "./lookup";
import type { Catalog, Table } from "./types";

// A rule or a policy holds for its owner under any later name, and for whatever has taken one of the owner's names.
// Where the owner is lost it holds for everything that the owner may be.

interface Held {
  /** False where it only holds because its owner is lost. */
  sure: boolean;
  /** This is the owner itself. */
  own: boolean;
}

export interface HeldTable extends Held {
  table: Table;
}

export interface Holder extends HeldTable {
  columns: (Held & { rule: ColumnRule; name: string })[];
}

export interface TableReach {
  owner: Trace<TableChange>;
  /** Also those that no table has now. */
  names: Map<string, boolean>;
  changes: TableChange[][];
  holders: HeldTable[];
}

export interface ColumnReach {
  rule: ColumnRule;
  owner: Trace<unknown>;
  names: Map<string, boolean>;
}

export interface Reach extends TableReach {
  rule: TableRule;
  holders: Holder[];
  columns: ColumnReach[];
  displayColumn: string | null;
}

export function reachOf(catalog: Catalog, row: OwnedByTable): TableReach {
  const start = tableId({ schema: row.schema, name: row.table });
  const epochs = [row.namedAt.changes, ...changesSince(catalog, row.namedAt.epoch)];
  const owner = follow(start, epochs);
  const { names, changes } = spread(start, epochs);
  const holders = [...names].flatMap(([id, sure]) => {
    const table = catalog.tables.get(id);
    return table ? { table, sure, own: owner.state === "kept" && owner.name === id } : [];
  });
  return { owner, names, changes, holders };
}

function restricts({ locked, masked, unaudited }: ColumnRule): boolean {
  return Boolean(locked || masked || unaudited);
}

function heldColumns({ table, sure, own }: HeldTable, { rule, owner, names }: ColumnReach): Holder["columns"] {
  const kept = owner.state === "kept" && table.columns.some(({ name }) => name === owner.name);
  const guessable = (name: string): boolean => restricts(rule) && !table.key.includes(name);
  const held = table.columns.flatMap(({ name }) => {
    const certain = names.get(name);
    if (certain === undefined || !(certain || guessable(name))) return [];
    return { rule, name, sure: certain, own: kept ? name === owner.name : certain };
  });
  // It is missing, and nothing says that it was dropped.
  const unexplained = held.length === 0 && owner.state === "kept" && (own || !sure);
  if (!unexplained) return held;
  return table.columns.flatMap(({ name }) => (guessable(name) ? { rule, name, sure: false, own: false } : []));
}

function reachOfRule(catalog: Catalog, rule: TableRule): Reach {
  const reach = reachOf(catalog, rule);
  const ofOwner = reach.owner.changes.map((change) => change.columns);
  const ofAll = reach.changes.map((changes) => changes.flatMap((change) => change.columns));
  const columns = rule.columns.map((each) => ({
    rule: each,
    owner: follow(each.name, ofOwner),
    names: spread(each.name, ofAll).names,
  }));
  const holders = reach.holders.map((held) => ({ ...held, columns: columns.flatMap((c) => heldColumns(held, c)) }));
  const displayColumn = rule.displayColumn === null ? null : follow(rule.displayColumn, ofOwner).name;
  return { ...reach, rule, holders, columns, displayColumn };
}

const reaches = new WeakMap<Catalog, Reach[]>();

export function reachOfRules(catalog: Catalog): Reach[] {
  const found = reaches.get(catalog) ?? catalog.rules.map((rule) => reachOfRule(catalog, rule));
  reaches.set(catalog, found);
  return found;
}

/** The rule restricts something here only because it has lost its table or its column. */
export function isDoubtful(rule: TableRule, { sure, columns }: Holder): boolean {
  if (sure) return columns.some((column) => !column.sure);
  return rule.access !== "changeable" || !rule.deletable || columns.some((column) => restricts(column.rule));
}

/** The rows that surely hold for a table, the other tables that they hold for, the rows of those, and so on. */
export function entangled<Row extends TableReach>(all: Row[], table: Table): { reaches: Row[]; tables: Table[] } {
  const tables = new Set([table]);
  const found = new Set<Row>();
  for (const each of tables) {
    for (const reach of all.filter(({ holders }) => holders.some((held) => held.sure && held.table === each))) {
      found.add(reach);
      for (const held of reach.holders) if (held.sure) tables.add(held.table);
    }
  }
  return { reaches: [...found], tables: [...tables] };
}
