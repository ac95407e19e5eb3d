import type { Row } from "../twins";
import type { Dice } from "./dice";

// Every table has a `tag`, which names a row and is never changed, a plain value `v`, and `u`, which may be unique.

export interface RandomTable {
  name: string;
  /** Each column's type. */
  columns: Record<string, "integer" | "text">;
  key: string[];
  keyTiming: string;
  unique: "plain" | "deferred" | "partial" | "expression" | null;
  partitionBy: string | null;
  rows: Row[];
}

export interface Link {
  name: string;
  child: string;
  columns: string[];
  parent: string;
  parentColumns: string[];
  onDelete: string;
  onUpdate: string;
  timing: string;
  /** What SET DEFAULT gives the columns. */
  defaults: (string | null)[];
}

const TABLE_TRIGGERS = ["stamp", "version", "number", "log"] as const;
const COUNTERS = ["count-rows", "count-statements", "count-at-commit", "recount"] as const;

export type RandomTrigger =
  | { kind: (typeof TABLE_TRIGGERS)[number]; table: string }
  | { kind: (typeof COUNTERS)[number] | "default-child"; link: string };

export interface RandomSchema {
  tables: RandomTable[];
  links: Link[];
  triggers: RandomTrigger[];
}

const KEYS = ["single", "single", "text", "composite", "deferrable", "parent's", "parent's and own", "none"] as const;
const ON_DELETE = ["CASCADE", "CASCADE", "CASCADE", "SET NULL", "SET NULL", "SET DEFAULT", "NO ACTION", "RESTRICT"];
const ON_UPDATE = ["CASCADE", "CASCADE", ...ON_DELETE];
const DEFERRED = "DEFERRABLE INITIALLY DEFERRED";

export function tableNamed({ tables }: RandomSchema, name: string): RandomTable {
  return tables.find((table) => table.name === name) as RandomTable;
}

/** The sets of columns that a foreign key can point at. */
function targetsIn({ key, keyTiming, unique, partitionBy }: RandomTable): string[][] {
  return [...(key.length > 0 && !keyTiming ? [key, key] : []), ...(unique === "plain" && !partitionBy ? [["u"]] : [])];
}

/** Gives the child the columns, and leaves them to be filled. One that is part of its key cannot be set to NULL. */
function addLink(dice: Dice, links: Link[], child: RandomTable, parent: RandomTable, inKey: boolean): Link {
  const name = `${child.name}${parent.name}${links.length}`;
  const parentColumns = inKey ? parent.key : dice.pick(targetsIn(parent));
  for (const column of parentColumns) child.columns[`${name}_${column}`] = parent.columns[column] ?? "integer";
  const action = (actions: string[]): string => dice.pick(actions.filter((each) => !inKey || !each.startsWith("SET")));
  const [onDelete, onUpdate] = [action(ON_DELETE), action(ON_UPDATE)];
  const first = [onDelete, onUpdate].includes("SET DEFAULT") && dice.chance(0.7) ? parent.rows[0] : undefined;
  const link = {
    name,
    child: child.name,
    columns: parentColumns.map((column) => `${name}_${column}`),
    parent: parent.name,
    parentColumns,
    onDelete,
    onUpdate,
    timing: dice.pick(["", "", "", "", "DEFERRABLE", DEFERRED]),
    defaults: parentColumns.map((column) => first?.[column] ?? null),
  };
  links.push(link);
  return link;
}

function pointAt(row: Row, link: Link, parent: Row | undefined): void {
  for (const [at, column] of link.columns.entries()) row[column] = parent?.[link.parentColumns[at] as string] ?? null;
}

function randomTable(dice: Dice, name: string, earlier: RandomTable[], links: Link[]): RandomTable {
  const owners = earlier.filter(({ key, keyTiming }) => key.length > 0 && key.length < 3 && !keyTiming);
  const kind = dice.pick(KEYS.filter((each) => owners.length > 0 || !/parent|none/.test(each)));
  const table: RandomTable = {
    name,
    columns: { tag: "text", id: kind === "text" ? "text" : "integer", v: "integer", u: "integer" },
    key: kind === "none" ? [] : ["id"],
    keyTiming: kind === "deferrable" ? dice.pick(["DEFERRABLE", DEFERRED]) : "",
    unique:
      kind === "none" ? null : dice.pick([null, null, null, "plain", "plain", "deferred", "partial", "expression"]),
    partitionBy: null,
    rows: [],
  };
  const owner = kind.startsWith("parent") ? dice.pick(owners) : null;
  const link = owner && addLink(dice, links, table, owner, true);
  if (link) table.key = kind === "parent's" ? link.columns : [...link.columns, "id"];
  if (kind === "composite") {
    table.columns.part = "integer";
    table.key = ["id", "part"];
  }
  if (dice.chance(0.2)) table.partitionBy = dice.pick(kind === "none" ? ["id"] : table.key);
  const size = Math.min(dice.between(2, 6), kind === "parent's" ? (owner?.rows.length ?? 0) : 6);
  for (let at = 0; at < size; at++) {
    const row: Row = {
      tag: `${name}${at + 1}`,
      id: kind === "text" ? `k${"x".repeat(at)}` : String(kind === "composite" ? 1 + (at >> 1) : at + 1),
      v: dice.pick([null, "1", "2", "2", "3"]),
      u: dice.chance(0.15) ? null : String(at + 1),
      ...(kind === "composite" && { part: String(1 + (at % 2)) }),
    };
    if (link) pointAt(row, link, kind === "parent's" ? owner.rows[at] : dice.pick(owner.rows));
    table.rows.push(row);
  }
  return table;
}

function randomTriggers(dice: Dice, tables: RandomTable[], links: Link[]): RandomTrigger[] {
  const share = dice.pick([0, 0.1, 0.25, 0.4]);
  const place = (name: string): number => tables.findIndex((table) => table.name === name);
  // A default child has no parent but this one, and must not make its own parent in turn.
  const mayBeMade = (link: Link): boolean =>
    place(link.parent) < place(link.child) &&
    !link.parentColumns.includes("u") &&
    (tables[place(link.child)]?.key ?? []).every(
      (column) => /^(id|part)$/.test(column) || link.columns.includes(column),
    );
  return [
    ...tables.flatMap(({ name }) => dice.some(TABLE_TRIGGERS, share).map((kind) => ({ kind, table: name }))),
    ...dice.some(links, 1.5 * share).map(({ name }) => ({ kind: dice.pick(COUNTERS), link: name })),
    ...dice.some(links.filter(mayBeMade), share).map(({ name }) => ({ kind: "default-child" as const, link: name })),
  ];
}

/** Two to four tables of a few rows each. */
export function randomSchema(dice: Dice): RandomSchema {
  const tables: RandomTable[] = [];
  const links: Link[] = [];
  for (const name of "abcd".slice(0, dice.between(2, 4))) tables.push(randomTable(dice, name, tables, links));
  const parents = tables.filter((table) => targetsIn(table).length > 0);
  for (const [at, child] of tables.entries()) {
    const earlier = parents.filter((parent) => tables.indexOf(parent) < at);
    const owned = links.some((link) => link.child === child.name);
    const chosen = [
      ...(earlier.length > 0 && dice.chance(owned ? 0.3 : 0.95) ? [dice.pick(earlier)] : []),
      ...dice.some(parents, 0.13),
    ];
    for (const parent of chosen) {
      const link = addLink(dice, links, child, parent, false);
      const empty = earlier.includes(parent) ? 0.15 : 0.5;
      for (const row of child.rows) pointAt(row, link, dice.chance(empty) ? undefined : dice.pick(parent.rows));
    }
    if (child.key.length === 0) child.rows.push(...dice.some(child.rows, 0.3));
  }
  return { tables, links, triggers: randomTriggers(dice, tables, links) };
}
